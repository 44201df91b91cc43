//! A MIDI file's header, and where its tracks lie, whatever their counts and lengths claim.

use std::ops::Range;

use anyhow::{Context, ensure};
use memchr::memmem;
use midly::{Format, Fps, Header, Timing};

use super::fault::{Fault, Faults};

const HEADER: &[u8; 4] = b"MThd";
const TRACK: &[u8; 4] = b"MTrk";
const END_OF_TRACK: &[u8] = b"\xff\x2f\0";
/// A chunk's name and length.
const CHUNK_HEAD: usize = 8;
const FORMAT_FIELD: usize = CHUNK_HEAD;
const COUNT_FIELD: usize = CHUNK_HEAD + 2;
const HEADER_LENGTH: usize = 6;
/// Room for a wrapper before the header, such as RIFF or MacBinary.
const LONGEST_WRAPPER: usize = 4096;

pub(crate) fn is_midi_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MThd\0") || is_riff(bytes)
}

fn is_riff(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID")
}

#[derive(Clone, Debug)]
pub(super) struct TrackChunk {
    /// Its events, in the file.
    pub body: Range<usize>,
    pub is_cut_short: bool,
}

pub(super) fn find_tracks(
    bytes: &[u8],
    faults: &mut Faults,
) -> anyhow::Result<(Header, Vec<TrackChunk>)> {
    let start = memmem::find(&bytes[..bytes.len().min(LONGEST_WRAPPER)], b"MThd\0")
        .context("it is not a MIDI file: those start with `MThd`")?;
    let mut file = Chunks { bytes, faults };
    file.unwrap_at(start);
    let fields = bytes.get(start + CHUNK_HEAD..).and_then(<[u8]>::first_chunk::<HEADER_LENGTH>);
    let [a, b, c, d, division @ ..] =
        *fields.context("the MIDI file is cut short in its header")?;
    let (format, declared) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
    let timing =
        timing(division).context("the MIDI file is damaged: its header has no unit of time")?;

    let least_end = start + CHUNK_HEAD + HEADER_LENGTH;
    let end = file.chunk_at(start).map(|(_, body)| body.end).filter(|&end| file.starts_chunk(end));
    let tracks = file.tracks(end.unwrap_or(least_end).max(least_end))?;
    let found = tracks.len();
    ensure!(found > 0 || declared == 0, "the MIDI file is cut short or damaged: it has no track");
    if found != usize::from(declared) {
        faults.add(Fault::TrackCount { declared, found }, None, start + COUNT_FIELD);
    }
    let (format, fault) = match format {
        0 if found > 1 => (Format::Parallel, Some(Fault::TracksInFormat0(found))),
        0 if found == 1 => (Format::SingleTrack, None),
        0 | 1 => (Format::Parallel, None),
        2 => (Format::Sequential, None),
        _ => (Format::Parallel, Some(Fault::UnknownFormat(format))),
    };
    if let Some(fault) = fault {
        faults.add(fault, None, start + FORMAT_FIELD);
    }
    Ok((Header { format, timing }, tracks))
}

fn timing(division: [u8; 2]) -> Option<Timing> {
    match division {
        [0, 0] | [0x80..=0xff, 0] => None,
        [frames @ 0x80..=0xff, parts] => {
            Some(Timing::Timecode(Fps::from_int(frames.wrapping_neg())?, parts))
        }
        _ => Some(Timing::Metrical(u16::from_be_bytes(division).into())),
    }
}

struct Chunks<'a> {
    bytes: &'a [u8],
    faults: &'a mut Faults,
}

impl Chunks<'_> {
    /// Leaves out what surrounds the file that has its header at `start`.
    fn unwrap_at(&mut self, start: usize) {
        match self.bytes[..start].split_last_chunk() {
            Some((before, &length)) if is_riff(self.bytes) && before.ends_with(b"data") => {
                let end = start.saturating_add(u32::from_le_bytes(length) as usize);
                self.bytes = self.bytes.get(..end).unwrap_or(self.bytes);
            }
            _ if start > 0 => self.faults.add(Fault::StrayBytes(start), None, 0),
            _ => {}
        }
    }

    /// Its name, and where it says that its body lies.
    fn chunk_at(&self, start: usize) -> Option<([u8; 4], Range<usize>)> {
        let (&name, rest) = self.bytes.get(start..)?.split_first_chunk()?;
        let (body, length) = (start + CHUNK_HEAD, u32::from_be_bytes(*rest.first_chunk()?));
        Some((name, body..body.saturating_add(length as usize)))
    }

    /// A track, or a whole chunk of some other kind.
    fn starts_chunk(&self, at: usize) -> bool {
        self.chunk_at(at).is_some_and(|(name, body)| {
            let is_named = name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b' ');
            name == *TRACK || is_named && body.end <= self.bytes.len()
        })
    }

    /// The start of the next track, or the end of the file.
    fn next_track(&self, from: usize) -> usize {
        let found = self.bytes.get(from..).and_then(|rest| memmem::find(rest, TRACK));
        found.map_or(self.bytes.len(), |distance| from + distance)
    }

    fn tracks(mut self, mut at: usize) -> anyhow::Result<Vec<TrackChunk>> {
        let mut tracks = Vec::new();
        while at < self.bytes.len() {
            at = match self.chunk_at(at).filter(|_| self.starts_chunk(at)) {
                Some((name, body)) if name == *TRACK => {
                    ensure!(tracks.len() < u16::MAX.into(), "it has more than {} tracks", u16::MAX);
                    let track = self.track(tracks.len(), body);
                    let end = track.body.end;
                    tracks.push(track);
                    end
                }
                Some((name, body)) if name != *HEADER => body.end,
                other => {
                    // The tracks after a second header are another piece's.
                    let end =
                        if other.is_some() { self.bytes.len() } else { self.next_track(at + 1) };
                    self.faults.add(Fault::StrayBytes(end - at), None, at);
                    end
                }
            };
        }
        Ok(tracks)
    }

    /// A length is believed if the track ends there, or something else starts there.
    fn track(&mut self, index: usize, declared: Range<usize>) -> TrackChunk {
        let is_ended = |body: &Range<usize>| {
            self.bytes.get(body.clone()).is_some_and(|body| body.ends_with(END_OF_TRACK))
        };
        let length = self.bytes.len();
        if is_ended(&declared) || declared.end == length || self.starts_chunk(declared.end) {
            return TrackChunk { body: declared, is_cut_short: false };
        }
        let body = declared.start..self.next_track(declared.start);
        let is_cut_short = body.end == length && declared.end > length && !is_ended(&body);
        if is_cut_short {
            self.faults.add(
                Fault::CutShort { missing: declared.end - length },
                Some(index),
                length,
            );
        } else {
            let fault = Fault::TrackLength { declared: declared.len(), found: body.len() };
            self.faults.add(fault, Some(index), declared.start - size_of::<u32>());
        }
        TrackChunk { body, is_cut_short }
    }
}
