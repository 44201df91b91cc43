//! A score as timed MIDI messages, by the same rules for every notation.

mod arrangement;
mod channels;
mod message;
mod midi_file;
mod midi_import;
mod overlap;
mod realise;
mod sequence;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod tuning;

pub(crate) use arrangement::Arrangement;
pub(crate) use message::Message;
pub use midi_file::write_midi;
pub(crate) use midi_import::{is_midi_file, read_midi};
pub(crate) use realise::performed_notes;
pub(crate) use state::{Occasion, State};

use self::arrangement::Click;
use self::channels::Channels;
use self::overlap::Overlapping;

use crate::score::{Beats, Measure, Note, Score, Seconds, TempoMap};
use crate::theory::Channel;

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
    /// The bars, if the metronome counts them.
    counted: Vec<Measure>,
    overlapping: Vec<Overlapping>,
}

impl Performance {
    pub fn of(score: &Score) -> Self {
        Self::arranged(score, &Arrangement::default())
    }

    pub fn arranged(score: &Score, arrangement: &Arrangement) -> Self {
        let mut notes = performed_notes(score);
        let length = notes.iter().map(Note::end).fold(score.length, Beats::max);
        if *arrangement != Arrangement::default() {
            arrangement.apply(score, notes.to_mut());
        }
        let (mut events, overlapping) = sequence::events(score, Channels::assign(score), &notes);
        let length = events.last().map_or(length, |last| last.at.max(length));
        sequence::lift_pedals(&mut events, length);
        let counted = if arrangement.metronome { score.measures.clone() } else { Vec::new() };
        Self {
            events,
            tempo: TempoMap::new(&score.tempos, &score.holds),
            length,
            counted,
            overlapping,
        }
    }

    /// Notes that start together, held down on their own channels and instruments.
    pub fn audition(score: &Score, notes: &[&Note], arrangement: &Arrangement) -> State {
        let mut plain: Vec<Note> =
            notes.iter().map(|&note| Note { expression: None, ..note.clone() }).collect();
        plain.iter_mut().for_each(|note| arrangement.transpose(note));
        let start = notes.first().map(|note| note.start).unwrap_or_default();
        let (events, _) = sequence::events(score, Channels::assign(score), &plain);
        let mut state = State::default();
        events
            .iter()
            .take_while(|event| event.at <= start)
            .for_each(|event| state.observe(event.message));
        state
    }

    /// The metronome's clicks before a start at `start`: none if it is off.
    pub fn count_in(&self, start: Beats) -> Vec<Click> {
        let bar = self.counted.iter().rfind(|bar| bar.start <= start);
        bar.map(|bar| arrangement::count_in(bar, start)).unwrap_or_default()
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
