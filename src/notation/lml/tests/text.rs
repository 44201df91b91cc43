//! Frontmatter, strings, files as people save them, colours and detection.

use super::{clean, joined, notes};
use crate::notation::Likeness;
use crate::notation::lml::LANGUAGE;

#[test]
fn frontmatter_gives_the_title_the_tempo_and_the_metadata() {
    let score = clean("\n#title:Old\n # bpm : 92.5 \n# title: A: b # c\n# Key_2:\n\n# late: no\nc");
    assert_eq!((score.title.as_deref(), score.tempos[0].tempo.bpm()), (Some("A: b # c"), 92.5));
    let metadata = joined(&score.metadata, |(key, value)| format!("[{key}={value}]"));
    assert_eq!(metadata, "[bpm=92.5] [title=A: b # c] [Key_2=]");
}

#[test]
fn name_and_tempo_stand_in_and_any_other_line_ends_the_frontmatter() {
    let header = |text| {
        let score = clean(text);
        (score.title.unwrap_or_default(), score.tempos[0].tempo.bpm())
    };
    assert_eq!(header("# name: Air\n# tempo: 60"), ("Air".to_owned(), 60.0));
    assert_eq!(header("# bpm: 70\n# tempo: 60\n# Title: Air"), (String::new(), 70.0));
    assert_eq!(header("# a remark\n# bpm: 60"), (String::new(), 120.0));
}

#[test]
fn strings_are_markers_at_the_cursor() {
    let markers =
        |text| joined(&clean(text).markers, |mark| format!("[{}]@{}", mark.text, mark.at));
    assert_eq!(markers("'a' c*2 \"# {b}\" m3 {''}"), "[a]@0 [# {b}]@2 []@12");
    assert_eq!(markers(r#"'it\'s "x"' "\"\\\n""#), "[it's \"x\"]@0 [\"\\\n]@0");
    assert_eq!(markers("'one\r\ntwo'"), "[one\ntwo]@0");
    assert_eq!(markers("“a” ‘it’s’ \"say “b” now\""), "[a]@0 [it’s]@0 [say “b” now]@0");
}

#[test]
fn a_word_processor_changes_nothing() {
    let plain = "# title: Air\nks-1 b e-\n\"la\" $F a # end\nc";
    let saved = plain.replace('\n', " \r\n").replace('-', "−").replace(' ', "\u{a0}");
    let saved = format!("\u{feff}\r\n{}", saved.replace("\"la\"", "“la”"));
    assert_eq!(notes(&saved), notes(plain));
    assert_eq!(clean(&saved).title.as_deref(), Some("Air"));
}

#[test]
fn every_word_has_a_colour_even_in_a_broken_text() {
    let text = "# bpm: 9\n# by: me\nm {dt c* | r} t1 ks2 $G 'a b' ? # end";
    let tokens = (LANGUAGE.tokens)(text);
    assert_eq!(
        joined(&tokens, |token| format!("{:?}({})", token.kind, &text[token.span.range()])),
        "Keyword(# bpm:) Value(9) Keyword(# by:) Text(me) Structure(m) Grouping({) Grouping(dt) \
         Note(c*) Structure(|) Rest(r) Grouping(}) Keyword(t1) Value(ks2) ChordSymbol($G) \
         Text('a b') Text(?) Comment(# end)"
    );
}

#[test]
fn only_its_own_signs_mark_a_text() {
    for (text, wanted) in [
        ("ks1 c d e oops", Likeness::Marked),
        ("# title: Air\nc", Likeness::Marked),
        ("$Gm c", Likeness::Marked),
        ("c5.2 d", Likeness::Marked),
        ("/f c d", Likeness::Marked),
        ("{c d}/c", Likeness::Conceivable),
        ("c d/2 {e | f}", Likeness::Conceivable),
        ("[ c*2 d e f g a b c ]", Likeness::Unlike),
        ("$tempo(90) L8 c d e", Likeness::Unlike),
        ("We need a 5 m rope and a ladder.", Likeness::Unlike),
        ("# title: Notes\nSome words about a song.", Likeness::Unlike),
    ] {
        assert_eq!((LANGUAGE.likeness)(text), wanted, "{text}");
    }
}

#[test]
fn notes_can_be_typed_at_the_end_of_the_template() {
    assert_eq!(notes(&format!("{}c d", LANGUAGE.template)), "C4@0+1 D4@1+1");
}
