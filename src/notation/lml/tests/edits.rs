//! Notes moved and resized in the text.

use super::with_source;
use crate::notation::NoteEdit::{Double, Halve, Transpose};
use crate::notation::testing::{EVERY_EDIT, assert_edits_hold, rewritten};
use crate::score::Span;

#[test]
fn a_moved_note_is_spelled_for_its_key_and_leaves_the_others_in_place() {
    for (before, semitones, after) in [
        ("«c*2.@4» d", 1, "c+*2.@4 d"),
        ("«D» e", -1, "D- e"),
        ("ks-1 «a b» c", 1, "ks-1 b b= c"),
        ("ks1 g {ks0 «g»} g", -1, "ks1 g {ks0 g-} g"),
        ("c «d» e", 12, "c d6 e5"),
        ("c «d6» e5", -12, "c d e"),
        ("c «d e» f", 12, "c d6 e f5"),
        ("«c» f", -1, "b f5"),
        ("«b4» c", 1, "c5 c"),
        ("c «d-» e5", -12, "c d-4 e5"),
        ("c5.2 d5 «c6.2» d6", -12, "c5.2 d5 c5.2 d6"),
    ] {
        assert_eq!(rewritten("lml", before, Transpose(semitones)).as_deref(), Ok(after));
    }
}

#[test]
fn a_length_takes_its_plainest_spelling() {
    for (before, edit, after) in [
        ("«c d*2 e*3 f/2. g*6@4» a", Halve, "c/2 d e. f/4. g*3@4 a"),
        ("«c d/2 e. f/2.. g..» a", Double, "c*2 d e*3 f.. g*2.. a"),
        ("«c*5» d", Halve, "{dt c*5} d"),
        ("{dt «c*5»} d", Halve, "{dt2 c*5} d"),
        ("{dt «c*5»} d", Double, "c*5 d"),
        ("«c/3» d", Double, "{ht c/3} d"),
        ("{ dt «c» }", Double, "{ dt c*2 }"),
        ("«c5.2 d5.2.8 e5.3»", Halve, "c5 d5.1.8 {dt e5.3}"),
    ] {
        assert_eq!(rewritten("lml", before, edit).as_deref(), Ok(after));
    }
}

#[test]
fn an_octave_without_a_digit_is_refused() {
    let refusal = rewritten("lml", "«c9»", Transpose(12)).unwrap_err();
    assert!(refusal.contains("no digit"), "{refusal}");
}

#[test]
fn octave_digits_follow_the_name_of_middle_c() {
    let edited = with_source("c d", &[("lml.middle-c", "c4")], |lml, source| {
        lml.rewrite(source, &[Span::new(0, 1)], Transpose(12))
    });
    assert_eq!(edited.unwrap(), "c5 d4");
}

#[test]
fn edits_leave_all_other_notes_as_they_were() {
    let pieces = "c,f,b,F+,e-*3,b=/3,g5..,c-5*5,b+4@7,d5.3,a4.2.9,r,|,m,ks3,ks-6,ks0,$G7,ts6/8,\
                  {dt e},{c5|e|g},{ks-1 tt b t1 e5/2.}";
    let pieces: Vec<&str> = pieces.split(',').collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let body: Vec<&str> = (0..14).map(|_| *random.choice(&pieces).unwrap()).collect();
        assert_edits_hold("lml", &format!("e {}", body.join(" ")), &EVERY_EDIT, &mut random);
    }
}
