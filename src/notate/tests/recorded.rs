//! Scores whose times are a MIDI file's.

use super::*;

const AIR: &str = "K:G\nG2AB (3cBA G2|d3c B/c/d e2|d2z2 (3BAG FA|G6 z2|";

/// Every note sounds for this `share` of its length.
fn gated(score: &Score, share: f64) -> Score {
    let mut played = bare(score.clone());
    for note in &mut played.notes {
        let ticks = (note.duration.to_f64() * share * 480.0) as i64;
        note.duration = Beats::new(ticks, 480).unwrap();
    }
    played
}

#[test]
fn a_file_on_the_grid_comes_out_exactly_whatever_its_gate() {
    let score = abc("4/4", AIR);
    for share in [1.0, 0.999, 0.95, 0.85, 0.75] {
        let written = notate(&transcribe(&gated(&score, share), None));
        assert_eq!(sounds(all_notes(&written)), sounds(&score.notes), "{share}");
    }
}

#[test]
fn a_grid_sets_the_shortest_note() {
    let written = transcribe(&bare(abc("4/4", AIR)), Some(Beats::note_value(8)));
    let eighth = Beats::note_value(8);
    assert_eq!(written.notes.len(), abc("4/4", AIR).notes.len());
    for note in &written.notes {
        assert!(note.start.is_multiple_of(eighth) && note.duration.is_multiple_of(eighth));
    }
}
