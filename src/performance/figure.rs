//! The notes that are played in place of one with an ornament or a tremolo.

use std::{iter, slice};

use super::note::PerformedNote;
use super::ornament;
use crate::score::{Beats, Expression, Ornament, Tremolo};

/// A tremolo that would have more is played more slowly.
const MOST_STROKES: u32 = 4096;

pub(super) fn notes<'a>(
    note: PerformedNote<'a>,
    expression: &Expression,
) -> Vec<PerformedNote<'a>> {
    let later = (expression.tied_figures.iter())
        .map(|tied| (note.written.start + tied.after, tied.ornament, &tied.tremolo));
    let mut figures =
        iter::once((note.start, expression.ornament, &expression.tremolo)).chain(later).peekable();
    let mut notes = Vec::new();
    while let Some((start, ornament, tremolo)) = figures.next() {
        let start = start.max(note.start);
        let end = figures.peek().map_or(note.end(), |&(next, ..)| next.min(note.end()));
        let part = PerformedNote { start, duration: end - start, ..note };
        match tremolo {
            _ if end <= start => {}
            Some(tremolo) => add_strokes(part, tremolo, &mut notes),
            None => add_ornamented(part, ornament, &mut notes),
        }
    }
    notes
}

fn add_strokes<'a>(note: PerformedNote<'a>, tremolo: &Tremolo, notes: &mut Vec<PerformedNote<'a>>) {
    let stroke = tremolo.stroke.max(note.duration.part(1, MOST_STROKES));
    let own = slice::from_ref(&note.pitch);
    let turns = [own, tremolo.alternates_with.as_deref().unwrap_or(own)].into_iter().cycle();
    let turns = turns.skip(tremolo.starts_with_other.into());
    let starts = (0..MOST_STROKES).map(|index| note.start + stroke.part(index, 1));
    for (start, pitches) in starts.take_while(|&start| start < note.end()).zip(turns) {
        let duration = stroke.min(note.end() - start);
        notes.extend(pitches.iter().map(|&pitch| PerformedNote { start, duration, pitch, ..note }));
    }
}

/// The last of any earlier `notes` is tied to this one.
fn add_ornamented<'a>(
    note: PerformedNote<'a>,
    ornament: Option<Ornament>,
    notes: &mut Vec<PerformedNote<'a>>,
) {
    let is_tied = notes.last().is_some_and(|last| last.pitch == note.pitch);
    let onsets = match ornament {
        Some(ornament) => ornament::onsets(note.pitch, note.duration, ornament, is_tied),
        None => vec![(Beats::ZERO, note.pitch)],
    };
    let ends = onsets.iter().skip(1).map(|&(after, _)| after).chain([note.duration]);
    for (&(after, pitch), end) in onsets.iter().zip(ends) {
        let pitch = if pitch.key().is_some() { pitch } else { note.pitch };
        let (start, duration) = (note.start + after, end - after);
        match notes.last_mut() {
            Some(held) if after == Beats::ZERO && held.pitch == pitch => held.duration += duration,
            _ => notes.push(PerformedNote { start, duration, pitch, ..note }),
        }
    }
}
