//! What an output is sent: a channel message, or a system exclusive one from a MIDI file.

use super::message::Message;
use super::sysex::SysEx;
use crate::score::Beats;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Packet {
    Channel(Message),
    System(SysEx),
}

#[derive(Clone, Debug)]
pub(crate) struct TimedPacket {
    pub at: Beats,
    pub packet: Packet,
}

// A performance's memory is mostly these.
const _: () = assert!(size_of::<TimedPacket>() <= 32);

impl From<Message> for Packet {
    fn from(message: Message) -> Self {
        Self::Channel(message)
    }
}

impl Packet {
    pub fn message(&self) -> Option<Message> {
        match *self {
            Self::Channel(message) => Some(message),
            Self::System(_) => None,
        }
    }

    pub fn is_note_on(&self) -> bool {
        self.message().is_some_and(Message::is_note_on)
    }

    pub fn is_note_off(&self) -> bool {
        self.message().is_some_and(Message::is_note_off)
    }

    pub fn with_bytes<T>(&self, take: impl FnOnce(&[u8]) -> T) -> T {
        match self {
            Self::Channel(message) => take(message.bytes().as_slice()),
            Self::System(sysex) => take(sysex.bytes()),
        }
    }
}
