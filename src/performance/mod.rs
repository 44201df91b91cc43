//! A score as timed MIDI messages, by the same rules for every notation.

mod arrangement;
mod channels;
mod figure;
mod held_keys;
mod merge;
mod message;
mod metronome;
mod midi_file;
mod note;
mod ornament;
mod overlap;
mod queue;
mod realise;
mod routing;
mod settings;
mod sink;
mod state;
mod stream;
#[cfg(test)]
pub(crate) mod tests;
mod tuning;

pub(crate) use arrangement::Arrangement;
pub(crate) use message::{Event, Message};
pub use midi_file::write_midi;
pub(crate) use midi_file::{is_midi_file, read_midi};
pub(crate) use note::PerformedNote;
#[cfg(test)]
pub(crate) use realise::performed_notes;
pub(crate) use realise::realise;
pub(crate) use state::{Occasion, State};

use self::metronome::Click;
use self::stream::perform;
use crate::score::{Beats, Measure, Note, Score, Seconds, TempoMap};
use crate::theory::Channel;

/// The stream of events, collected so that playing can start anywhere in it.
#[derive(Debug, Default)]
pub(crate) struct Performance {
    /// In order of sending. At one moment: note-offs, then settings, then note-ons.
    pub events: Vec<Event>,
    /// With fermatas.
    pub tempo: TempoMap,
    pub length: Beats,
    /// The bars, if the metronome counts them.
    counted: Vec<Measure>,
}

impl Performance {
    pub fn of(score: &Score) -> Self {
        Self::arranged(score, &Arrangement::default())
    }

    pub fn arranged(score: &Score, arrangement: &Arrangement) -> Self {
        // Muting a track does not shorten the piece.
        let length = realise(score).map(|note| note.end()).fold(score.length, Beats::max);
        let mut events = Vec::with_capacity(2 * (score.notes.len() + score.extra_notes.len()));
        let end = perform(score, arrangement.notes(score), length, |event| events.push(event));
        Self {
            events,
            tempo: score.performed_tempo_map(),
            length: end.length,
            counted: arrangement.counted_bars(score).to_vec(),
        }
    }

    /// Notes that start together, held down on their own channels and instruments.
    pub fn audition(score: &Score, notes: &[&Note], arrangement: &Arrangement) -> State {
        let plain: Vec<Note> =
            notes.iter().map(|&note| Note { expression: None, ..note.clone() }).collect();
        let start = notes.first().map(|note| note.start).unwrap_or_default();
        let held = plain.iter().map(|note| arrangement.transposed(PerformedNote::as_written(note)));
        let mut state = State::default();
        perform(score, held, score.length, |event| {
            if event.at <= start {
                state.observe(event.message);
            }
        });
        state
    }

    /// The metronome's clicks before a start at `start`: none if it is off.
    pub fn count_in(&self, start: Beats) -> Vec<Click> {
        let bar = self.counted.iter().rfind(|bar| bar.start <= start);
        bar.map(|bar| metronome::count_in(bar, start)).unwrap_or_default()
    }

    pub fn duration(&self) -> Seconds {
        self.tempo.seconds_at(self.length)
    }

    pub fn time_of(&self, event: &Event) -> Seconds {
        self.tempo.seconds_at(event.at)
    }

    /// The latest moment up to `time` from which playing on gives every note that sounds at `time`.
    pub fn last_fresh_start(&self, time: Seconds) -> Seconds {
        let mut channels: [(State, Option<Seconds>); Channel::COUNT] = Default::default();
        for event in self.events.iter().take_while(|event| self.time_of(event) < time) {
            let (state, sounding_since) = &mut channels[event.message.channel.index()];
            state.observe(event.message);
            *sounding_since =
                state.is_sounding().then(|| sounding_since.unwrap_or(self.time_of(event)));
        }
        channels.iter().filter_map(|&(_, since)| since).fold(time, |a, b| if b < a { b } else { a })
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
