//! Performed notes and controls, merged into one stream of messages.

use std::collections::VecDeque;
use std::iter::Peekable;

use super::controls::Controls;
use super::held_keys::HeldKeys;
use super::overlap::KeyedNote;
use super::queue::TimeQueue;
use super::realise::PerformedNote;
use super::routing::Routing;
use super::tuning::{self, Tuner};
use super::{Event, Message};
use crate::score::{Beats, Score, limits};
use crate::theory::{Channel, Velocity};

const MOST_EVENTS_WITH_GLIDES: usize = 2 * limits::NOTES;

/// The events of a performance in order of sending. It holds only those that the notes read so
/// far have yet to send.
pub(super) struct EventStream<'a, Notes: Iterator> {
    notes: Peekable<Notes>,
    routing: Routing,
    tuner: Tuner,
    held: HeldKeys,
    controls: Controls<'a>,
    /// The bends and programs that notes need.
    settings: TimeQueue<Event>,
    /// Those of one moment.
    note_ons: VecDeque<Event>,
    /// The track of each channel's latest note.
    latest_tracks: [Option<usize>; Channel::COUNT],
    /// How many events the notes have made.
    made: usize,
    length: Beats,
}

/// Where an event comes from, in the order of sending at one moment.
#[derive(Clone, Copy, Debug)]
enum EventSource {
    NoteOff,
    Control,
    NoteSetting,
    NoteOn,
}

impl<'a, Notes: Iterator<Item = PerformedNote<'a>> + Clone> EventStream<'a, Notes> {
    /// `notes` are in order of time. The performance lasts at least until `length`.
    pub fn new(score: &'a Score, notes: Notes, length: Beats) -> Self {
        let routing = Routing::new(score, notes.clone());
        Self {
            notes: notes.peekable(),
            tuner: Tuner::new(routing.channels.free.clone()),
            held: HeldKeys::default(),
            controls: Controls::new(score, &routing),
            settings: TimeQueue::new(),
            note_ons: VecDeque::new(),
            latest_tracks: [None; Channel::COUNT],
            made: 0,
            length,
            routing,
        }
    }

    /// Where the performance ends, once the stream has.
    pub fn length(&self) -> Beats {
        self.length
    }

    /// The notes so far that have shared a key with another.
    pub fn overlapping(&self) -> &[KeyedNote] {
        &self.held.overlapping
    }

    /// Takes all the notes of the next moment, since they can move note-offs to that moment.
    #[inline]
    fn start_next_notes(&mut self) {
        while let Some(note) =
            self.notes.next_if(|note| self.note_ons.front().is_none_or(|on| on.at == note.start))
        {
            self.start(&note);
        }
    }

    #[inline]
    fn start(&mut self, note: &PerformedNote<'_>) {
        // Transposition can take a note off the keyboard.
        let Some(key) = note.pitch.key() else { return };
        let PerformedNote { start, duration: length, velocity, written, .. } = *note;
        let (track, own) = (written.track, self.routing.channels.of_note(written));
        let channel = match self.routing.setup(own).bend_range {
            Some(range) => self.tune(note, key, own, range),
            None => own,
        };
        let latest = self.latest_tracks[channel.index()].replace(track);
        if self.routing.channels.is_shared(own)
            && written.channel.is_none()
            && latest != Some(track)
        {
            let program = self.routing.channels.program(track, start);
            self.set(start, track, Message::program(channel, program.number()));
        }
        let release = note.expression().and_then(|expression| expression.release);
        let keyed = KeyedNote { start, length, track, channel, key, velocity };
        if self.held.press(keyed, release.map_or(Message::PLAIN_RELEASE, Velocity::get)) {
            let message = Message::note_on(channel, key, velocity.get());
            self.note_ons.push_back(Event { at: start, track, message });
            self.made += 2;
        }
    }

    /// Gives the note a channel, and queues its bends there.
    fn tune(&mut self, note: &PerformedNote<'_>, key: u8, own: Channel, range: u8) -> Channel {
        let (track, bend) = (note.written.track, tuning::bend(key, note.pitch, range));
        let (channel, must_move) = self.tuner.place(note, own, bend);
        if must_move {
            self.set(note.start, track, Message::bend(channel, bend));
        }
        for (at, pitch) in tuning::path(note, MOST_EVENTS_WITH_GLIDES.saturating_sub(self.made)) {
            self.set(at, track, Message::bend(channel, tuning::bend(key, pitch, range)));
        }
        channel
    }

    fn set(&mut self, at: Beats, track: usize, message: Message) {
        self.settings.push(at, Event { at, track, message });
        self.made += 1;
    }

    #[inline]
    fn earliest_source(&self) -> Option<(Beats, EventSource)> {
        let times = [
            (self.held.next_release(), EventSource::NoteOff),
            (self.controls.next_time(), EventSource::Control),
            (self.settings.next_time(), EventSource::NoteSetting),
            (self.note_ons.front().map(|on| on.at), EventSource::NoteOn),
        ];
        times.into_iter().filter_map(|(at, source)| Some((at?, source))).min_by_key(|&(at, _)| at)
    }
}

impl<'a, Notes: Iterator<Item = PerformedNote<'a>> + Clone> Iterator for EventStream<'a, Notes> {
    type Item = Event;

    #[inline]
    fn next(&mut self) -> Option<Event> {
        if self.note_ons.is_empty() {
            self.start_next_notes();
        }
        let Some((at, source)) = self.earliest_source() else {
            return self.controls.lift_a_pedal(self.length);
        };
        self.length = self.length.max(at);
        match source {
            EventSource::NoteOff => self.held.release(),
            EventSource::Control => self.controls.pop(&self.routing),
            EventSource::NoteSetting => self.settings.pop(),
            EventSource::NoteOn => self.note_ons.pop_front(),
        }
    }
}
