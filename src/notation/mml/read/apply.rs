//! `Apply`: the pitches of a phrase in the rhythm of a pattern.

use super::context::NoteContext;
use super::effector::Pattern;
use super::event::{EventKind, Extent, PhraseEvent, PlayedTone, ToneOrigin};
use super::failure::{Fallible, fail};
use super::interpreter::Interpreter;
use crate::notation::mml::limits;
use crate::score::{Beats, Span};

impl Interpreter {
    /// The pattern is run in `context`. A note's accent is what it has above `plain_velocity`.
    pub(super) fn apply_pattern(
        &mut self,
        pattern: &Pattern,
        first: usize,
        context: &NoteContext,
        plain_velocity: f64,
        span: Span,
    ) -> Fallible<Extent> {
        let (phrase, _) = self.take_notes_and_others(first);
        let wanted = chords(&phrase).count();
        let (models, others) =
            self.in_effector(|this| this.unrolled(pattern, wanted, context, span))?;
        let found = chords(&models).count();
        if found < wanted {
            let message = format!("the pattern has {found} notes or chords for the {wanted} here");
            return fail(span, message, "lengthen it, or repeat it with `@@`");
        }

        let mut notes = Vec::with_capacity(phrase.len());
        for (chord, model) in chords(&phrase).zip(chords(&models)) {
            // They are matched from the last note, and the model's first serves those left over.
            let matched =
                |index: usize| model.get((model.len() + index).saturating_sub(chord.len()));
            let pairs = chord.iter().enumerate();
            notes.extend(
                pairs.filter_map(|(index, note)| shaped(note, matched(index)?, plain_velocity)),
            );
        }
        let length = notes.last().map_or(Beats::ZERO, |last| next_change(&models, last.at));
        let settings = others.into_iter().filter(|event| event.at < length);
        settings.chain(notes).try_for_each(|event| self.emit(event))?;
        Ok(Extent::of(length))
    }

    /// The notes and other events of a pattern. An endless one has more than `wanted` chords.
    fn unrolled(
        &mut self,
        pattern: &Pattern,
        wanted: usize,
        context: &NoteContext,
        span: Span,
    ) -> Fallible<(Vec<PhraseEvent>, Vec<PhraseEvent>)> {
        let (first, mut room) = (self.events.len(), Beats::whole(16));
        loop {
            let can_grow = match pattern {
                Pattern::Stored(phrase) => self.append(phrase, span, Beats::ZERO).map(|_| false)?,
                Pattern::Written(statements) => {
                    let extent = self.pattern(statements, context, room)?;
                    extent.endless.is_some() && room < limits::LONGEST
                }
            };
            let (notes, others) = self.take_notes_and_others(first);
            if !can_grow || notes.is_empty() || chords(&notes).count() > wanted {
                return Ok((notes, others));
            }
            room += room;
        }
    }

    /// The notes are in order of time.
    fn take_notes_and_others(&mut self, first: usize) -> (Vec<PhraseEvent>, Vec<PhraseEvent>) {
        let events = self.events.drain(first.min(self.events.len())..);
        let (mut notes, others): (Vec<_>, _) = events.partition(|event| event.tone().is_some());
        notes.sort_by_key(|note| note.at);
        (notes, others)
    }
}

fn chords(notes: &[PhraseEvent]) -> impl Iterator<Item = &[PhraseEvent]> {
    notes.chunk_by(|left, right| left.at == right.at)
}

/// The first moment after `at` at which a note starts or ends.
fn next_change(notes: &[PhraseEvent], at: Beats) -> Beats {
    let changes = notes.iter().flat_map(|note| [note.at, note.end()]);
    changes.filter(|&change| change > at).min().unwrap_or(at)
}

fn shaped(note: &PhraseEvent, model: &PhraseEvent, plain_velocity: f64) -> Option<PhraseEvent> {
    let (tone, model_tone) = (note.tone()?, model.tone()?);
    let kind = EventKind::Note(PlayedTone {
        pitch: tone.pitch,
        velocity: model_tone.velocity + tone.velocity - plain_velocity,
        origin: ToneOrigin::Effector,
        ..*model_tone
    });
    Some(PhraseEvent { delay: model.delay + note.delay, span: note.span, kind, ..*model })
}
