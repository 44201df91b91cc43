//! Notes that share a key with another, and how a MIDI file remembers them.
//!
//! Plain messages cannot say where each such note ends without cutting the other short. So the
//! messages are made to sound right, and a sequencer-specific event, which other programs pass
//! over, gives each note its own length and velocity.

use crate::score::Beats;
use crate::theory::{Channel, Velocity};

/// The manufacturer's number for non-commercial use, our letter, and the version of the event.
const SIGNATURE: [u8; 3] = [0x7d, b'n', 1];

/// A note with its channel and key.
#[derive(Clone, Copy, Debug)]
pub(super) struct KeyedNote {
    pub start: Beats,
    pub length: Beats,
    pub track: usize,
    pub channel: Channel,
    pub key: u8,
    pub velocity: Velocity,
}

impl KeyedNote {
    /// The signature, channel, key and velocity, then the length in quarter notes as a double.
    pub fn encode(&self) -> Vec<u8> {
        let note = [self.channel.number(), self.key, self.velocity.get()];
        [SIGNATURE.as_slice(), &note, &self.length.to_f64().to_be_bytes()].concat()
    }

    pub fn decode(bytes: &[u8], start: Beats, track: usize) -> Option<Self> {
        let (&[channel, key, velocity], length) =
            bytes.strip_prefix(&SIGNATURE)?.split_first_chunk()?;
        let length = Beats::nearest(f64::from_be_bytes(length.try_into().ok()?));
        let (channel, velocity) = (Channel::new(channel)?, Velocity::clamped(velocity.into()));
        (key < 128 && length > Beats::ZERO).then_some(Self {
            start,
            length,
            track,
            channel,
            key,
            velocity,
        })
    }
}
