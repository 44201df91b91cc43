//! Performed notes and controls, merged into one stream of messages.

use super::held_keys::HeldKeys;
use super::note::PerformedNote;
use super::overlap::KeyedNote;
use super::routing::Routing;
use super::settings::PendingSettings;
use super::tuning::{self, Tuner};
use super::{Event, Message};
use crate::score::{Beats, Score, limits};
use crate::theory::{Channel, Velocity};

const MOST_EVENTS_WITH_GLIDES: usize = 2 * limits::NOTES;

/// What is known of a performance once it is over.
#[derive(Debug)]
pub(super) struct StreamEnd {
    pub length: Beats,
    /// The notes that shared a key with another.
    pub overlapping: Vec<KeyedNote>,
}

/// Gives `send` each event in turn. At one moment the order is: note-offs, controls, the settings
/// that notes need, and note-ons.
///
/// `notes` are in order of time, and the performance lasts at least until `length`.
pub(super) fn perform<'a>(
    score: &Score,
    mut notes: impl Iterator<Item = PerformedNote<'a>> + Clone,
    length: Beats,
    send: impl FnMut(Event),
) -> StreamEnd {
    let routing = Routing::new(score, notes.clone());
    let mut stream = EventStream {
        send,
        routing: &routing,
        now: Beats::ZERO,
        held: HeldKeys::default(),
        settings: PendingSettings::new(score, &routing),
        tuner: Tuner::new(routing.channels.free.clone()),
        latest_tracks: [None; Channel::COUNT],
    };
    let mut upcoming = notes.next();
    while let Some(note) = upcoming {
        upcoming = notes.next();
        stream.play(note, upcoming.as_ref().map(|next| next.start));
    }
    stream.finish(length)
}

/// It holds only the events that the notes so far have yet to send.
struct EventStream<'a, Sink> {
    send: Sink,
    routing: &'a Routing,
    /// The start of the latest note.
    now: Beats,
    held: HeldKeys,
    settings: PendingSettings<'a>,
    tuner: Tuner,
    /// The track of the latest note on each channel that tracks share.
    latest_tracks: [Option<usize>; Channel::COUNT],
}

impl<Sink: FnMut(Event)> EventStream<'_, Sink> {
    #[inline(always)]
    fn play(&mut self, note: PerformedNote<'_>, next_start: Option<Beats>) {
        // Transposition can take a note off the keyboard.
        let Some(key) = note.pitch.key() else { return };
        let PerformedNote { start, duration: length, velocity, written, .. } = note;
        // A note can move a note-off to its own start, so a moment waits for all its notes.
        if start != self.now && !self.held.is_empty() {
            self.send_until(self.now);
        }
        self.now = start;
        let (track, own) = (written.track, self.routing.channels.of_note(written));
        let channel = match self.routing.setup(own).bend_range {
            Some(range) => self.tune(note, key, own, range),
            None => own,
        };
        if self.routing.channels.is_shared(own) {
            self.take_over(channel, track, written.channel.is_none());
        }
        let release = note.expression().and_then(|expression| expression.release);
        let release = release.map_or(Message::PLAIN_RELEASE, Velocity::get);
        let end = note.end();
        // A note of a single line meets no other, so nothing can change its messages.
        if next_start.is_some_and(|next| start < end && end <= next) && self.held.are_up_by(start) {
            self.send_until(start);
            (self.send)(Event {
                at: start,
                track,
                message: Message::note_on(channel, key, velocity.get()),
            });
            self.settings.send_while(|at| at < end, &mut self.send);
            (self.send)(Event {
                at: end,
                track,
                message: Message::note_off(channel, key, release),
            });
            self.held.count_press();
        } else {
            self.held.press(KeyedNote { start, length, track, channel, key, velocity }, release);
        }
    }

    fn finish(mut self, length: Beats) -> StreamEnd {
        self.send_until(self.now);
        let length = length.max(self.held.last_release().unwrap_or_default());
        self.send_until(length);
        let length = self.settings.finish(length, self.send);
        StreamEnd { length, overlapping: self.held.overlapping }
    }

    // Inlined down to the sink, which then knows the kind of each message without looking.
    #[inline(always)]
    fn send_until(&mut self, time: Beats) {
        let Self { held, settings, send, .. } = self;
        if held.is_empty() {
            return settings.send_while(|at| at <= time, send);
        }
        held.release(
            time,
            #[inline(always)]
            |note_off| {
                settings.send_while(|at| at < note_off.at, send);
                send(note_off);
            },
        );
        settings.send_while(|at| at <= time, send);
        held.strike(send);
    }

    /// Gives the note a channel, and queues its bends there.
    #[inline(never)]
    fn tune(&mut self, note: PerformedNote<'_>, key: u8, own: Channel, range: u8) -> Channel {
        let (track, bend) = (note.written.track, tuning::bend(key, note.pitch, range));
        let (channel, must_move) = self.tuner.place(&note, own, bend);
        if must_move {
            self.settings.add(note.start, track, Message::bend(channel, bend));
        }
        let events = 2 * self.held.presses() + self.settings.added();
        for (at, pitch) in tuning::path(&note, MOST_EVENTS_WITH_GLIDES.saturating_sub(events)) {
            self.settings.add(at, track, Message::bend(channel, tuning::bend(key, pitch, range)));
        }
        channel
    }

    /// A track that was put on a shared channel brings its instrument whenever it follows another.
    fn take_over(&mut self, channel: Channel, track: usize, was_put_there: bool) {
        if self.latest_tracks[channel.index()].replace(track) != Some(track) && was_put_there {
            let program = self.routing.channels.program(track, self.now);
            self.settings.add(self.now, track, Message::program(channel, program.number()));
        }
    }
}
