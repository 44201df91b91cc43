//! Pitches, lengths, chords, ties, grace notes and variables.

use super::{clean, joined, melody, notes};
use crate::score::Beats;

#[test]
fn every_system_of_names_is_read_by_longest_match() {
    assert_eq!(melody("[ h b ti me mi fis sol& ais# ]"), "B4 B4 B4 E4 E4 F#4 F#4 B4");
    assert_eq!(melody("[ dodfaf a_c ]"), "C4 D4 F4 F4 A4 C4");
}

#[test]
fn octaves_carry_on_and_accidentals_do_not() {
    assert_eq!(melody(r#"[ \key<"D"> f#2 f c&-1 _ d empty+3 e<7> ]"#), "F#5 F5 B1 D2 E6");
}

#[test]
fn dots_carry_on_until_a_length_is_written() {
    assert_eq!(
        notes("[ c/4. d e.. f/8 g... ]"),
        "C4@0+3/2 D4@3/2+3/2 E4@3+7/4 F4@19/4+1/2 G4@21/4+15/16"
    );
    assert_eq!(
        notes("[ c*2 d*3/8 e*333ms f*0 g/12 ]"),
        "C4@0+8 D4@8+3/2 E4@19/2+333/1000 G4@9833/1000+1/3"
    );
}

#[test]
fn each_voice_starts_afresh() {
    let score = clean("{ [ c2/2. ], [ ], [ e _*2 ] }");
    assert_eq!(
        joined(&score.notes, |it| format!("{}:{}+{}", it.track, it.pitch, it.duration)),
        "0:C5+3 2:E4+1"
    );
    assert_eq!((score.tracks.len(), score.length), (3, Beats::whole(9)));
    assert!(clean("{ }").tracks.is_empty());
}

#[test]
fn a_chord_lasts_as_long_as_its_longest_member() {
    assert_eq!(notes(r"{c/8, \accent(e/4), _/2} g"), "C4@0+1/2 E4@0+1 G4@2+2");
}

#[test]
fn a_tie_joins_equal_neighbours_that_it_covers() {
    assert_eq!(notes(r"[ \tie(c# d& | d& e) e ]"), "C#4@0+3 E4@3+1 E4@4+1");
    assert_eq!(notes(r"[ \tie(c _ c) \tie(c empty*0 c/4) ]"), "C4@0+1 C4@2+1 C4@3+2");
    assert_eq!(notes(r"[ \tieBegin:1 c \tieBegin:2 c \tieEnd:1 c \tieEnd:2 c ]"), "C4@0+3 C4@3+1");
    assert_eq!(notes(r"[ \tieBegin:1 c c \tieEnd ]"), "C4@0+1 C4@1+1");
    assert_eq!(notes(r"[ \tie({c/8, e/4} {c, e}) ]"), "C4@0+1/2 E4@0+2 C4@1+1");
}

#[test]
fn a_tie_begun_inside_a_chord_holds_one_pitch() {
    assert_eq!(notes(r"[ {\tieBegin c, e} {e, c \tieEnd} ]"), "C4@0+2 E4@0+1 E4@1+1");
}

#[test]
fn grace_notes_end_on_the_beat_and_pass_their_length_on() {
    assert_eq!(
        notes(r"[ c \grace(d/8 {e, g}) f ]"),
        "C4@0+1 D4@3/4+1/8 E4@7/8+1/8 G4@7/8+1/8 F4@1+1/2"
    );
    assert_eq!(notes(r"[ \grace(d) \grace(e) c ]"), "D4@0+1/8 C4@0+1 E4@1/8+1/8");
    assert_eq!(notes(r"[ c \grace(d) ]"), "C4@0+1 D4@7/8+1/8");
}

#[test]
fn a_cue_sounds_beside_the_voice() {
    assert_eq!(notes(r"[ c \cue(e2 f g) d ]"), "C4@0+1 E5@1+1 D5@1+1 F5@2+1 G5@3+1");
}

#[test]
fn alter_holds_or_is_restored() {
    assert_eq!(
        melody(r"[ \alter<.25> c \alter<detune=-1>(c \alter<2> c) c ]"),
        "C4+25c B3 D4 C4+25c"
    );
}

#[test]
fn engraving_changes_nothing() {
    let text =
        r#"[ \oct<1>(c) \tuplet<"3">(d) \text <"]", dx = -1.5cm, font=Times> |<2> \slurEnd e ]"#;
    assert_eq!(notes(text), "C4@0+1 D4@1+1 E4@2+1");
}

#[test]
fn comments_nest_and_never_start_in_a_string() {
    assert_eq!(melody("[ c (* d (* 5% *) e *) \\t<'(* %'> f % g (*\n a ]"), "C4 F4 A4");
}

#[test]
fn variables_are_spliced_in() {
    let text = r#"$b = "$a \alter<$up>(e)"; $a = "g"; $a = "c d"; $up = 1; [ g2/8 $b $a ]"#;
    assert_eq!(melody(text), "G5 C5 D5 F5 C5 D5");
    assert_eq!(notes(r#"$a = "c"; $o = 2; [ $a/2 d$o ]"#), "C4@0+2 D5@2+2");
}

#[test]
fn a_span_is_the_note_itself_also_inside_a_variable() {
    let spans = |text: &str| joined(&clean(text).notes, |note| text[note.span.range()].to_owned());
    assert_eq!(spans(r"[ \tie(c#2/8. c#) {e, g0} ]"), "c#2/8. e g0");
    assert_eq!(spans(r#"$m = "\t<\"é\"> d/8\n\\newLine e&"; [ $m $m/2 ]"#), "d/8 e& d/8 $m/2");
}

#[test]
fn tablature_sounds_its_open_string_plus_its_fret() {
    assert_eq!(
        melody("s1:0: s2:0: s3:0: s4:0: s5:0: s6:0: s3:2: s1:12:"),
        "E4 B3 G3 D3 A2 E2 A3 E5"
    );
    assert_eq!(
        notes("c2 s3:5:/8 s1:x: {s5:3:, s4:2:} c"),
        "C5@0+1 C4@1+1/2 C3@2+1/2 E3@2+1/2 C5@5/2+1/2"
    );
    assert_eq!(notes(r"\tie(s2:1: s3:5:)"), "C4@0+2");
    crate::notation::testing::assert_diagnostic(
        "guido",
        "s1:999:",
        "1:1 warning: this note lies outside",
    );
}
