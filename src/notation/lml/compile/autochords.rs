//! The track that plays the chord symbols: when each sounds, and how low it must keep.

use std::iter::Peekable;
use std::slice;

use super::meters::Grid;
use super::pattern::{self, Passage};
use super::too_many_notes;
use crate::notation::lml::Options;
use crate::score::{Beats, ChordSymbol, Diagnostics, Note, Score, Track, limits};
use crate::theory::{Chord, Letter, Pitch, Velocity};

/// The types that LML plays. Others stay silent, as they do wherever else the text is read.
const KINDS: [&str; 17] = [
    "", "M", "m", "dim", "dim7", "dimM7", "aug", "augM7", "M6", "m6", "M7", "7", "m7", "m7b5",
    "mM7", "Q", "Qb4",
];
/// The ceiling under a high melody, or none: F above middle C.
const HIGHEST_CEILING: usize = 65;
const VELOCITY: i32 = 72;

/// The chord that a symbol such as `Bbm7` names.
pub(super) fn chord(name: &str) -> Option<Chord> {
    let mut characters = name.chars();
    let root = Letter::from_char(characters.next()?)?;
    let rest = characters.as_str();
    let (accidental, kind) = rest.strip_prefix('b').map_or((0, rest), |kind| (-1, kind));
    Chord::new(root, accidental, kind).filter(|_| KINDS.contains(&kind))
}

/// The score's notes are sorted, and its chord symbols still in the order of the text.
pub(super) fn add(
    score: &mut Score,
    grid: &Grid,
    options: &Options,
    diagnostics: &mut Diagnostics,
) {
    let (track, velocity) = (score.tracks.len(), Velocity::clamped(VELOCITY));
    let mut melody = Melody::new(&score.notes);
    let mut notes = Vec::new();
    for passage in passages(&score.chord_symbols, grid, diagnostics) {
        let ceiling = melody.lowest_during(&passage) - i32::from(options.chord_spacing);
        pattern::play(&passage, ceiling, options, |start, length, number| {
            // A note that falls off the keyboard is played in its lowest octave.
            let pitch = Pitch::from_midi(number.max(number.rem_euclid(12)).into());
            notes.push(Note::new(start, length, pitch, velocity, track, passage.span));
        });
        if score.notes.len() + notes.len() > limits::NOTES {
            notes.truncate(limits::NOTES.saturating_sub(score.notes.len()));
            diagnostics.push(too_many_notes(passage.span));
            break;
        }
    }
    if let Some(end) = notes.iter().map(Note::end).max() {
        score.length = score.length.max(end);
        score.notes.append(&mut notes);
        let name = "Autochords".to_owned();
        score.tracks.push(Track { name, accompaniment: true, clefs: Vec::new() });
    }
}

/// The chords that sound, in order of time. Each lasts until its bar ends or the next in the text
/// starts, so none overlap.
fn passages(symbols: &[ChordSymbol], grid: &Grid, diagnostics: &mut Diagnostics) -> Vec<Passage> {
    let mut passages: Vec<Passage> = Vec::new();
    for &ChordSymbol { at: start, ref text, span } in symbols.iter().rev() {
        let Some(chord) = chord(text) else {
            let help = format!("write A to G, `b` for a flat, then one of{}", KINDS.join(" "));
            diagnostics.warn(span, "LML has no such chord, so it is silent", help);
            continue;
        };
        let bar = grid.bar_at(start);
        let end = passages.last().map_or(bar.end, |next| next.start.min(bar.end));
        if start < end {
            passages.push(Passage { chord, start, end, bar_length: bar.meter.bar(), span });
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
    fn lowest_during(&mut self, passage: &Passage) -> i32 {
        while let Some(note) = self.to_come.next_if(|note| note.start < passage.end) {
            if let Some(end) = note.pitch.key().and_then(|key| self.ends.get_mut(usize::from(key)))
            {
                *end = note.end().max(*end);
            }
        }
        self.ends.iter().position(|&end| end > passage.start).unwrap_or(HIGHEST_CEILING) as i32
    }
}
