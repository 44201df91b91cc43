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

/// The bass and the chord that a symbol gives after C major.
fn played_for(symbol: &str) -> String {
    let score = clean("%%MIDI gchord b\n", &format!("\"C\"C4|\"{symbol}\"C4|"));
    pitches(&[&track(&score, "Bass")[1..], &track(&score, "Chords")[3..]].concat())
}

#[test]
fn chord_symbols_are_read_as_books_write_them() {
    for (symbol, wanted) in [
        ("dm", "D2 D3 F3 A3"),
        ("c#m7", "C#2 C#3 E3 G#3 B3"),
        ("f", "F2"),
        ("g+", "G#2"),
        ("A/c+", "C#2 C#4 E4 A4"),
        ("Fadd2", "F2 F3 A3 C4"),
        ("Dmadd9", "D2 D3 F3 A3"),
        ("D4", "D2 D3 G3 A3"),
        ("D9sus4", "D2 D3 G3 A3 C4"),
        ("E7#11", "E2 E3 G#3 B3 D4"),
        ("Emin9 b13", "E2 E3 G3 B3 D4 F#4"),
        ("FMaj7", "F2 F3 A3 C4 E4"),
        ("D minor", "D2 D3 F3 A3"),
        ("Bridge\"\"F\"\"G", "F2 F3 A3 C4"),
        ("F Dm", "F2 F3 A3 C4"),
    ] {
        assert_eq!(played_for(symbol), wanted, "{symbol}");
    }
    for prose in ["Fine", "Bridge", "A bit slower", "Adagio", "B1", "Ebb", "dim.", "go", "a tempo"]
    {
        assert_eq!(played_for(prose), "C2 C3 E3 G3", "{prose}");
    }
}

#[test]
fn without_chords_f_is_a_dynamic_and_a2_a_name() {
    let score = clean("", "\"p\"G4|\"f\"A4|\"A2\"B4|");
    assert_eq!((velocities(&score.notes), score.extra_notes), (vec![60, 105, 105], vec![]));
}
