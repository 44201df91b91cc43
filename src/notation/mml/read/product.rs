//! `Product`: a pattern in place of each note.

use super::context::NoteContext;
use super::effector::{PitchMap, Product};
use super::event::{Extent, PhraseEvent, PlayedTone};
use super::failure::{Failure, Fallible};
use super::interpreter::Interpreter;
use crate::notation::mml::syntax::Statement;
use crate::score::{Beats, Span};

impl Interpreter {
    pub(super) fn product(
        &mut self,
        product: &Product,
        first: usize,
        context: &NoteContext,
        span: Span,
    ) -> Fallible<()> {
        let mut events = self.events.split_off(first.min(self.events.len())).into_iter();
        self.in_effector(|this| {
            events.try_for_each(|event| match event.tone() {
                Some(tone) => this.replace(&event, tone, product, context, span),
                None => this.emit(event),
            })
        })
    }

    /// For work that runs a pattern.
    pub(super) fn in_effector<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        /// The way to a pattern takes as much stack as so many brackets.
        const LEVELS: usize = 4;
        (self.calls, self.depth) = (self.calls + 1, self.depth + LEVELS);
        let outcome = work(self);
        (self.calls, self.depth) = (self.calls - 1, self.depth - LEVELS);
        outcome
    }

    fn replace(
        &mut self,
        note: &PhraseEvent,
        tone: &PlayedTone,
        product: &Product,
        context: &NoteContext,
        span: Span,
    ) -> Fallible<()> {
        let (first, context) = (self.events.len(), context.for_pattern(note, tone));
        let mut tail = Vec::new();
        let mut room = note.length;
        if let Some(statements) = &product.tail {
            let mut extent = self.pattern(statements, &context, note.length)?;
            if extent.length > note.length {
                extent = self.clip(first, extent, extent.length - note.length, None);
            }
            room = room - self.cut_off(extent).length;
            tail = self.events.split_off(first);
        }
        let mut extent = self.pattern(&product.pattern, &context, room)?;
        if extent.length > Beats::ZERO {
            extent = self.clip(first, extent, Beats::ZERO, Some(room));
        }
        let extent = self.cut_off(extent);
        self.events.extend(
            tail.into_iter().map(|event| PhraseEvent { at: event.at + extent.length, ..event }),
        );

        self.spend(self.events.len() - first, span)?;
        self.delay(first, note.at);
        let events = self.events_from(first);
        PitchMap::transposition(product.scale, product.scale.tone_number(tone.pitch.number))
            .apply(events);
        // The listener follows the melody, so its note is the one to light up.
        events
            .iter_mut()
            .filter(|event| event.tone().is_some())
            .for_each(|event| event.span = note.span);
        Ok(())
    }

    /// Runs a pattern with its endless repeats unrolled far enough to fill `room`. If something
    /// then shortens them, they are unrolled further.
    pub(super) fn pattern(
        &mut self,
        statements: &[Statement],
        context: &NoteContext,
        room: Beats,
    ) -> Fallible<Extent> {
        /// Enough for a pattern stretched to a 256th of its length.
        const MOST_DOUBLINGS: usize = 8;
        let (first, outer) = (self.events.len(), std::mem::replace(&mut self.horizon, room));
        let mut extent = Extent::default();
        for _ in 0..=MOST_DOUBLINGS {
            self.events.truncate(first);
            extent = self.sequence(statements, &mut NoteContext::clone(context), Beats::ZERO);
            if extent.endless.is_none() || extent.length >= room {
                break;
            }
            self.horizon = self.horizon.part(2, 1);
        }
        self.horizon = outer;
        if self.halt.is_some() { Err(Failure::Known) } else { Ok(extent) }
    }
}
