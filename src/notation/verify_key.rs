//! Proving that a transposed text plays the same music in the new key.

use std::collections::{HashMap, HashSet};

use super::rewrite::KeyChange;
use crate::score::{ChordSymbol, Control, ControlKind, Engraving, Note, Score, Span};
use crate::theory::{Chord, ChordTypes, Pitch};

/// Whether `new` is `old` with the change made, and no other.
pub(super) fn is_moved(
    old: &Score,
    new: &Score,
    change: KeyChange,
    companions: &HashSet<Span>,
) -> bool {
    let shift = |note: &Note| {
        let is_covered = change.passage.is_none()
            || companions.contains(&note.span)
            || change.covers(note.span) && !old.is_accompaniment(note);
        if is_covered && !old.is_unpitched(note) { change.interval.semitones } else { 0 }
    };
    let (wanted, found) = (sounds(old, shift), sounds(new, |_| 0));
    let symbols = |score: &Score| Vec::from_iter(score.chord_symbols.iter().map(|it| it.at));
    wanted.len() == found.len()
        && wanted.iter().zip(&found).all(|(wanted, found)| wanted.is_like(found))
        && (&old.title, &old.metadata, old.length) == (&new.title, &new.metadata, new.length)
        && (&old.tempos, &old.holds, &old.meters) == (&new.tempos, &new.holds, &new.meters)
        && (&old.measures, &old.lyrics, &old.markers) == (&new.measures, &new.lyrics, &new.markers)
        && symbols(old) == symbols(new)
        && settings(old).eq(settings(new))
}

/// The controls that name no pitch.
fn settings(score: &Score) -> impl Iterator<Item = &Control> {
    score.controls.iter().filter(|it| !matches!(it.kind, ControlKind::KeyPressure(..)))
}

/// A note, to be heard so much higher than it is.
struct ShiftedNote<'a> {
    note: &'a Note,
    semitones: f64,
}

/// Every note, in an order that owes nothing to the text.
///
/// An accompanist chooses its own octave, so its notes are all put into one. One that keeps under
/// the melody also chooses between root and fifth, so its notes stand for the root.
fn sounds(score: &Score, shift: impl Fn(&Note) -> i32) -> Vec<ShiftedNote<'_>> {
    let root =
        |it: &ChordSymbol| Some((it.span, Chord::of_symbol(&it.text, &ChordTypes::new())?.root));
    let roots: HashMap<Span, i32> = score.chord_symbols.iter().filter_map(root).collect();
    let in_time = score.notes.iter().map(|note| (note, roots.get(&note.span)));
    let notes = in_time.chain(score.extra_notes.iter().map(|note| (note, None)));
    let mut sounds = Vec::from_iter(notes.map(|(note, root)| {
        let (own, mut semitones) = (note.pitch.midi(), f64::from(shift(note)));
        if score.is_accompaniment(note) && !score.is_unpitched(note) {
            semitones = (root.map_or(own, |&root| root.into()) + semitones).rem_euclid(12.0) - own;
        }
        ShiftedNote { note, semitones }
    }));
    let place = |it: &ShiftedNote<'_>| (it.note.start, it.note.track, it.note.duration);
    let pitch = |it: &ShiftedNote<'_>| it.note.pitch.midi() + it.semitones;
    sounds.sort_by(|a, b| place(a).cmp(&place(b)).then_with(|| pitch(a).total_cmp(&pitch(b))));
    sounds
}

impl ShiftedNote<'_> {
    fn is_like(&self, other: &Self) -> bool {
        const LARGEST_PITCH_ERROR: f64 = 1e-3;
        let ((note, pitches), (other, others)) = (self.taken_apart(), other.taken_apart());
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() < LARGEST_PITCH_ERROR;
        note == other && pitches.iter().zip(&others).all(is_near)
    }

    /// The note without its pitches and its spelling, and the pitches.
    fn taken_apart(&self) -> (Note, Vec<f64>) {
        let (span, engraving) = (Span::default(), Engraving::default());
        let (mut note, mut pitches) = (Note { span, engraving, ..self.note.clone() }, Vec::new());
        note.for_each_pitch(|pitch| {
            pitches.push(std::mem::replace(pitch, Pitch::from_midi(0.0)).midi() + self.semitones);
        });
        if note.expression.is_some() {
            note.expression_mut().label = None;
        }
        (note, pitches)
    }
}
