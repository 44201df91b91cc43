//! Performed notes as messages: note-ons, note-offs, and the bends and programs that they need.

use super::held_keys::HeldKeys;
use super::overlap::KeyedNote;
use super::queue::TimeQueue;
use super::realise::PerformedNote;
use super::routing::Routing;
use super::tuning::{self, Tuner};
use super::{Event, Message};
use crate::score::{Beats, limits};
use crate::theory::{Channel, Velocity};

const MOST_EVENTS_WITH_GLIDES: usize = 2 * limits::NOTES;

/// Takes notes in order of time. A note can move a note-off to its own start, so the events of a
/// moment are ready only when a later note has come.
#[derive(Debug)]
pub(super) struct Sequencer {
    /// In order of sending.
    pub ready: Vec<Event>,
    /// The start of the latest note.
    now: Beats,
    note_ons: Vec<Event>,
    /// Bends and programs.
    settings: TimeQueue<Event>,
    held: HeldKeys,
    tuner: Tuner,
    /// The track of each channel's latest note.
    latest_tracks: [Option<usize>; Channel::COUNT],
    /// How many events it has made.
    made: usize,
}

impl Sequencer {
    pub fn new(routing: &Routing) -> Self {
        Self {
            ready: Vec::new(),
            now: Beats::ZERO,
            note_ons: Vec::new(),
            settings: TimeQueue::new(),
            held: HeldKeys::default(),
            tuner: Tuner::new(routing.channels.free.clone()),
            latest_tracks: [None; Channel::COUNT],
            made: 0,
        }
    }

    /// The notes so far that have shared a key with another.
    pub fn overlapping(&self) -> &[KeyedNote] {
        &self.held.overlapping
    }

    #[inline]
    pub fn play(&mut self, note: PerformedNote<'_>, routing: &Routing) {
        // Transposition can take a note off the keyboard.
        let Some(key) = note.pitch.key() else { return };
        let PerformedNote { start, duration: length, velocity, written, .. } = note;
        if start != self.now {
            self.end_moment();
            self.now = start;
        }
        let (track, own) = (written.track, routing.channels.of_note(written));
        let channel = match routing.setup(own).bend_range {
            Some(range) => self.tune(note, key, own, range),
            None => own,
        };
        if routing.channels.is_shared(own)
            && self.latest_tracks[channel.index()].replace(track) != Some(track)
            && written.channel.is_none()
        {
            let program = routing.channels.program(track, start);
            self.set(start, track, Message::program(channel, program.number()));
        }
        let release = note.expression().and_then(|expression| expression.release);
        let keyed = KeyedNote { start, length, track, channel, key, velocity };
        if self.held.press(keyed, release.map_or(Message::PLAIN_RELEASE, Velocity::get)) {
            let message = Message::note_on(channel, key, velocity.get());
            self.note_ons.push(Event { at: start, track, message });
            self.made += 2;
        }
    }

    /// There are no more notes, so everything is ready.
    pub fn finish(&mut self) {
        self.end_moment();
        self.send_due(|_| true);
    }

    #[inline]
    fn end_moment(&mut self) {
        let now = self.now;
        self.send_due(|at| at <= now);
        self.ready.append(&mut self.note_ons);
    }

    /// At one moment the note-offs come before the settings.
    #[inline]
    fn send_due(&mut self, is_due: impl Fn(Beats) -> bool + Copy) {
        let first = self.ready.len();
        self.held.release(is_due, &mut self.ready);
        while self.settings.next_time().is_some_and(is_due) {
            self.ready.extend(self.settings.pop());
        }
        self.ready[first..].sort_by_key(|event| event.at);
    }

    /// Gives the note a channel, and queues its bends there.
    fn tune(&mut self, note: PerformedNote<'_>, key: u8, own: Channel, range: u8) -> Channel {
        let (track, bend) = (note.written.track, tuning::bend(key, note.pitch, range));
        let (channel, must_move) = self.tuner.place(&note, own, bend);
        if must_move {
            self.set(note.start, track, Message::bend(channel, bend));
        }
        for (at, pitch) in tuning::path(&note, MOST_EVENTS_WITH_GLIDES.saturating_sub(self.made)) {
            self.set(at, track, Message::bend(channel, tuning::bend(key, pitch, range)));
        }
        channel
    }

    fn set(&mut self, at: Beats, track: usize, message: Message) {
        self.settings.push(at, Event { at, track, message });
        self.made += 1;
    }
}
