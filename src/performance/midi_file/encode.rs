//! The bytes of a MIDI file. midly could write them only from stored events.

use std::borrow::Cow;
use std::io::{self, Write};
use std::mem;

use crate::performance::Message;
use crate::score::{Beats, Note};
use crate::theory::Channel;

pub(super) const TICKS_A_BEAT: u16 = 960;
/// The largest number that the format has for a gap in ticks, or for the length of a text.
const LARGEST_NUMBER: i64 = (1 << 28) - 1;

/// A time in the file, from its start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Tick(i64);

impl Tick {
    #[inline]
    pub fn nearest(at: Beats) -> Self {
        let rounded = || (at.to_f64() * f64::from(TICKS_A_BEAT) + 0.5) as i64;
        Self::exactly(at).unwrap_or_else(|| Self(rounded()))
    }

    /// If that is quick to tell.
    #[inline]
    fn exactly(at: Beats) -> Option<Self> {
        at.whole_steps::<TICKS_A_BEAT>().map(Self)
    }

    fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MetaKind {
    Text = 0x01,
    Copyright = 0x02,
    TrackName = 0x03,
    InstrumentName = 0x04,
    Lyric = 0x05,
    Marker = 0x06,
    EndOfTrack = 0x2f,
    Tempo = 0x51,
    TimeSignature = 0x58,
    KeySignature = 0x59,
    SequencerSpecific = 0x7f,
    /// No meta event, but stored as one is, without the first byte.
    SystemExclusive = 0xf0,
}

#[derive(Clone, Debug)]
pub(super) struct MetaEvent<'a> {
    tick: Tick,
    kind: MetaKind,
    data: Cow<'a, [u8]>,
}

impl<'a> MetaEvent<'a> {
    pub fn new(at: Beats, kind: MetaKind, data: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { tick: Tick::nearest(at.max(Beats::ZERO)), kind, data: data.into() }
    }

    /// The earliest tick whose messages it precedes. One that amends a note follows the note.
    fn precedes(&self) -> Tick {
        if self.kind == MetaKind::SequencerSpecific { self.tick.next() } else { self.tick }
    }

    fn order(&self) -> (Tick, Tick) {
        (self.tick, self.precedes())
    }
}

/// Encodes one track's messages as they come, and puts its meta events among them.
#[derive(Debug)]
pub(super) struct TrackEncoder<'a> {
    bytes: Vec<u8>,
    now: Tick,
    /// Zero where there is none.
    running_status: u8,
    /// Those still to write, the earliest last.
    meta_events: Vec<MetaEvent<'a>>,
    /// Where the next empty text goes. They bridge any gap longer than the format can count.
    next_bridge: Tick,
    /// Neither kind of meta event is due before this.
    next_meta: Tick,
}

impl<'a> TrackEncoder<'a> {
    pub fn new(mut meta_events: Vec<MetaEvent<'a>>) -> io::Result<Self> {
        if meta_events.iter().any(|event| event.data.len() as i64 > LARGEST_NUMBER) {
            return Err(too_much("a text this long"));
        }
        meta_events.sort_by_key(MetaEvent::order);
        meta_events.reverse();
        let (now, next_bridge) = (Tick(0), Tick(LARGEST_NUMBER));
        Ok(Self {
            bytes: Vec::with_capacity(128),
            now,
            running_status: 0,
            meta_events,
            next_bridge,
            next_meta: now,
        })
    }

    pub fn expect_notes(&mut self, count: usize) {
        const BYTES_A_NOTE: usize = 10;
        self.bytes.reserve(count * BYTES_A_NOTE);
    }

    /// Messages come in order of time.
    #[inline(always)]
    pub fn push(&mut self, tick: Tick, message: Message) {
        let bytes = message.bytes();
        let is_usual = tick < self.next_meta && bytes.padded[0] != self.running_status;
        // Nearly every message is one of these two, which are written in one step.
        match (bytes.as_slice(), tick.0 - self.now.0) {
            (&[status, first, second], gap @ 0..0x80) if is_usual => {
                self.bytes.extend([gap as u8, status, first, second]);
            }
            (&[status, first, second], gap @ 0x80..0x4000) if is_usual => {
                let [high, low] = two_groups(gap);
                self.bytes.extend([high, low, status, first, second]);
            }
            _ => self.write_message(tick, message),
        }
        (self.now, self.running_status) = (tick, bytes.padded[0]);
    }

    /// Writes the notes that `EventSink::send_line` allows, as long as they lie on whole ticks and
    /// have the usual gaps and lengths. Gives their number.
    #[inline(never)]
    pub fn push_line(&mut self, notes: &[Note], channel: Channel, until: Beats) -> usize {
        let [on, off] = [Message::note_on, Message::note_off]
            .map(|message| message(channel, 0, 0).bytes().padded[0]);
        let Some((first, later)) = notes.split_first().filter(|_| self.running_status != on) else {
            return 0;
        };
        let (limit, mut now) = (Tick::nearest(until).min(self.next_meta), self.now);
        let (mut next_start, mut count) = (Tick::exactly(first.start), 0);
        for (note, next) in notes.iter().zip(later) {
            let start = mem::replace(&mut next_start, Tick::exactly(next.start));
            let (Some(start), Some(Tick(length @ 0x80..0x4000)), Some(key)) =
                (start, Tick::exactly(note.duration), note.pitch.key())
            else {
                break;
            };
            let (gap @ 0..0x80, end) = (start.0 - now.0, Tick(start.0 + length)) else { break };
            let is_alike = (note.track, note.channel) == (first.track, first.channel);
            if !is_alike || end >= limit || next_start.is_none_or(|next| next < end) {
                break;
            }
            let ([high, low], velocity) = (two_groups(length), note.velocity.get());
            let release = Message::PLAIN_RELEASE;
            self.bytes.extend([gap as u8, on, key, velocity, high, low, off, key, release]);
            (now, count) = (end, count + 1);
        }
        if count > 0 {
            (self.now, self.running_status) = (now, off);
        }
        count
    }

    #[inline(never)]
    fn write_message(&mut self, tick: Tick, message: Message) {
        if tick >= self.next_meta {
            self.write_meta_before(tick);
        }
        self.advance_to(tick);
        let bytes = message.bytes();
        let is_running = bytes.padded[0] == self.running_status;
        self.bytes.extend(bytes.as_slice().iter().skip(is_running.into()));
    }

    /// The track lasts at least until `end`.
    fn finish(mut self, end: Tick) -> Vec<u8> {
        let end =
            self.meta_events.iter().map(|event| event.tick).fold(end.max(self.now), Tick::max);
        while let Some(event) = self.meta_events.pop() {
            self.bridge_until(event.tick);
            self.write_meta(event.tick, event.kind, &event.data);
        }
        self.bridge_until(end.next());
        self.write_meta(end, MetaKind::EndOfTrack, &[]);
        self.bytes
    }

    /// What comes before the messages at `tick`.
    #[cold]
    fn write_meta_before(&mut self, tick: Tick) {
        while let Some(event) = self.meta_events.pop_if(|event| event.precedes() <= tick) {
            self.bridge_until(event.tick);
            self.write_meta(event.tick, event.kind, &event.data);
        }
        self.bridge_until(tick);
        let next_event = self.meta_events.last().map(MetaEvent::precedes);
        self.next_meta = next_event.map_or(self.next_bridge, |next| next.min(self.next_bridge));
    }

    fn write_meta(&mut self, tick: Tick, kind: MetaKind, data: &[u8]) {
        self.advance_to(tick);
        self.bytes.extend((kind != MetaKind::SystemExclusive).then_some(0xff));
        self.bytes.push(kind as u8);
        self.write_number(data.len() as i64);
        self.bytes.extend(data);
        self.running_status = 0;
    }

    fn bridge_until(&mut self, tick: Tick) {
        while self.next_bridge < tick {
            self.write_meta(self.next_bridge, MetaKind::Text, &[]);
            self.next_bridge.0 += LARGEST_NUMBER;
        }
    }

    fn advance_to(&mut self, tick: Tick) {
        self.write_number((tick.0 - self.now.0).max(0));
        self.now = tick;
    }

    /// Seven bits to a byte, the highest first. The top bit says that more follow.
    fn write_number(&mut self, number: i64) {
        let groups =
            [number >> 21, number >> 14, number >> 7].into_iter().filter(|&group| group > 0);
        self.bytes.extend(groups.map(|group| group as u8 | 0x80));
        self.bytes.push(number as u8 & 0x7f);
    }
}

/// A number from 2^7 up to 2^14, as `write_number` writes it.
fn two_groups(number: i64) -> [u8; 2] {
    [(number >> 7) as u8 | 0x80, number as u8 & 0x7f]
}

/// Writes a file of format 1, whose tracks all last until `end`.
pub(super) fn write_file(
    tracks: Vec<TrackEncoder<'_>>,
    end: Tick,
    mut out: impl Write,
) -> io::Result<()> {
    const PARALLEL_TRACKS: u16 = 1;
    let count = u16::try_from(tracks.len()).map_err(|_| too_much("so many tracks"))?;
    let header = [PARALLEL_TRACKS, count, TICKS_A_BEAT].map(u16::to_be_bytes);
    write_chunk(b"MThd", header.as_flattened(), &mut out)?;
    tracks.into_iter().try_for_each(|track| write_chunk(b"MTrk", &track.finish(end), &mut out))
}

fn write_chunk(name: &[u8; 4], body: &[u8], out: &mut impl Write) -> io::Result<()> {
    let length = u32::try_from(body.len()).map_err(|_| too_much("a track this long"))?;
    out.write_all([*name, length.to_be_bytes()].as_flattened())?;
    out.write_all(body)
}

pub(super) fn too_much(what: &str) -> io::Error {
    io::Error::other(format!("a MIDI file cannot hold {what}"))
}
