//! A score's controls as messages, on each channel that must hear them.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::message::controller::SUSTAIN;
use super::routing::Routing;
use super::{Event, Message};
use crate::score::{Beats, Control, ControlKind, Score};
use crate::theory::Channel;

#[derive(Debug)]
pub(super) struct Controls<'a> {
    /// In order of time.
    list: Cow<'a, [Control]>,
    next: usize,
    /// Empty only when the list is used up.
    ready: VecDeque<Event>,
    /// The track that has the sustain pedal down on each channel.
    pedals: [Option<usize>; Channel::COUNT],
}

impl<'a> Controls<'a> {
    /// They open with a known instrument and bend range on every channel in use, whatever played
    /// there before.
    pub fn new(score: &'a Score, routing: &Routing) -> Self {
        let mut list = Cow::from(&score.controls);
        if !list.is_sorted_by_key(|control| control.at) {
            list.to_mut().sort_by_key(|control| control.at);
        }
        let mut has_program = [false; Channel::COUNT];
        for control in list.iter().take_while(|control| control.at <= Beats::ZERO) {
            if let ControlKind::Program(_) = control.kind {
                routing
                    .channels_for(control)
                    .for_each(|channel| has_program[channel.index()] = true);
            }
        }
        let mut ready = VecDeque::new();
        for channel in Channel::all() {
            let setup = routing.setup(channel);
            let Some(track) = setup.first_track else { continue };
            let opening = |message| Event { at: Beats::ZERO, track, message };
            if channel != Channel::PERCUSSION && !has_program[channel.index()] {
                ready.push_back(opening(Message::program(channel, 0)));
            }
            if let Some(range) = setup.bend_range {
                ready.extend(Message::bend_range(channel, range).map(opening));
            }
        }
        let mut controls = Self { list, next: 0, ready, pedals: [None; Channel::COUNT] };
        controls.refill(routing);
        controls
    }

    #[inline]
    pub fn next_time(&self) -> Option<Beats> {
        self.ready.front().map(|event| event.at)
    }

    pub fn pop(&mut self, routing: &Routing) -> Option<Event> {
        let event = self.ready.pop_front();
        self.refill(routing);
        event
    }

    /// A pedal left down would hold its notes past the end of an exported piece.
    pub fn lift_a_pedal(&mut self, at: Beats) -> Option<Event> {
        Channel::all().zip(&mut self.pedals).find_map(|(channel, pedal)| {
            Some(Event {
                at,
                track: pedal.take()?,
                message: Message::controller(channel, SUSTAIN, 0),
            })
        })
    }

    fn refill(&mut self, routing: &Routing) {
        while self.ready.is_empty()
            && let Some(&control) = self.list.get(self.next)
        {
            self.next += 1;
            for channel in routing.channels_for(&control) {
                self.send(control, channel, routing);
            }
        }
    }

    fn send(&mut self, control: Control, channel: Channel, routing: &Routing) {
        let (at, track) = (control.at.max(Beats::ZERO), control.track);
        let mut send = |message| self.ready.push_back(Event { at, track, message });
        match control.kind {
            ControlKind::Program(program) => send(Message::program(channel, program.number())),
            ControlKind::Controller { number, value } => {
                if number == SUSTAIN {
                    self.pedals[channel.index()] = (value > 0).then_some(track);
                }
                send(Message::controller(channel, number, value));
            }
            ControlKind::Bend(amount) => send(Message::bend(channel, amount)),
            // A channel with tuned notes has one range throughout, sent at the start.
            ControlKind::BendRange(_) if routing.setup(channel).bend_range.is_some() => {}
            ControlKind::BendRange(range) => {
                Message::bend_range(channel, range).into_iter().for_each(send);
            }
            ControlKind::ChannelPressure(amount) => send(Message::pressure(channel, amount)),
            ControlKind::KeyPressure(pitch, amount) => {
                if let Some(key) = pitch.key() {
                    send(Message::key_pressure(channel, key, amount));
                }
            }
        }
    }
}
