//! Transposing texts, in every notation.

use super::{Notation, Preferences, Source};
use crate::score::{Beats, Score, Span};
use crate::theory::{Channel, Interval, Key, Transposition};

/// Of the passage between `«` and `»`, if there is one.
fn moved_by(
    notation: Notation,
    marked: &str,
    interval: impl FnOnce(Key) -> Interval,
) -> Result<String, String> {
    let ends = marked.find('«').zip(marked.find('»'));
    let passage = ends.map(|(start, end)| Span::new(start, end - '«'.len_utf8()));
    let text = &marked.replace(['«', '»'], "");
    let source =
        Source { text, piece: &notation.pieces(text)[0], preferences: &Preferences::default() };
    let score = notation.compile_source(source);
    let interval = interval(notation.key_of(source, &score, passage));
    Ok(notation.transpose(source, &score, passage, interval)?.edit.applied_to(text))
}

fn transposed(notation: &str, marked: &str, request: &str) -> Result<String, String> {
    let request: Transposition = request.parse().unwrap();
    moved_by(Notation::named(notation).unwrap(), marked, |key| request.interval(key))
}

#[track_caller]
fn assert_all(notation: &str, cases: &[(&str, &str, &str)]) {
    let found = cases.iter().map(|(text, request, _)| transposed(notation, text, request));
    let wrong = found.zip(cases).filter(|(found, case)| found.as_deref() != Ok(case.2));
    assert_eq!(Vec::from_iter(wrong), []);
}

#[test]
fn abc_moves_keys_notes_and_chords() {
    assert_all(
        "abc",
        &[
            (
                "X:1\nK:G % one sharp\n\"G\"{a}B^c \"D7/f+\"[=Fd] \"Allegro\"\"^A\"Tf|",
                "F",
                "X:1\nK:F % one sharp\n\"F\"{g}A=B \"C7/e\"[_Ec] \"Allegro\"\"^A\"Te|",
            ),
            ("K:D Dorian\nD=F|[K:Am]^G-|G", "2", "K:E Dorian\nE=G|[K:Bm]^A-|A"),
            ("K:D Phr ^f\nDF", "E", "K:E Phr ^g\nEG"),
            ("K:D exp _b\nBE", "2", "K:E exp =c ^f\ncF"),
            ("K:E\nE|[K:F#]F^B|", "2", "K:F#\nF|[K:Ab]A=d|"),
            ("K:C\n^^F ^/2G", "C#", "K:C#\nG ^3/2G"),
            ("K:none\nCE", "2", "K:none\nD^F"),
            ("K:HP\nAg", "1", "K:Bb mix\nBa"),
            ("CE", "D", "[K:D]DF"),
            ("K:C\nCE\ns:\"C\" \"Em\"", "2", "K:D\nDF\ns:\"D\" \"F#m\""),
            ("K:C\n\"f\"CE", "2", "K:D\n\"f\"DF"),
            (
                "K:C\nV:1\nC\nV:2\n%%MIDI channel 10\nF,,",
                "2",
                "K:D\nV:1\nD\nV:2\n%%MIDI channel 10\n[K:C]F,,",
            ),
            ("K:A\n%%MIDI droneon\nA", "1", "K:Bb\n%%MIDI drone 70 46 34 80 80\n%%MIDI droneon\nB"),
            ("K:G\n\"G\"G|«\"D\"(AF)»|\"G\"F|", "A", "K:G\n\"G\"G|[K:A]\"E\"(BG)|[K:G]\"G\"F|"),
            ("K:G\n^c«G»c", "2", "K:G\n^c[K:A]A[K:G]^c"),
            ("K:G\n«G-»|GA", "2", "K:A\nA-|A[K:G]A"),
        ],
    );
}

#[test]
fn guido_moves_keys_notes_and_tags() {
    assert_all(
        "guido",
        &[
            (
                r#"[ \key<"G"> \harmony<"D7/F#"> b f#2/8 (* c *) \trill<"c#">(b1) ]"#,
                "Bb",
                r#"[ \key<"B&"> \harmony<"F7/A"> d2 a/8 (* c *) \trill<"e">(d) ]"#,
            ),
            (r#"[ \key<"e"> mi sol \key<-1> fa ]"#, "2", r#"[ \key<"f#"> fa# la \key<1> sol ]"#),
            (
                r#"[ \key<0> \trem<pitch="e1">(c1) s3:2: ]"#,
                "2",
                r#"[ \key<2> \trem<pitch="f#1">(d1) s3:4: ]"#,
            ),
            ("[ c e g ]", "D", r"[ \key<2> d f# a ]"),
            (r#"{ [\key<1> g], [\clef<"perc"> c] }"#, "2", r#"{ [\key<3> a], [\clef<"perc"> c] }"#),
            (
                r"[ \key<1> g «\slur(a b)» g ]",
                "2",
                r"[ \key<1> g \key<3> \slur(b c#2) \key<1> g1 ]",
            ),
        ],
    );
}

#[test]
fn lml_moves_keys_notes_and_chords() {
    assert_all(
        "lml",
        &[
            ("ks1 $G g5 f= # g\n$Em e c+", "A", "ks3 $A a5 g= # g\n$Gbm f d+"),
            ("# title: C\nm {c e} m {g}", "2", "# title: C\nks2 m {d f} m {a}"),
            ("ks0 m {c} «m {$F f}» m {f}", "2", "ks0 m {c} ks2 m {$G g5} ks0 m {f}"),
        ],
    );
}

#[test]
fn mml_moves_what_is_written_or_else_adds_an_effector() {
    assert_all(
        "mml",
        &[
            ("$keysig('G major') key=1 g f% b ; g", "Bb", "$keysig('Bb major') key=-2 b a- ^d ; g"),
            ("$m=${ceg} $(m) $note(Fs4)", "12", "$m=${^c^e^g} $(m) $note(Fs5)"),
            ("key=0 [c {ch=10 f2 $BD()}]", "2", "key=2 [d {ch=10 f%2 $BD()}]"),
            (
                "key=0 c $note(64) {ch=10 $BD()}",
                "2",
                "key=0 d $note(64)|Transpose(2) {ch=10 $BD()}",
            ),
            ("$keysig(2) d $keysig(-5) d-", "3", "$keysig(-1) f $keysig(4) e"),
            ("$note(64)|Transpose(2)", "-2", "$note(64)"),
            ("key=1 g «a b» f", "2", "key=1 g key=3 b ^c key=1 f"),
        ],
    );
}

#[test]
fn ratioscore_moves_the_reference() {
    assert_all(
        "ratioscore",
        &[
            (
                "**ratio\t**drum\n*ref:A3-14c\t*\n3/2\t36\n60.5m\t.\n*-\t*-",
                "Bb",
                "**ratio\t**drum\n*ref:Bb3-14c\t*\n3/2\t36\n61.5m\t.\n*-\t*-",
            ),
            (
                "**dtime\t**ratio\n1\t5/4\n*-\t*-",
                "-1",
                "**dtime\t**ratio\n*\t*ref:B3\n1\t5/4\n*-\t*-",
            ),
            ("**ref\t**ratio\n.\t1\nG3\t1\n*-\t*-", "2", "**ref\t**ratio\nD4\t1\nA3\t1\n*-\t*-"),
            ("**ratio\n1\n«3/2»\n*-", "2", "**ratio\n1\n(3/2)*200c\n*-"),
        ],
    );
}

#[test]
fn a_refusal_says_why() {
    for (notation, text, request, reason) in [
        ("abc", "K:C\ng''''", "12", "MIDI's range"),
        ("abc", "K:C\nC «z» C", "1", "no notes"),
        ("guido", "[ s6:0: ]", "-1", "lowest string"),
        ("guido", "$m = \"c\"; [ e «d $m» ]", "1", "variable"),
        ("mml", "$m=${c} «d $(m)»", "1", "macro"),
    ] {
        let refusal = transposed(notation, text, request).unwrap_err();
        assert!(refusal.contains(reason), "{refusal}");
    }
}

/// Each written note's start and key, with pitches moved by so many semitones.
fn notes(score: &Score, semitones: i32) -> Vec<(Beats, i64)> {
    let written = score.notes.iter().filter(|note| !score.is_accompaniment(note));
    let mut notes = Vec::from_iter(written.map(|note| {
        let shift = if note.channel == Some(Channel::PERCUSSION) { 0 } else { semitones };
        (note.start, ((note.pitch.midi() + f64::from(shift)) * 20.0).round() as i64)
    }));
    notes.sort();
    notes
}

/// Gives the text that comes back.
#[track_caller]
fn there_and_back(notation: Notation, text: &str, interval: Interval) -> String {
    let moved = |text: &str, by| {
        moved_by(notation, text, |_| by).unwrap_or_else(|reason| panic!("{by}: {reason}\n{text}"))
    };
    let (there, old) = (moved(text, interval), notation.compile(text));
    let back = moved(&there, -interval);
    assert_eq!(notes(&notation.compile(&there), 0), notes(&old, interval.semitones), "{there}");
    assert_eq!(notes(&notation.compile(&back), 0), notes(&old, 0), "{back}");
    back
}

#[test]
fn the_examples_go_there_and_back() {
    let random = &mut fastrand::Rng::with_seed(12);
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = file.unwrap().path();
        let (notation, text) =
            (Notation::of_extension(&path).unwrap(), std::fs::read_to_string(&path).unwrap());
        there_and_back(notation, &text, Interval::nearest(random.i32(-6..=6)));
        let back = there_and_back(notation, &text, Interval::nearest(2));
        if notation.name() == "abc" {
            assert_eq!(back, text);
        }
    }
}

#[test]
fn random_tunes_go_there_and_back() {
    let random = &mut fastrand::Rng::with_seed(5);
    let vocabularies = [
        (
            "abc",
            "X:1\nK:G\n",
            "C ^F f =f _B b e' G, [CE^G] {a}B Tc A-A | \"Em\"E \"D7/F#\"D [K:Dm] [K:A] z",
            "",
        ),
        (
            "guido",
            "[ \\key<1> ",
            "c1 f# b&0/8 g2/4 {c1,e} \\trill(d1) \\key<\"d\"> \\harmony<\"Am\"> _ sol1",
            " ]",
        ),
        ("lml", "ks1 ", "c5 f f= b- g4*2 e+5 {c5|e} $Am ks-2 ks3 r", ""),
        (
            "mml",
            "key=1 ",
            "c ^f f% Bb g5/ _e+ [ceg] {key=-2} {key=3\te} key=2 r $note(62) {de}|Retrograde()",
            "",
        ),
        ("ratioscore", "**ratio\n*ref:D4\n", "1\n 3/2\n 5/4\n 0\n 700c\n 62m\n *ref:Bb3\n", "*-\n"),
    ];
    for (name, opening, words, closing) in vocabularies {
        let (notation, words) = (Notation::named(name).unwrap(), Vec::from_iter(words.split(' ')));
        let gap = if name == "ratioscore" { "" } else { " " };
        for _ in 0..25 {
            let body = Vec::from_iter((0..14).map(|_| *random.choice(&words).unwrap())).join(gap);
            let text = format!("{opening}{body}{closing}");
            there_and_back(notation, &text, Interval::nearest(random.i32(-7..=7)));
            let back = there_and_back(notation, &text, Interval::nearest(random.i32(-2..=2)));
            if ["abc", "ratioscore"].contains(&name) {
                assert_eq!(back, text);
            }
        }
    }
}
