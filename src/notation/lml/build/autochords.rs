//! The track that plays the chord symbols: when each sounds, and how low it must keep.

use std::iter::Peekable;
use std::slice;

use super::pattern::{self, TimedChord};
use crate::notation::lml::Options;
use crate::notation::lml::read::{CHORD_KINDS, chord};
use crate::score::{BarGrid, Beats, ChordSymbol, Diagnostic, Diagnostics, Note, ScoreBuilder};
use crate::theory::{Pitch, Velocity};

/// The ceiling under a high melody, or none: F above middle C.
const HIGHEST_CEILING: usize = 65;
const VELOCITY: i32 = 72;

/// The symbols are in the order of the text.
pub(super) fn add(
    symbols: &[ChordSymbol],
    grid: &BarGrid,
    options: &Options,
    builder: &mut ScoreBuilder,
) -> Result<(), Diagnostic> {
    let passages = passages(symbols, grid, &mut builder.diagnostics);
    let mut melody = Melody::new(if passages.is_empty() { &[] } else { builder.sorted_notes() });
    let ceilings = Vec::from_iter(passages.iter().map(|passage| melody.lowest_during(passage)));
    let (mut track, mut strokes) = (None, Vec::new());
    for (passage, ceiling) in passages.iter().zip(ceilings) {
        let ceiling = ceiling - i32::from(options.chord_spacing);
        pattern::play(passage, ceiling, options, |start, length, number| {
            strokes.push((start, length, number));
        });
        for (start, length, number) in strokes.drain(..) {
            let track = *track.get_or_insert_with(|| builder.add_track("Autochords".into(), true));
            // A note that falls off the keyboard is played in its lowest octave.
            let pitch = Pitch::from_midi(number.max(number.rem_euclid(12)).into());
            let (velocity, span) = (Velocity::clamped(VELOCITY), passage.span);
            builder.extend_to(start + length, span)?;
            builder.add_note(Note::new(start, length, pitch, velocity, track, span))?;
        }
    }
    Ok(())
}

/// The chords that sound, in order of time. Each lasts until its bar ends or the next in the text
/// starts, so none overlap.
fn passages(
    symbols: &[ChordSymbol],
    grid: &BarGrid,
    diagnostics: &mut Diagnostics,
) -> Vec<TimedChord> {
    let mut passages: Vec<TimedChord> = Vec::new();
    for &ChordSymbol { at: start, ref text, span } in symbols.iter().rev() {
        let Some(chord) = chord(text) else {
            let help =
                format!("write A to G, `b` for a flat, then one of{}", CHORD_KINDS.join(" "));
            diagnostics.warn(span, "LML has no such chord, so it is silent", help);
            continue;
        };
        let bar = grid.bar_at(start);
        let end = passages.last().map_or(bar.end(), |next| next.start.min(bar.end()));
        if start < end {
            let bar_length = bar.meter.unwrap_or_default().bar();
            passages.push(TimedChord { chord, start, end, bar_length, span });
        } else {
            diagnostics.warn(
                span,
                "this chord is silent: one further on in the text starts no later",
                "write chords in the order of time, with notes, rests or `m` between them",
            );
        }
    }
    passages.reverse();
    passages
}

/// The written notes, swept once from start to end.
struct Melody<'a> {
    to_come: Peekable<slice::Iter<'a, Note>>,
    /// For each key low enough to matter, when the notes begun on it have all ended.
    ends: [Beats; HIGHEST_CEILING],
}

impl<'a> Melody<'a> {
    fn new(notes: &'a [Note]) -> Self {
        Self { to_come: notes.iter().peekable(), ends: [Beats::ZERO; HIGHEST_CEILING] }
    }

    /// The MIDI number that a chord keeps under. Passages must come in order of time.
    fn lowest_during(&mut self, passage: &TimedChord) -> i32 {
        while let Some(note) = self.to_come.next_if(|note| note.start < passage.end) {
            if let Some(end) = note.pitch.key().and_then(|key| self.ends.get_mut(usize::from(key)))
            {
                *end = note.end().max(*end);
            }
        }
        self.ends.iter().position(|&end| end > passage.start).unwrap_or(HIGHEST_CEILING) as i32
    }
}
