//! Which channels of an instrument play drums, and from which bank the others take their sounds.

use midly::MidiMessage;

use super::message::Message;
use super::message::controller::{BANK_COARSE, BANK_FINE};
use super::packet::Packet;
use super::sysex::{Standard, SystemCommand};
use crate::theory::Channel;

const GM2_DRUMS: u8 = 120;
const GM2_MELODY: u8 = 121;
const XG_EFFECT_KITS: u8 = 126;
const XG_DRUMS: u8 = 127;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PartModes {
    standard: Standard,
    parts: [PartMode; Channel::COUNT],
}

/// What has been chosen since the last reset.
#[derive(Clone, Copy, Debug, Default)]
struct PartMode {
    is_drums: Option<bool>,
    coarse_bank: Option<u8>,
    fine_bank: u8,
}

impl PartModes {
    pub fn is_drums(&self, channel: Channel) -> bool {
        self.parts[channel.index()].is_drums.unwrap_or(channel == Channel::PERCUSSION)
    }

    /// The bank of a melodic part, where 0 is General MIDI's own.
    pub fn variation(&self, channel: Channel) -> u8 {
        let part = self.parts[channel.index()];
        match self.standard {
            Standard::Gm | Standard::Gs => part.coarse_bank.unwrap_or(0),
            Standard::Gm2 | Standard::Xg => part.fine_bank,
        }
    }

    /// The coarse bank that a reset leaves.
    pub(super) fn initial_bank(&self, channel: Channel) -> u8 {
        match (self.standard, channel) {
            (Standard::Xg, Channel::PERCUSSION) => XG_DRUMS,
            (Standard::Gm2, Channel::PERCUSSION) => GM2_DRUMS,
            (Standard::Gm2, _) => GM2_MELODY,
            _ => 0,
        }
    }

    pub(super) fn receive(&mut self, packet: &Packet) {
        match packet {
            Packet::Channel(message) => self.observe(*message),
            Packet::System(sysex) => sysex.command().into_iter().for_each(|it| self.obey(it)),
        }
    }

    pub fn obey(&mut self, command: SystemCommand) {
        match command {
            SystemCommand::Reset(standard) => *self = Self { standard, ..Self::default() },
            SystemCommand::DrumPart(channel, is_drums) => {
                self.parts[channel.index()] =
                    PartMode { is_drums: Some(is_drums), ..PartMode::default() };
            }
            SystemCommand::MasterVolume(_) => {}
        }
    }

    pub fn observe(&mut self, message: Message) {
        let part = &mut self.parts[message.channel.index()];
        match message.body {
            MidiMessage::Controller { controller, value } => match controller.as_int() {
                BANK_COARSE => part.coarse_bank = Some(value.as_int()),
                BANK_FINE => part.fine_bank = value.as_int(),
                _ => {}
            },
            MidiMessage::ProgramChange { .. } => {
                part.is_drums = match (self.standard, part.coarse_bank) {
                    (Standard::Xg, Some(bank)) => Some(bank >= XG_EFFECT_KITS),
                    (Standard::Gm2, Some(GM2_DRUMS)) => Some(true),
                    (Standard::Gm2, Some(GM2_MELODY)) => Some(false),
                    _ => part.is_drums,
                }
            }
            _ => {}
        }
    }
}
