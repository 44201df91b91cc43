//! What voices on one staff, or under one brace, share.

use super::clean;
use super::expression::programs;
use super::figures::pedals;
use crate::notation::testing::compile;
use crate::performance::performed_notes;

fn score(voices: &[&str]) -> String {
    format!("{{ [ {} ] }}", voices.join(" ], [ "))
}

/// The velocities of the last voice.
fn last_voice(voices: &[&str]) -> Vec<u8> {
    let notes = performed_notes(&clean(&score(voices)));
    notes.iter().filter(|it| it.track == voices.len() - 1).map(|it| it.velocity.get()).collect()
}

#[test]
fn a_voice_without_marks_follows_its_staff_by_time() {
    let second = r"\staff<1> c c c c";
    assert_eq!(last_voice(&[r"\i<'pp'> e/2 \i<'ff'> e", second]), [30, 30, 110, 110]);
    assert_eq!(last_voice(&[r"\i<'p'> _/2 \i<'mf'> _/4 e", second]), [50, 50, 70, 70]);
    assert_eq!(last_voice(&[r"\i<'p'> \cresc(e/2.) \i<'ff'> e", second]), [50, 70, 90, 110]);
    assert_eq!(last_voice(&[r"\dim(_/2) e", second]), [90, 80, 70, 70]);
    assert_eq!(last_voice(&[r"\i<'p'> e \i<'sf'> e e", second]), [50, 70, 50, 50]);
    assert_eq!(last_voice(&["g", r"\staff<1> \i<'p'> e", second]), [50; 4]);
}

#[test]
fn a_voice_with_marks_or_a_staff_of_its_own_follows_none() {
    let first = r"\i<'pp'> e e";
    assert_eq!(last_voice(&[first, r"\staff<1> c \i<'mf'> c"]), [90, 70]);
    assert_eq!(last_voice(&[first, r"c \staff<1> c"]), [90, 90]);
}

#[test]
fn a_voice_with_only_hairpins_adds_them_to_the_marks_of_its_staff() {
    let second = r"\staff<1> \cresc(c c) c \dim(c c) c";
    assert_eq!(last_voice(&[r"\i<'p'> e/2 \i<'f'> e", second]), [50, 70, 90, 90, 80, 70]);
}

#[test]
fn a_staff_without_marks_or_instrument_follows_its_brace() {
    let upper = r"\accol<id=1, range='1-2'> \instr<'Harp'> \i<'p'> e";
    assert_eq!(last_voice(&[upper, "c"]), [50]);
    assert_eq!(last_voice(&[upper, r"\instr<'Cello'> c"]), [90]);
    assert_eq!(last_voice(&[upper, r"\instr<'Cello'> c", r"\staff<2> c"]), [90]);
    assert_eq!(last_voice(&[upper, r"\i<'mf'> c", r"\staff<2> c"]), [70]);
    assert_eq!(last_voice(&[upper, "c", "c"]), [90]);
    let (all, inner) = (r"\accol<1, '1-3'> \i<'ff'> g", r"\accol<2, '2-3'> \i<'p'> e");
    assert_eq!(last_voice(&[all, inner, "c"]), [50]);
}

#[test]
fn a_voice_without_an_instrument_takes_that_of_its_staff_or_brace() {
    let programs = |voices: &[&str]| programs(&clean(&score(voices)));
    assert_eq!(programs(&[r"\staff<1> \instr<'Violin'> e", r"\staff<1> c"]), "0:40@0 1:40@0");
    assert_eq!(programs(&[r"\instr<'Violin'> e", r"\staff<1> \instr<'Viola'> c"]), "0:40@0 1:41@0");
    assert_eq!(
        programs(&[r"\accol<range='1-2'> \instr<'Organ'> e \instr<'Harp'> e", "c c", "c"]),
        "0:19@0 1:19@0 0:46@1 1:46@1"
    );
}

#[test]
fn the_pedal_reaches_every_voice_of_its_instrument() {
    let left = r"\pedalOn c \pedalOff c";
    let piano = r"\accol<range='2-3'> \instr<'Piano'> e";
    assert_eq!(pedals(&score(&["g", piano, left])), "1:127@0 2:127@0 1:0@1 2:0@1");
    assert_eq!(pedals(&score(&[left, left])), "0:127@0 1:127@0 0:0@1 1:0@1");
    assert_eq!(pedals(&score(&[r"\instr<'Flute'> e", left])), "1:127@0 1:0@1");
    let change = score(&[r"\pedalOn e \pedalOn e", r"c \pedalOff c"]);
    assert_eq!(pedals(&change), "0:127@0 1:127@0 0:0@1 0:127@1 1:0@1 1:127@1");
}

#[test]
fn what_voices_share_counts_towards_the_limits() {
    let mut voices = vec![r"\staff<1> c"; 250];
    let marks = r"\pedalOn empty/64 ".repeat(9000);
    voices[0] = &marks;
    let found = compile("guido", &score(&voices)).diagnostics;
    assert!(found[0].message.contains("rests, signs and settings"), "{found:?}");
}
