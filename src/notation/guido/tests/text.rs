//! The text as an editor sees it: saved files, colours, detection and the template.

use super::{clean, joined, melody, notes};
use crate::notation::Likeness;
use crate::notation::guido::LANGUAGE;
use crate::notation::testing::compile;
use crate::score::Beats;

#[test]
fn files_as_people_save_them_give_the_same_notes() {
    let plain = "% tune\n$m = \"\\i<'p'> d-1 e\";\n[ \\title<\"Air\"> c/8\n \\alter<-1> $m ]\n";
    for saved in [
        plain.replace('\n', " \r\n"),
        plain.replace('\n', "\r"),
        format!("\u{feff}\n\n{}", plain.trim_end()),
        plain.replace(' ', "\u{a0}").replace('-', "−"),
        plain.replace("\"\\", "“\\").replace("<\"", "<“").replace('"', "”").replace('\'', "’"),
    ] {
        assert_eq!(notes(&saved), "C4@0+1/2 C#2@1/2+1/2 D#2@1+1/2", "{saved:?}");
        assert_eq!(clean(&saved).title.as_deref(), Some("Air"));
    }
}

#[test]
fn typographic_quotes_are_text_inside_straight_ones() {
    assert_eq!(clean(r#"\title<"“Air”, he said">"#).title.as_deref(), Some("“Air”, he said"));
}

fn colours(text: &str) -> String {
    joined(&(LANGUAGE.tokens)(text), |token| {
        format!("{:?}:{}", token.kind, text[token.span.range()].trim())
    })
}

#[test]
fn tokens_tell_notes_tags_and_values_apart() {
    assert_eq!(
        colours(
            r#"[ \key<2> c/4 ? % hm
            \trill(_) | ]"#
        ),
        "Structure:[ Keyword:\\key< Value:2 Keyword:> Note:c/4 Comment:% hm \
         Decoration:\\trill Grouping:( Rest:_ Grouping:) Structure:| Structure:]"
    );
}

#[test]
fn tablature_and_played_marks_have_their_colours() {
    assert_eq!(
        colours(r"s3:2:/8 s1:x: \pedalOn \rit<after='60'> \bar<4a>"),
        "Note:s3:2:/8 Rest:s1:x: Decoration:\\pedalOn Decoration:\\rit<after= Value:'60' \
         Decoration:> Structure:\\bar< Value:4a Structure:>"
    );
}

#[test]
fn a_variable_is_coloured_as_it_is_used() {
    assert_eq!(
        colours("$m='c _'; $t='a b'; $m"),
        "Keyword:$m=' Note:c Rest:_ Keyword:'; Keyword:$t=' Text:a b Keyword:'; Keyword:$m"
    );
}

#[test]
fn only_its_own_signs_mark_a_text() {
    for marked in
        ["[ c#1/8 d ]", "% x\n{ [ c ], [ e ] }", "$a = 'c'; [ $a ]", r#"\meter<"3/4"> c ? d"#]
    {
        assert_eq!((LANGUAGE.likeness)(marked), Likeness::Marked, "{marked}");
    }
    for unsure in ["[ c e g ]", "[c e g/3] ^d", "c#1/8 d"] {
        assert_eq!((LANGUAGE.likeness)(unsure), Likeness::Conceivable, "{unsure}");
    }
    for other in
        ["", "a bad face", "Dear all, see [1].", r"\title{Notes} \text{on} it", "X:1\nK:C\nCDE|"]
    {
        assert_eq!((LANGUAGE.likeness)(other), Likeness::Unlike, "{other}");
    }
}

#[test]
fn notes_typed_into_the_template_play_in_a_bar_of_full_width() {
    let (above, below) = LANGUAGE.template.split_at((LANGUAGE.template_cursor)(LANGUAGE.template));
    let text = format!("{above}c d{below}");
    assert_eq!(melody(&text), "C4 D4");
    assert_eq!(
        crate::notation::testing::compile("guido", &text).measures[0].duration.to_f64(),
        4.0
    );
    assert_eq!((LANGUAGE.likeness)(LANGUAGE.template), Likeness::Marked);
}

#[test]
fn any_jumble_of_the_language_gives_ordered_spans_inside_the_text() {
    const PIECES: &str = r#"c f a _ empty s1: : # & 2 -1 / * /8 *3 ms . , , [ ] { } ( ) )
        < > = ; " ' “ \" \n é % (* *) |
        $a $b $a=" $b=' "; '; \ \tie( \tieBegin \tieEnd \grace( \cue(
        \cueBegin \cueEnd \trill( \cresc( \dimBegin \dimEnd \i<"p"> \alter<1> \fermata
        \lyrics<"a-b"> \meter<"3/8"> \key<$a> \repeatBegin \repeatEnd \volta<1>( \volta<2>(
        \segno \fine \coda \daCoda \daCapo \dalSegnoAlFine"#;
    let pieces: Vec<_> =
        PIECES.split_whitespace().chain([" "; 8]).chain(["\n", "c ", "d ", "e "]).collect();
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..1000 {
        let text: String =
            (0..random.usize(..40)).map(|_| *random.choice(&pieces).unwrap()).collect();
        let (score, tokens) = (compile("guido", &text), (LANGUAGE.tokens)(&text));
        let mut spans = (tokens.iter().map(|token| token.span))
            .chain(score.notes.iter().map(|note| note.span))
            .chain(score.diagnostics.iter().map(|diagnostic| diagnostic.span));
        assert!(spans.all(|span| text.get(span.range()).is_some()), "{text}");
        assert!(tokens.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{text}");
        assert!(score.notes.iter().all(|note| note.start >= Beats::ZERO), "{text}");
    }
}
