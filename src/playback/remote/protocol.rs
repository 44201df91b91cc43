//! The bytes on the link.
//!
//! Each side first sends `noteroll`, its version, and a text behind a byte that gives its length.
//! Then the editor sends frames of twelve bytes: a kind, its clock in microseconds (big-endian),
//! and a MIDI channel message padded with zeros.

use std::io::{Read, Write};
use std::time::Duration;

use anyhow::{Context, ensure};

use crate::performance::Message;

const MAGIC: &[u8; 8] = b"noteroll";
const VERSION: u8 = 1;

pub const FRAME_BYTES: usize = 12;

pub fn write_greeting(link: &mut impl Write, text: &str) -> std::io::Result<()> {
    let text = &text.as_bytes()[..text.len().min(u8::MAX.into())];
    link.write_all(&[MAGIC.as_slice(), &[VERSION, text.len() as u8], text].concat())
}

pub fn read_greeting(link: &mut impl Read) -> anyhow::Result<String> {
    let mut head = [0; MAGIC.len() + 2];
    link.read_exact(&mut head).context("the other side did not answer")?;
    let [magic @ .., version, length] = head;
    ensure!(&magic == MAGIC, "the other side is not noteroll");
    ensure!(
        version == VERSION,
        "the two sides speak versions {VERSION} and {version} of the link; install the same noteroll on both"
    );
    let mut text = vec![0; length.into()];
    link.read_exact(&mut text)?;
    Ok(String::from_utf8_lossy(&text).into_owned())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkFrame {
    Message(Duration, Message),
    Heartbeat,
    /// The user has stopped or jumped, so what is waiting must not sound.
    Cut,
}

impl LinkFrame {
    pub fn encode(self) -> [u8; FRAME_BYTES] {
        let (kind, time, [status, first, second]) = match self {
            Self::Message(time, message) => (0, time, message.bytes().padded),
            Self::Heartbeat => (1, Duration::ZERO, [0; 3]),
            Self::Cut => (2, Duration::ZERO, [0; 3]),
        };
        let [a, b, c, d, e, f, g, h] = (time.as_micros() as u64).to_be_bytes();
        [kind, a, b, c, d, e, f, g, h, status, first, second]
    }

    /// `None` for anything but a well-formed frame. System messages never pass.
    pub fn decode(bytes: [u8; FRAME_BYTES]) -> Option<Self> {
        let [kind, time @ .., status, first, second] = bytes;
        match kind {
            0 => Some(Self::Message(
                Duration::from_micros(u64::from_be_bytes(time)),
                Message::from_bytes([status, first, second])?,
            )),
            1 => Some(Self::Heartbeat),
            2 => Some(Self::Cut),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_channel_messages_pass() {
        let decoded =
            |kind, [a, b, c]: [u8; 3]| LinkFrame::decode([kind, 0, 0, 0, 0, 0, 0, 0, 9, a, b, c]);
        for message in [[0x91, 60, 1], [0xc0, 5, 0], [0xef, 127, 127]] {
            assert_eq!(decoded(0, message).unwrap().encode()[9..], message);
        }
        for (kind, message) in [
            (0, [0xf0, 1, 2]),
            (0, [0xff, 0, 0]),
            (0, [60, 60, 60]),
            (0, [0x90, 0xf0, 1]),
            (3, [0x90, 60, 1]),
        ] {
            assert_eq!(decoded(kind, message), None, "{message:?}");
        }
    }

    #[test]
    fn another_version_is_named() {
        let error = read_greeting(&mut b"noteroll\x02\0".as_slice()).unwrap_err();
        assert!(error.to_string().contains("versions 1 and 2"));
    }
}
