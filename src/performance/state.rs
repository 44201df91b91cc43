//! What a run of messages leaves behind on an instrument, and how to get from one such state to
//! another.

use std::collections::BTreeMap;

use midly::MidiMessage;

use super::Message;
use super::message::controller::{
    DATA_COARSE, DATA_FINE, FIRST_MODE, NRPN_COARSE, NRPN_FINE, RPN_COARSE, RPN_FINE, SOSTENUTO,
    SUSTAIN,
};
use crate::theory::Channel;

#[derive(Clone, Debug, Default)]
pub(crate) struct State([ChannelState; Channel::COUNT]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// Playing starts. Every setting is sent: the instrument may have been reset or replaced.
    Start,
    /// Playing goes on, so only the differences are sent.
    Swap,
    /// Like a start, but drums are struck too.
    Audition,
}

#[derive(Clone, Debug, Default)]
struct ChannelState {
    /// Keys that are down, and their velocities.
    keys: BTreeMap<u8, u8>,
    has_played: bool,
    settings: BTreeMap<Property, i16>,
    selected: Option<ParameterNumber>,
}

/// In the order of sending: a bank comes before its program, a bend range before the bend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Property {
    Controller(u8),
    Program,
    /// With the data-entry controller that sets it.
    Parameter(ParameterNumber, u8),
    Bend,
    Pressure,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct ParameterNumber {
    registered: bool,
    coarse: u8,
    fine: u8,
}

impl Property {
    /// The value on a General MIDI instrument just switched on, where there is a standard one.
    fn initial(self) -> Option<i16> {
        Some(match self {
            Self::Controller(7) => 100,
            Self::Controller(8 | 10 | 70..=79) => 64,
            Self::Controller(11) => 127,
            Self::Controller(91) => 40,
            Self::Parameter(ParameterNumber { registered: false, .. }, _) => return None,
            Self::Parameter(ParameterNumber { coarse: 0, fine: 0, .. }, DATA_COARSE) => 2,
            Self::Parameter(ParameterNumber { coarse: 0, fine: 1 | 2, .. }, DATA_COARSE) => 64,
            _ => 0,
        })
    }

    fn messages(self, channel: Channel, value: i16) -> Vec<Message> {
        let byte = value as u8;
        match self {
            Self::Controller(number) => vec![Message::controller(channel, number, byte)],
            Self::Program => vec![Message::program(channel, byte)],
            Self::Parameter(parameter, entry) => {
                let mut messages = parameter.selection(channel).to_vec();
                messages.push(Message::controller(channel, entry, byte));
                messages
            }
            Self::Bend => vec![Message::bend(channel, value)],
            Self::Pressure => vec![Message::pressure(channel, byte)],
        }
    }
}

impl ParameterNumber {
    fn selection(self, channel: Channel) -> [Message; 2] {
        let (coarse, fine) =
            if self.registered { (RPN_COARSE, RPN_FINE) } else { (NRPN_COARSE, NRPN_FINE) };
        [
            Message::controller(channel, coarse, self.coarse),
            Message::controller(channel, fine, self.fine),
        ]
    }
}

impl ChannelState {
    fn is_down(&self, pedal: u8) -> bool {
        self.settings.get(&Property::Controller(pedal)) > Some(&0)
    }

    fn observe_controller(&mut self, number: u8, value: u8) {
        match number {
            NRPN_FINE..=RPN_COARSE => {
                let parameter = self.selected.get_or_insert_default();
                parameter.registered = number >= RPN_FINE;
                let is_coarse = matches!(number, RPN_COARSE | NRPN_COARSE);
                *(if is_coarse { &mut parameter.coarse } else { &mut parameter.fine }) = value;
            }
            DATA_COARSE | DATA_FINE => {
                let setting = self.selected.map(|parameter| Property::Parameter(parameter, number));
                self.settings.extend(setting.map(|setting| (setting, value.into())));
            }
            FIRST_MODE.. => {}
            _ => {
                self.settings.insert(Property::Controller(number), value.into());
            }
        }
    }
}

impl State {
    pub fn observe(&mut self, message: Message) {
        let state = &mut self.0[message.channel.index()];
        let (setting, value) = match message.body {
            MidiMessage::NoteOn { key, vel } => {
                state.has_played = true;
                state.keys.insert(key.into(), vel.into());
                return;
            }
            MidiMessage::NoteOff { key, .. } => {
                state.keys.remove(&key.into());
                return;
            }
            MidiMessage::Aftertouch { .. } => return,
            MidiMessage::Controller { controller, value } => {
                return state.observe_controller(controller.into(), value.into());
            }
            MidiMessage::ProgramChange { program } => (Property::Program, program.as_int().into()),
            MidiMessage::ChannelAftertouch { vel } => (Property::Pressure, vel.as_int().into()),
            MidiMessage::PitchBend { bend } => (Property::Bend, bend.as_int()),
        };
        state.settings.insert(setting, value);
    }

    /// Whether any key or pedal is down.
    pub fn is_sounding(&self) -> bool {
        self.0.iter().any(|state| {
            !state.keys.is_empty() || state.is_down(SUSTAIN) || state.is_down(SOSTENUTO)
        })
    }

    /// A note-off for each key that is down, since some hardware ignores all-notes-off.
    pub fn releases(&self) -> Vec<Message> {
        let keys = Channel::all()
            .zip(&self.0)
            .flat_map(|(channel, state)| state.keys.keys().map(move |&key| (channel, key)));
        keys.map(|(channel, key)| Message::note_off(channel, key, Message::PLAIN_RELEASE)).collect()
    }

    /// The releases, and the pedals lifted.
    pub fn silence(&self) -> Vec<Message> {
        let mut messages = self.releases();
        for (channel, state) in Channel::all().zip(&self.0) {
            if state.has_played || state.is_down(SUSTAIN) {
                messages.push(Message::controller(channel, SUSTAIN, 0));
            }
            if state.is_down(SOSTENUTO) {
                messages.push(Message::controller(channel, SOSTENUTO, 0));
            }
        }
        messages
    }

    /// The messages that turn this state into `target`. Drums in mid-ring are not struck again.
    pub fn transition(&self, target: &Self, occasion: Occasion) -> Vec<Message> {
        let mut messages = Vec::new();
        for ((channel, now), wanted) in Channel::all().zip(&self.0).zip(&target.0) {
            let released = now.keys.keys().filter(|key| !wanted.keys.contains_key(key));
            messages.extend(
                released.map(|&key| Message::note_off(channel, key, Message::PLAIN_RELEASE)),
            );

            let stale = now.settings.iter().filter_map(|(&setting, &value)| {
                Some((setting, setting.initial().filter(|&initial| initial != value)?))
            });
            let mut settings: BTreeMap<Property, i16> = stale.collect();
            settings.extend(&wanted.settings);
            settings.retain(|setting, value| {
                occasion != Occasion::Swap || now.settings.get(setting) != Some(value)
            });
            let sets_parameter =
                settings.keys().any(|setting| matches!(setting, Property::Parameter(..)));
            for (setting, value) in settings {
                messages.extend(setting.messages(channel, value));
            }
            if let Some(parameter) =
                wanted.selected.filter(|_| sets_parameter || now.selected != wanted.selected)
            {
                messages.extend(parameter.selection(channel));
            }

            if channel != Channel::PERCUSSION || occasion == Occasion::Audition {
                let struck = wanted.keys.iter().filter(|(key, _)| !now.keys.contains_key(key));
                messages.extend(
                    struck.map(|(&key, &velocity)| Message::note_on(channel, key, velocity)),
                );
            }
        }
        messages
    }
}
