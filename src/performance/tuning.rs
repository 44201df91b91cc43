//! Microtones and slides, as the nearest key and a pitch bend.

use crate::score::{Beats, Note};
use crate::theory::{Channel, Pitch};

const USUAL_RANGE: u8 = 2;
/// The most that instruments commonly accept.
const WIDEST_RANGE: u8 = 24;
const BEND_INTERVAL: Beats = Beats::note_value(128);
const MOST_BENDS_A_GLIDE: u32 = 1024;

/// The bend range in semitones that a note needs, or `None` if it needs no bend.
pub(super) fn range_needed(note: &Note) -> Option<u8> {
    let key = f64::from(note.pitch.key()?);
    let pitches = note.slide().iter().map(|point| point.pitch).chain([note.pitch]);
    let widest = pitches.map(|pitch| (pitch.midi() - key).abs()).fold(0.0, f64::max);
    (widest > 1e-4 && note.channel != Some(Channel::PERCUSSION))
        .then(|| (widest.ceil() as u8).clamp(USUAL_RANGE, WIDEST_RANGE))
}

/// The position of the pitch wheel that makes `key` sound as `pitch`.
pub(super) fn bend(key: u8, pitch: Pitch, range: u8) -> i16 {
    let turn = (pitch.midi() - f64::from(key)) / f64::from(range);
    (turn * 8192.0).round().clamp(-8192.0, 8191.0) as i16
}

/// The pitches that a note passes through after its start, and when. Past `room` of them it jumps
/// instead of gliding.
pub(super) fn path(note: &Note, room: usize) -> Vec<(Beats, Pitch)> {
    let interval = note
        .expression
        .as_ref()
        .and_then(|expression| expression.bend_interval)
        .unwrap_or(BEND_INTERVAL);
    let mut path = Vec::new();
    let (mut since, mut from) = (Beats::ZERO, note.pitch);
    for point in note.slide() {
        let length = point.after - since;
        let steps = if point.gradual && path.len() < room {
            (length.to_f64() / interval.to_f64()).ceil() as u32
        } else {
            1
        };
        let steps = steps.clamp(1, MOST_BENDS_A_GLIDE);
        path.extend((1..=steps).map(|step| {
            let moved = (point.pitch.midi() - from.midi()) * f64::from(step) / f64::from(steps);
            (note.start + since + length.part(step, steps), from.transposed(moved))
        }));
        (since, from) = (point.after, point.pitch);
    }
    path.retain(|&(at, _)| at < note.end());
    path
}
