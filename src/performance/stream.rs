//! Performed notes and controls, merged into one stream of messages.

use super::Event;
use super::controls::Controls;
use super::overlap::KeyedNote;
use super::realise::PerformedNote;
use super::routing::Routing;
use super::sequencer::Sequencer;
use crate::score::{Beats, Score};

/// The notes' events are made about so many at a time.
const BATCH: usize = 128;

/// The events of a performance in order of sending. At one moment: note-offs, controls, the
/// settings that notes need, and note-ons.
pub(super) struct EventStream<'a, Notes> {
    notes: Notes,
    routing: Routing,
    sequencer: Sequencer,
    /// The index of the next of the sequencer's events.
    next: usize,
    controls: Controls<'a>,
    length: Beats,
}

impl<'a, Notes: Iterator<Item = PerformedNote<'a>> + Clone> EventStream<'a, Notes> {
    /// `notes` are in order of time. The performance lasts at least until `length`.
    pub fn new(score: &'a Score, notes: Notes, length: Beats) -> Self {
        let routing = Routing::new(score, notes.clone());
        let (sequencer, controls) = (Sequencer::new(&routing), Controls::new(score, &routing));
        Self { notes, routing, sequencer, next: 0, controls, length }
    }

    /// Where the performance ends, once the stream has.
    pub fn length(&self) -> Beats {
        self.length
    }

    /// The notes so far that have shared a key with another.
    pub fn overlapping(&self) -> &[KeyedNote] {
        self.sequencer.overlapping()
    }

    fn read_notes(&mut self) {
        self.sequencer.ready.clear();
        self.next = 0;
        while self.sequencer.ready.len() < BATCH {
            let Some(note) = self.notes.next() else {
                self.sequencer.finish();
                break;
            };
            self.sequencer.play(note, &self.routing);
        }
        if let Some(last) = self.sequencer.ready.last() {
            self.length = self.length.max(last.at);
        }
    }

    fn next_control(&mut self) -> Option<Event> {
        let Some(event) = self.controls.pop(&self.routing) else {
            return self.controls.lift_a_pedal(self.length);
        };
        self.length = self.length.max(event.at);
        Some(event)
    }
}

impl<'a, Notes: Iterator<Item = PerformedNote<'a>> + Clone> Iterator for EventStream<'a, Notes> {
    type Item = Event;

    #[inline]
    fn next(&mut self) -> Option<Event> {
        if self.next == self.sequencer.ready.len() {
            self.read_notes();
        }
        match self.sequencer.ready.get(self.next) {
            Some(&event) if self.controls.next_time().is_none_or(|at| precedes(&event, at)) => {
                self.next += 1;
                Some(event)
            }
            _ => self.next_control(),
        }
    }
}

#[inline]
fn precedes(event: &Event, control_time: Beats) -> bool {
    event.at < control_time || event.at == control_time && event.message.is_note_off()
}
