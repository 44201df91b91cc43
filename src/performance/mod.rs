//! A score as timed MIDI messages, by the same rules for every notation.

mod channels;
mod message;
mod midi_file;
mod realise;
mod sequence;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod tuning;

pub(crate) use message::Message;
pub use midi_file::write_midi;
pub(crate) use realise::performed_notes;
pub(crate) use state::{Resend, State};

use crate::score::{Beats, Score, Seconds, TempoMap};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub at: Beats,
    pub track: usize,
    pub message: Message,
}

#[derive(Debug, Default)]
pub(crate) struct Performance {
    /// In order of sending. At one moment: note-offs, then settings, then note-ons.
    pub events: Vec<Event>,
    /// With fermatas.
    pub tempo: TempoMap,
    pub length: Beats,
}

impl Performance {
    pub fn of(score: &Score) -> Self {
        let events = sequence::events(score, &performed_notes(score));
        let length = events.last().map_or(score.length, |last| last.at.max(score.length));
        Self { events, tempo: TempoMap::new(&score.tempos, &score.holds), length }
    }

    pub fn duration(&self) -> Seconds {
        self.tempo.seconds_at(self.length)
    }

    pub fn time_of(&self, event: &Event) -> Seconds {
        self.tempo.seconds_at(event.at)
    }

    /// The index of the first event still to send at `time`, and what those before it add up to.
    pub fn cue(&self, time: Seconds) -> (usize, State) {
        let next = self.events.partition_point(|event| {
            let due = self.time_of(event);
            due < time || due == time && event.message.is_note_off()
        });
        let mut state = State::default();
        self.events[..next].iter().for_each(|event| state.observe(event.message));
        (next, state)
    }
}
