//! The events of one track, from bytes that may be odd or damaged. midly would stop at the first
//! oddity, and could not say where.

use midly::MetaMessage;

use super::fault::{Fault, LONGEST_PLAYED_SYSEX};
use crate::performance::message::Message;
use crate::performance::packet::Packet;
use crate::performance::sysex::SysEx;

const META: u8 = 0xff;
const LARGEST_DATA: u8 = 0x7f;

#[derive(Clone, Debug)]
pub(super) enum FileMessage<'a> {
    Packet(Packet),
    /// Bytes for the wire that are no SysEx, such as a song select.
    Escape(&'a [u8]),
    Meta(MetaMessage<'a>),
}

/// Hears of each fault, with its offset in the file.
pub(super) type Report<'a> = &'a mut dyn FnMut(Fault, usize);

#[derive(Clone, Debug)]
pub(super) struct TrackParser<'a> {
    /// The file, up to the end of the track.
    bytes: &'a [u8],
    offset: usize,
    /// Of the latest event, from the start of the track.
    tick: i64,
    running_status: Option<u8>,
    /// By the standard, this cancels running status.
    follows_system_event: bool,
    end: EndOfTrack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EndOfTrack {
    Ahead,
    Reached,
    Passed,
}

impl<'a> TrackParser<'a> {
    pub fn new(bytes: &'a [u8], offset: usize) -> Self {
        Self {
            bytes,
            offset,
            tick: 0,
            running_status: None,
            follows_system_event: false,
            end: EndOfTrack::Ahead,
        }
    }

    pub fn tick(&self) -> i64 {
        self.tick
    }

    /// The next message. The event that ends the track is none, but its time counts.
    pub fn next(&mut self, report: Report<'_>) -> Option<FileMessage<'a>> {
        while self.left() > 0 {
            let (start, tick) = (self.offset, self.tick);
            let outcome = match self.end {
                EndOfTrack::Reached => self.pass_end(report).map(|()| None),
                _ => self.event(report),
            };
            match outcome {
                Ok(None) => {}
                Ok(message) => return message,
                Err(fault) => {
                    report(fault, start);
                    self.offset = self.bytes.len();
                    // The time of an event that makes no sense may be anything.
                    if fault != Fault::UnfinishedEvent {
                        self.tick = tick;
                    }
                }
            }
        }
        None
    }

    /// What follows the end of the track is read if all of it is faultless.
    fn pass_end(&mut self, report: Report<'_>) -> Result<(), Fault> {
        (self.end, self.running_status) = (EndOfTrack::Passed, None);
        let (mut trial, mut is_faultless) = (self.clone(), true);
        while trial.next(&mut |_, _| is_faultless = false).is_some() {}
        if !is_faultless {
            return Err(Fault::BytesAfterEnd(self.left()));
        }
        report(Fault::EventsAfterEnd, self.offset);
        Ok(())
    }

    /// `None` for one that is left out.
    fn event(&mut self, report: Report<'_>) -> Result<Option<FileMessage<'a>>, Fault> {
        let left = self.left();
        self.tick += i64::from(self.number()?);
        let start = self.offset;
        let mut status = self.byte()?;
        if status <= LARGEST_DATA {
            status = self.running_status.ok_or(Fault::NoStatus { left })?;
            self.offset = start;
            if self.follows_system_event {
                report(Fault::StaleRunningStatus, start);
            }
        }
        self.follows_system_event = status >= SysEx::START;
        let message = match status {
            ..SysEx::START => return self.channel_message(status, report),
            SysEx::START => {
                let first = self.counted_bytes()?;
                self.sysex(first)
            }
            SysEx::END => match self.counted_bytes()? {
                [SysEx::START, first @ ..] => self.sysex(first),
                other => Ok(FileMessage::Escape(other)),
            },
            META => {
                let message = meta(self.byte()?, self.counted_bytes()?);
                if message == Ok(MetaMessage::EndOfTrack) {
                    if self.end == EndOfTrack::Ahead {
                        self.end = EndOfTrack::Reached;
                    }
                    return Ok(None);
                }
                message.map(FileMessage::Meta)
            }
            _ => {
                let data_length = match status {
                    0xf1 | 0xf3 => 1,
                    0xf2 => 2,
                    _ => 0,
                };
                self.take(data_length)?;
                Err(Fault::SystemMessage(status))
            }
        };
        if let Ok(FileMessage::Packet(Packet::System(sysex))) = &message
            && sysex.bytes().len() > LONGEST_PLAYED_SYSEX
        {
            report(Fault::LongSysEx, start);
        }
        Ok(message.map_err(|fault| report(fault, start)).ok())
    }

    fn channel_message(
        &mut self,
        status: u8,
        report: Report<'_>,
    ) -> Result<Option<FileMessage<'a>>, Fault> {
        self.running_status = Some(status);
        let mut bytes = [status, 0, 0];
        let length = if matches!(status, 0xc0..0xe0) { 2 } else { 3 };
        for data in &mut bytes[1..length] {
            let byte = self.byte()?;
            if byte > LARGEST_DATA {
                report(Fault::DataByte(byte), self.offset - 1);
            }
            *data = byte.min(LARGEST_DATA);
        }
        Ok(Message::from_bytes(bytes).map(|message| FileMessage::Packet(message.into())))
    }

    /// A message that is stored in several pieces is joined, at the time of the last.
    fn sysex(&mut self, first: &[u8]) -> Result<FileMessage<'a>, Fault> {
        let mut data = first.to_vec();
        while data.pop_if(|last| *last == SysEx::END).is_none()
            && let Some(piece) = self.continuation()
        {
            data.extend(piece);
        }
        let sysex = SysEx::new(&data).ok_or(Fault::StatusInSysEx)?;
        Ok(FileMessage::Packet(Packet::System(sysex)))
    }

    fn continuation(&mut self) -> Option<&'a [u8]> {
        let mut ahead = self.clone();
        ahead.tick += i64::from(ahead.number().ok()?);
        ahead.byte().ok().filter(|&status| status == SysEx::END)?;
        let piece = ahead.counted_bytes().ok()?;
        *self = ahead;
        Some(piece)
    }

    fn left(&self) -> usize {
        self.bytes.len() - self.offset
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let taken = self.bytes[self.offset..].get(..count).ok_or(Fault::UnfinishedEvent)?;
        self.offset += count;
        Ok(taken)
    }

    fn byte(&mut self) -> Result<u8, Fault> {
        Ok(self.take(1)?[0])
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8], Fault> {
        let count = self.number()?;
        self.take(count as usize)
    }

    /// Seven bits to a byte, the highest first. The top bit says that more follow.
    fn number(&mut self) -> Result<u32, Fault> {
        let (left, mut number) = (self.left(), 0);
        for _ in 0..4 {
            let byte = self.byte()?;
            number = number << 7 | u32::from(byte & LARGEST_DATA);
            if byte <= LARGEST_DATA {
                return Ok(number);
            }
        }
        Err(Fault::LongNumber { left })
    }
}

/// The kinds that nothing here reads are `Unknown`, and are exported as they are.
fn meta(kind: u8, data: &[u8]) -> Result<MetaMessage<'_>, Fault> {
    let odd = |name| Err(Fault::OddMeta(name));
    Ok(match (kind, data) {
        (0x00, [_]) => return odd("a sequence number"),
        (0x01, _) => MetaMessage::Text(data),
        (0x02, _) => MetaMessage::Copyright(data),
        (0x03, _) => MetaMessage::TrackName(data),
        (0x04, _) => MetaMessage::InstrumentName(data),
        (0x05, _) => MetaMessage::Lyric(data),
        (0x06, _) => MetaMessage::Marker(data),
        (0x09, _) => MetaMessage::DeviceName(data),
        (0x20, [] | [16..=255, ..]) => return odd("a channel prefix"),
        (0x21, &[port @ ..=LARGEST_DATA, ..]) => MetaMessage::MidiPort(port.into()),
        (0x21, _) => return odd("a port number"),
        (0x2f, _) => MetaMessage::EndOfTrack,
        (0x51, &[a, b, c, ..]) if [a, b, c] != [0; 3] => {
            MetaMessage::Tempo(u32::from_be_bytes([0, a, b, c]).into())
        }
        (0x51, _) => return odd("a tempo"),
        (0x54, [hour, ..60, ..60, ..30, ..100]) if hour & 0x9f < 24 => {
            MetaMessage::Unknown(kind, data)
        }
        (0x54, _) => return odd("a SMPTE offset"),
        (0x58, &[top, power, click, scale, ..]) => {
            MetaMessage::TimeSignature(top, power, click, scale)
        }
        (0x58, &[top, power, ..]) => MetaMessage::TimeSignature(top, power, 24, 8),
        (0x58, _) => return odd("a time signature"),
        (0x59, &[sharps, mode, ..]) if (-7..=7).contains(&(sharps as i8)) => {
            MetaMessage::KeySignature(sharps as i8, mode > 0)
        }
        (0x59, _) => return odd("a key signature"),
        (0x7f, _) => MetaMessage::SequencerSpecific(data),
        _ => MetaMessage::Unknown(kind, data),
    })
}
