//! Chord symbols, drums and drones.

use super::{clean, tune, velocities};
use crate::notation::testing::{listed, pitches};
use crate::score::{Note, Score};

fn track(score: &Score, name: &str) -> Vec<Note> {
    let index = score.tracks.iter().position(|track| track.name == name).unwrap();
    score.extra_notes.iter().filter(|note| note.track == index).cloned().collect()
}

#[test]
fn chord_symbols_play_the_pattern_of_the_meter() {
    let score = tune("", "\"G\"G2 \"Am/C\"A2|\"N.C.\"G4|");
    assert_eq!(listed(&track(&score, "Bass")), "G2@0+1/2 C2@2+1/2");
    let chords = track(&score, "Chords");
    assert_eq!(listed(&chords), "G3@1+1/2 B3@1+1/2 D4@1+1/2 C4@3+1/2 E4@3+1/2 A4@3+1/2");
    assert_eq!(velocities(&chords), [75; 6]);
}

#[test]
fn the_accompaniment_follows_directives_transposition_and_a_pickup() {
    let score =
        tune("%%MIDI gchord G2hi\n%%MIDI transpose 2\n", "\"C\"C|\"4\"C4|[I:MIDI gchordoff]C4|");
    assert_eq!(listed(&track(&score, "Chords")), "A3@0+1 D2@1+2 F#3@3+1 A3@4+1");
    let score = tune(
        "%%MIDI chordname x 0 1\n%%MIDI gchord c\n%%MIDI gchordbars 2\n",
        "\"Dx\"C4|C4|\"e\"C4|",
    );
    assert_eq!(pitches(&track(&score, "Chords")), "D3 D#3");
}

#[test]
fn drums_and_drones_play_once_for_all_voices() {
    let header = "%%MIDI drum d2zd 36 38 100 60\n%%MIDI drumon\n%%MIDI droneon\n";
    let score = tune(header, "V:1\nC4|[I:MIDI=drumoff][I:MIDI=droneoff]C4|\nV:2\nC4|C4|");
    assert_eq!(listed(&track(&score, "Drums")), "C2@0+2 D2@3+1");
    assert_eq!(velocities(&track(&score, "Drums")), [100, 60]);
    assert_eq!(listed(&track(&score, "Drone")), "A2@0+4 A1@0+4");
}

#[test]
fn a_switch_may_stand_apart_from_its_directive() {
    let score = clean("%%MIDI gchord off\n", "\"G\"G4|\n%%MIDI gchord on\n\"D\"A4|");
    assert_eq!(listed(&track(&score, "Bass")), "D2@4+1/2 D2@6+1/2");
}
