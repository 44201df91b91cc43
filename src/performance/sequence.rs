//! Performed notes and controls as one ordered list of messages.

use midly::MidiMessage;

use super::channels::Channels;
use super::message::controller::SUSTAIN;
use super::overlap::Overlapping;
use super::{Event, Message, tuning};
use crate::score::{Beats, Control, ControlKind, Note, Score, limits};
use crate::theory::Channel;

const MOST_EVENTS_WITH_GLIDES: usize = 2 * limits::NOTES;

/// `notes` are in order of time.
pub(super) fn events(
    score: &Score,
    channels: Channels,
    notes: &[Note],
) -> (Vec<Event>, Vec<Overlapping>) {
    let mut sequencer = Sequencer {
        lanes: std::array::from_fn(|_| Lane::default()),
        events: Vec::with_capacity(2 * notes.len()),
        overlapping: Vec::new(),
        channels,
    };
    sequencer.choose_bend_ranges(score, notes);
    notes.iter().for_each(|note| sequencer.play(note));

    // The sort keeps this order among settings at one moment, so a note's own bend comes last.
    let mut settings = sequencer.openings(score);
    settings.extend(score.controls.iter().flat_map(|control| sequencer.control(control)));
    let mut events = sequencer.events;
    events.splice(..0, settings);
    events.sort_by_key(|event| {
        let rank = match event.message.body {
            MidiMessage::NoteOff { .. } => 0,
            MidiMessage::NoteOn { .. } => 2,
            _ => 1,
        };
        (event.at, rank)
    });
    (events, sequencer.overlapping)
}

/// A pedal left down would hold its notes past the end of an exported piece.
pub(super) fn lift_pedals(events: &mut Vec<Event>, end: Beats) {
    let mut pressed = [None; Channel::COUNT];
    for event in events.iter() {
        if let MidiMessage::Controller { controller, value } = event.message.body
            && controller == SUSTAIN
        {
            pressed[event.message.channel.index()] = (value > 0).then_some(*event);
        }
    }
    let lift = |event: Event| Event {
        at: end,
        message: Message::controller(event.message.channel, SUSTAIN, 0),
        ..event
    };
    events.extend(pressed.into_iter().flatten().map(lift));
}

/// What is happening on one channel.
#[derive(Debug, Default)]
struct Lane {
    /// The track of its first note, and of its latest.
    tracks: Option<(usize, usize)>,
    /// Channels borrowed for notes that need another bend than those sounding here.
    spares: Vec<Channel>,
    /// Set if any of its notes is bent.
    bend_range: Option<u8>,
    bend: i16,
    sliding: bool,
    busy_until: Beats,
    /// Keys that may still be down.
    held: Vec<Held>,
}

#[derive(Clone, Copy, Debug)]
struct Held {
    key: u8,
    start: Beats,
    end: Beats,
    /// The index of its note-off among the events.
    note_off: usize,
    /// The note as it was meant, until it has been listed as overlapping.
    meant: Option<Overlapping>,
}

struct Sequencer {
    channels: Channels,
    lanes: [Lane; Channel::COUNT],
    events: Vec<Event>,
    overlapping: Vec<Overlapping>,
}

impl Sequencer {
    fn choose_bend_ranges(&mut self, score: &Score, notes: &[Note]) {
        for note in notes {
            if let (Some(range), Some(home)) =
                (tuning::range_needed(note), self.channels.of_note(note))
            {
                let lane = &mut self.lanes[home.index()];
                lane.bend_range = lane.bend_range.max(Some(range));
            }
        }
        for control in &score.controls {
            if let (ControlKind::BendRange(asked), Some(home)) =
                (control.kind, self.home_of(control))
            {
                let lane = &mut self.lanes[home.index()];
                lane.bend_range = lane.bend_range.map(|needed| needed.max(asked));
            }
        }
    }

    fn home_of(&self, control: &Control) -> Option<Channel> {
        control.channel.or_else(|| self.channels.home(control.track))
    }

    fn push(&mut self, at: Beats, track: usize, message: Message) {
        self.events.push(Event { at, track, message });
    }

    fn play(&mut self, note: &Note) {
        let (Some(home), Some(key)) = (self.channels.of_note(note), note.pitch.key()) else {
            return;
        };
        let channel = match self.lanes[home.index()].bend_range {
            Some(range) => self.tune(note, key, home, range),
            None => home,
        };
        let tracks = &mut self.lanes[channel.index()].tracks;
        let (first, latest) = tracks.unzip();
        *tracks = Some((first.unwrap_or(note.track), note.track));
        if self.channels.is_shared(home) && note.channel.is_none() && latest != Some(note.track) {
            let program = self.channels.program(note.track, note.start);
            self.push(note.start, note.track, Message::program(channel, program.number()));
        }
        self.strike(note, key, channel);
    }

    /// Finds a channel where the note's bend disturbs no other note, and sends the bend there.
    /// With every channel in use, the newest note is in tune and those under it move.
    fn tune(&mut self, note: &Note, key: u8, home: Channel, range: u8) -> Channel {
        let bend = tuning::bend(key, note.pitch, range);
        let slides = !note.slide().is_empty();
        let fits = |channel: &Channel| {
            let lane = &self.lanes[channel.index()];
            lane.busy_until <= note.start || lane.bend == bend && !lane.sliding && !slides
        };
        let own =
            [home].into_iter().chain(self.lanes[home.index()].spares.iter().copied()).find(fits);
        let borrow = || {
            let spare = self.channels.free.pop()?;
            self.lanes[home.index()].spares.push(spare);
            self.lanes[spare.index()].bend_range = Some(range);
            Some(spare)
        };
        let channel = own.or_else(borrow).unwrap_or(home);

        let lane = &mut self.lanes[channel.index()];
        let is_set = lane.bend == bend && !lane.sliding && lane.tracks.is_some();
        (lane.bend, lane.sliding) = (bend, slides);
        lane.busy_until = lane.busy_until.max(note.end());
        if !is_set {
            self.push(note.start, note.track, Message::bend(channel, bend));
        }
        for (at, pitch) in
            tuning::path(note, MOST_EVENTS_WITH_GLIDES.saturating_sub(self.events.len()))
        {
            self.push(at, note.track, Message::bend(channel, tuning::bend(key, pitch, range)));
        }
        channel
    }

    /// A key has one state, so a note on a key that is down strikes it again and keeps it down
    /// until both are over. Notes that start together are struck once.
    fn strike(&mut self, note: &Note, key: u8, channel: Channel) {
        let held = &mut self.lanes[channel.index()].held;
        held.retain(|held| held.end > note.start);
        let under =
            held.iter().position(|held| held.key == key).map(|index| held.swap_remove(index));
        let end = note.end().max(under.map_or(Beats::ZERO, |under| under.end));
        let (start, length, track, velocity) =
            (note.start, note.duration, note.track, note.velocity);
        let mut meant = Some(Overlapping { start, length, track, channel, key, velocity });
        if let Some(under) = under {
            self.overlapping.extend(under.meant.into_iter().chain(meant.take()));
            let together = under.start == note.start;
            if let Some(note_off) = self.events.get_mut(under.note_off) {
                note_off.at = if together { end } else { note.start };
            }
            if together {
                return held.push(Held { end, meant, ..under });
            }
        }
        held.push(Held { key, start: note.start, end, note_off: self.events.len() + 1, meant });
        let release = note.expression.as_ref().and_then(|expression| expression.release);
        let release = release.map_or(Message::PLAIN_RELEASE, |velocity| velocity.get());
        self.push(note.start, note.track, Message::note_on(channel, key, note.velocity.get()));
        self.push(end, note.track, Message::note_off(channel, key, release));
    }

    /// A known instrument and bend range on every channel in use, whatever played there before.
    fn openings(&self, score: &Score) -> Vec<Event> {
        let opening = score.controls.iter().take_while(|control| control.at <= Beats::ZERO);
        let named: Vec<Channel> = (opening
            .filter(|control| matches!(control.kind, ControlKind::Program(_))))
        .flat_map(|control| self.control(control))
        .map(|event| event.message.channel)
        .collect();
        let mut events = Vec::new();
        for (channel, lane) in Channel::all().zip(&self.lanes) {
            let Some((track, _)) = lane.tracks else { continue };
            let needs_program = channel != Channel::PERCUSSION && !named.contains(&channel);
            let program = needs_program.then(|| Message::program(channel, 0));
            let range =
                lane.bend_range.into_iter().flat_map(|range| Message::bend_range(channel, range));
            let messages = program.into_iter().chain(range);
            events.extend(messages.map(|message| Event { at: Beats::ZERO, track, message }));
        }
        events
    }

    /// The control on its channel, and on those borrowed for it.
    fn control(&self, control: &Control) -> Vec<Event> {
        let Some(home) = self.home_of(control) else { return Vec::new() };
        let lane = &self.lanes[home.index()];
        let mut messages = Vec::new();
        for &channel in [home].iter().chain(&lane.spares) {
            match control.kind {
                ControlKind::Program(program) => {
                    messages.push(Message::program(channel, program.number()))
                }
                ControlKind::Controller { number, value } => {
                    messages.push(Message::controller(channel, number, value));
                }
                ControlKind::Bend(amount) => messages.push(Message::bend(channel, amount)),
                // A channel with tuned notes has one range throughout, sent at the start.
                ControlKind::BendRange(_) if lane.bend_range.is_some() => {}
                ControlKind::BendRange(range) => {
                    messages.extend(Message::bend_range(channel, range))
                }
                ControlKind::ChannelPressure(amount) => {
                    messages.push(Message::pressure(channel, amount))
                }
                ControlKind::KeyPressure(pitch, amount) => {
                    messages
                        .extend(pitch.key().map(|key| Message::key_pressure(channel, key, amount)));
                }
            }
        }
        let (at, track) = (control.at.max(Beats::ZERO), control.track);
        messages.into_iter().map(|message| Event { at, track, message }).collect()
    }
}
