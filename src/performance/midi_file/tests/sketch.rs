//! MIDI files for tests, written as words of hex.

use crate::performance::Recording;

pub const GM_RESET: &str = "f07e7f0901f7";
pub const GM2_RESET: &str = "f07e7f0903f7";
pub const GS_RESET: &str = "f04110421240007f0041f7";
pub const XG_RESET: &str = "f043104c00007e00f7";
pub const GS_DRUMS_ON_11: &str = "f041104212401a15020ff7";
pub const GS_MELODY_ON_10: &str = "f041104212401015001bf7";

pub fn bytes(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}

/// The word for a meta event.
pub fn meta(kind: u8, data: impl AsRef<[u8]>) -> String {
    let digits: String = data.as_ref().iter().map(|byte| format!("{byte:02x}")).collect();
    format!("ff{kind:02x}{:02x}{digits}", data.as_ref().len())
}

/// Each word is an event, or `+N` to wait so many ticks. A whole SysEx is given its length, and a
/// word after `=` is taken as it is, with no time before it.
pub fn track(words: &str) -> Vec<u8> {
    let (mut body, mut wait) = (Vec::new(), 0);
    for word in words.split_whitespace().chain(["ff2f00"]) {
        match word.split_at(1) {
            ("+", ticks) => wait += ticks.parse::<u8>().unwrap(),
            ("=", raw) => body.extend(bytes(raw)),
            _ => {
                let mut event = bytes(word);
                if let [0xf0, .., 0xf7] = event[..] {
                    event.insert(1, event.len() as u8 - 1);
                }
                body.push(std::mem::take(&mut wait));
                body.extend(event);
            }
        }
    }
    chunk(&body)
}

pub fn chunk(body: &[u8]) -> Vec<u8> {
    [b"MTrk", &(body.len() as u32).to_be_bytes(), body].concat()
}

pub fn header(format: u16, tracks: u16, division: u16) -> Vec<u8> {
    [b"MThd\0\0\0\x06", [format, tracks, division].map(u16::to_be_bytes).as_flattened()].concat()
}

/// Of format 1, at a tick to a quarter.
pub fn file(tracks: &[&str]) -> Vec<u8> {
    let mut file = header(1, tracks.len() as u16, 1);
    file.extend(tracks.iter().flat_map(|words| track(words)));
    file
}

pub fn recording(tracks: &[&str]) -> Recording {
    Recording::read(file(tracks)).unwrap()
}
