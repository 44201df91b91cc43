//! Pitches and lengths.

use super::{clean, tune};
use crate::notation::Notation;
use crate::notation::abc::read;
use crate::notation::testing::{self, listed, pitches};
use crate::score::Fraction;
use crate::written::{Dynamic, DynamicLevel, Tuplet};

#[test]
fn keys_accidentals_and_shifts_settle_the_pitch() {
    for (body, wanted) in [
        ("C, c' B,,' ^^C __E", "C3 C6 B3 D4 D4"),
        ("[K:Bb] B =B b | B", "A#4 B4 B5 A#4"),
        ("[K:A mix] F C G [K:D exp _e] F E", "F#4 C#4 G4 F4 D#4"),
        ("%%propagate-accidentals octave\n^F f F", "F#4 F5 F#4"),
        ("^1/4A _/4A", "A4+25c A4-25c"),
        ("[K:clef=treble-8 transpose=2] C [K:G] F [K:treble] C", "D3 G#3 D4"),
        ("%%MIDI channel 10\n%%MIDI transpose 5\n%%MIDI drummap c 38\nC,, c", "C2 D2"),
    ] {
        assert_eq!(pitches(&tune("", body).notes), wanted, "{body}");
    }
}

#[test]
fn lengths_are_exact() {
    for (body, wanted) in [
        ("C3/2 D// z/4 E/3", "C4@0+3/2 D4@3/2+1/4 E4@2+1/3"),
        ("C>D E<<F", "C4@0+3/2 D4@3/2+1/2 E4@2+1/4 F4@9/4+7/4"),
        ("(3:2:2C2D E", "C4@0+4/3 D4@4/3+2/3 E4@2+1"),
        ("[C2E]/ Z G", "C4@0+1 E4@0+1 G4@5+1"),
        ("^C2-|C C", "C#4@0+3 C4@3+1"),
        ("CD&E2|F", "C4@0+1 E4@0+2 D4@1+1 F4@2+1"),
    ] {
        assert_eq!(listed(&tune("", body).notes), wanted, "{body}");
    }
}

#[test]
fn a_broken_rhythm_may_follow_its_bar_line() {
    assert_eq!(listed(&tune("", "C|:>D:|").notes), "C4@0+3/2 D4@3/2+1/2 D4@2+1/2");
}

#[test]
fn the_written_score_keeps_what_playing_loses() {
    let text = "L:1/4\nK:F\n!mp!(3(_AB=B) z |: c- [1 c :| [2 {d}c |]";
    let piece = &Notation::named("abc").unwrap().pieces(text)[0];
    let tune = read::tune(text, piece, &mut Default::default());
    let voice = &tune.written.voices[0];
    assert_eq!(testing::spelled(&voice.notes), "A4( B4( B4 C5- C5 {D5} C5");
    assert_eq!(&text[voice.rests[0].span.range()], "z");
    assert_eq!(voice.tuplets[0].value, Tuplet { factor: Fraction::new(2, 3), count: 3 });
    assert_eq!(voice.dynamics[0].level, Some(DynamicLevel::Named(Dynamic::Mp)));
    assert_eq!(testing::signs(&voice.signs), "|:@3 [1@4 :|@5 ]@5 [2@5 ]@6");
}

#[test]
fn a_signature_may_hold_microtones() {
    assert_eq!(
        pitches(&clean("", "[K:G ^1/4c] F C c =c c | c").notes),
        "F#4 C4+25c C5+25c C5 C5 C5+25c"
    );
}

#[test]
fn two_notes_give_the_interval_by_which_a_voice_sounds() {
    for (body, wanted) in [
        ("[K:sound=cA] c [K:G] F", "A4 D#4"),
        ("[V:horn shift=G,_E] C", "G#4"),
        ("[V:1 score=CG] C", "C4"),
        ("[V:1 shift=Cc sound=DC] D [V:1 sound=CC] D", "C5 D5"),
    ] {
        assert_eq!(pitches(&clean("", body).notes), wanted, "{body}");
    }
}

#[test]
fn in_game_files_an_accidental_keeps_to_its_octave() {
    for (fields, wanted) in [
        ("%%part-name Flute\n", "A#4 B5 A#4"),
        ("%%song-title Ford\n", "A#4 B5 A#4"),
        ("%%propagate-accidentals pitch\n%%part-name Flute\n", "A#4 A#5 A#4"),
        ("", "A#4 A#5 A#4"),
    ] {
        assert_eq!(pitches(&clean(fields, "_B b B").notes), wanted, "{fields}");
    }
}

#[test]
fn an_old_meter_is_free() {
    for sign in ["2", "3", "C3", "C|2", "O3"] {
        let score = tune(&format!("M:{sign}\n"), "G5|A|");
        let bars: Vec<_> =
            score.measures.iter().map(|bar| (bar.meter, bar.duration.to_f64())).collect();
        assert_eq!(bars, [(None, 5.0), (None, 1.0)], "{sign}");
    }
}

#[test]
fn an_accidental_reaches_its_letter_across_other_signs() {
    for (body, wanted) in [
        ("_!3!B B|B", "A#4 A#4 B4"),
        ("^\"D\" (F G)", "F#4 G4"),
        ("__+trill+.A", "G4"),
        ("^(3GAG", "G#4 A4 G#4"),
        ("[D^.FA] [K:F] B", "D4 F#4 A4 A#4"),
    ] {
        assert_eq!(pitches(&clean("", body).notes), wanted, "{body}");
    }
}

#[test]
fn signs_in_and_after_a_chord_are_no_notes() {
    assert_eq!(listed(&clean("", "[DA]-3|[DA]").notes), "D4@0+4 A4@0+4");
    assert_eq!(listed(&clean("", "[D2A]-3/4[DA]/").notes), "D4@0+2 A4@0+2");
    let score = clean("", "[+pp+D+accent+A] [+DA+] (,GA) ('Bc)");
    assert_eq!(pitches(&score.notes), "D4 A4 D4 A4 G4 A4 B4 C5");
    assert_eq!((score.notes[0].velocity.get(), score.notes[0].marks.accent), (45, true));
}

#[test]
fn what_mail_leaves_at_the_end_of_a_line_is_skipped() {
    assert_eq!(listed(&tune("", "^G A=\nG|=20\n=B =20=20").notes), "G#4@0+1 A4@1+1 G#4@2+1 B4@3+1");
}

#[test]
fn a_counted_tuplet_may_hold_another() {
    assert_eq!(
        listed(&clean("", "(3:2:4G(2AB c d").notes),
        "G4@0+2/3 A4@2/3+1 B4@5/3+1 C5@8/3+2/3 D5@10/3+1"
    );
    assert_eq!(listed(&tune("", "(3G(2AB c").notes), "G4@0+2/3 A4@2/3+3/2 B4@13/6+3/2 C5@11/3+1");
}

#[test]
fn an_overlay_may_last_several_bars() {
    let score = clean("", "|:g(&^f|a2|b2&F|D2|E2&B,5&)|f2:|");
    assert_eq!(
        listed(&score.notes[..10]),
        "G5@0+1 F#5@1+1 F4@1+1 B3@1+5 A5@2+2 D4@2+2 B5@4+2 E4@4+2 F5@6+2 G5@8+1"
    );
    assert_eq!((score.notes.len(), score.length.to_f64()), (18, 16.0));
    let score = clean("", "(&c4|d4|&C4|D4|&)e4|");
    let bars: Vec<_> = score.measures.iter().map(|bar| bar.start.to_f64()).collect();
    assert_eq!(bars, [0.0, 4.0, 8.0]);
}

#[test]
fn a_tie_that_joins_on_one_pass_is_no_fault() {
    assert_eq!(
        listed(&clean("", "|:G E G-:|B").notes),
        "G4@0+1 E4@1+1 G4@2+2 E4@4+1 G4@5+1 B4@6+1"
    );
}
