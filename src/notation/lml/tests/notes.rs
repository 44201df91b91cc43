//! Pitches, lengths and positions.

use super::{clean, clean_with, joined, notes};
use crate::notation::lml::{Options, parse};
use crate::notation::testing::pitches;
use crate::theory::MiddleC;

#[test]
fn a_note_without_an_octave_lies_nearest_to_the_last() {
    for (text, wanted) in [
        ("g c f b-", "G3 C4 F4 A#4"),
        ("a3 r {t1 c} E", "A2 C3 E3"),
        ("c-5 b+5", "B3 C5"),
        ("ks-2 b4 e e= e", "A#3 D#4 E4 D#4"),
        ("ks1 f+ {ks0 f} f", "F#4 F4 F#4"),
    ] {
        assert_eq!(pitches(&clean(text).notes), wanted, "{text}");
    }
}

#[test]
fn a_tritone_follows_the_key_or_keeps_the_octave_number() {
    for (text, wanted) in
        [("f3 b f", "F2 B2 F2"), ("ks-1 e6 b", "E5 A#4"), ("ks2 g4 c g4 c+", "G3 C#4 G3 C#3")]
    {
        assert_eq!(pitches(&clean(text).notes), wanted, "{text}");
    }
}

#[test]
fn middle_c_moves_only_octave_numbers() {
    assert_eq!(pitches(&clean_with("e c4 d", &[("lml.middle-c", "c4")]).notes), "E4 C4 D4");
    let from_octave_3 = |middle_c| {
        let options = Options { middle_c, default_octave: Some(3), ..Options::default() };
        pitches(&parse("d").compile(&options).notes)
    };
    assert_eq!([MiddleC::C5, MiddleC::C4].map(from_octave_3), ["D2", "D3"]);
}

#[test]
fn lengths_are_exact() {
    let lengths = |text| joined(&clean(text).notes, |note| note.duration.to_string());
    assert_eq!(lengths("c*3 c/7 c. c/2.. c*2."), "3 1/7 3/2 7/8 3");
    assert_eq!(lengths("dt c {tt2 c} ht3 c dt0 c"), "1/2 1/18 4 4");
    assert_eq!(lengths("ts6/8 c {ts2/2 c} c"), "1/2 2 1/2");
}

#[test]
fn rests_move_the_cursor_and_placed_notes_do_not() {
    assert_eq!(notes("r2 _/2 R. c"), "C4@4+1");
    assert_eq!(notes("dt c d*2@3 r@9 e"), "C4@0+1/2 E4@1/2+1/2 D4@3+1");
    assert_eq!(clean("c r3 r@9").length.to_string(), "4");
}

#[test]
fn the_older_spelling_means_the_same() {
    assert_eq!(notes("c5.3 d.1 e5.2.8 f.2@6 r2.4 g"), notes("c5*3 d e5*2@8 f*2@6 r2@4 g"));
}

#[test]
fn a_block_ends_where_its_last_voice_does() {
    assert_eq!(notes("c {d*4|e} f | g"), "C4@0+1 G4@0+1 D4@1+4 E4@1+1 F4@2+1");
}

#[test]
fn measures_are_counted_within_their_block() {
    let starts = |text| joined(&clean(text).notes, |note| note.start.to_string());
    assert_eq!(starts("m c*6 m c m5 c m c"), "0 4 20 24");
    assert_eq!(starts("{m c m c} {m c m c}"), "0 0 4 4");
    assert_eq!(starts("m {c} m {ts3/4 c} m {c}"), "0 4 7");
    assert_eq!(starts("m ts3/4 c m c ts2/4 m c m c"), "0 3 6 8");
}

#[test]
fn a_note_has_the_span_of_its_own_word() {
    let text = "\"é\" {c+5*2.|e}r g@9#\n";
    let spans = joined(&clean(text).notes, |note| text[note.span.range()].to_owned());
    assert_eq!(spans, "c+5*2. e g@9");
}

#[test]
fn the_older_spelling_has_lengths_of_any_size() {
    assert_eq!(notes("dt2 r1024 c5.2000 | r400000 e5.4"), "C4@256+500 E4@100000+1");
}
