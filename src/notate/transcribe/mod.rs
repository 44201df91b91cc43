//! A recording made ready to be written down.

mod opening;
mod rolls;
mod tempos;

use super::quantise::quantise;
use super::{key, staves};
use crate::score::{Beats, Control, ControlKind, Note, Score};

/// The controller that sets a parameter, and those that choose one.
const DATA_ENTRY: u8 = 6;
const PARAMETER_CHOICE: std::ops::RangeInclusive<u8> = 98..=101;

/// The score of a MIDI file with written times, a key and few tempos, from its first note on.
/// `grid` is the shortest note.
pub fn transcribe(recording: &Score, grid: Option<Beats>) -> Score {
    let mut score = quantise(recording, grid);
    score.notes.iter_mut().for_each(round_passing_bend);
    rolls::gather(&mut score);
    opening::follow_stress(&mut score);
    opening::drop_silence(&mut score);
    score.tempos = tempos::thinned(&score);
    score.keys = key::keys(&score);
    staves::add_grand_staves(&mut score);
    drop_idle_controls(&mut score.controls);
    score
}

/// A note that is struck while the wheel moves is no microtone.
fn round_passing_bend(note: &mut Note) {
    if note.slide().first().is_some_and(|point| point.after < note.duration.part(1, 4)) {
        note.pitch = note.pitch.transposed(-note.pitch.cents() / 100.0);
    }
}

/// The range of the pitch wheel has gone into the pitches, and left the choice of it behind.
fn drop_idle_controls(controls: &mut Vec<Control>) {
    let number = |control: &Control| match control.kind {
        ControlKind::Controller { number, .. } => Some(number),
        _ => None,
    };
    if controls.iter().all(|control| number(control) != Some(DATA_ENTRY)) {
        controls.retain(|it| number(it).is_none_or(|number| !PARAMETER_CHOICE.contains(&number)));
    }
}
