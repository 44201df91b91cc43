//! A MIDI file's events, read from its bytes as they are needed.

use anyhow::{anyhow, ensure};
use itertools::Itertools;
use midly::{EventIter, Format, Header, TrackEventKind, TrackIter};

pub(crate) fn is_midi_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MThd\0") || bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID")
}

#[derive(Clone, Copy, Debug)]
pub(super) struct FileEvent<'a> {
    /// From the start of the file.
    pub tick: i64,
    /// The index of the file's track that holds it.
    pub file_track: usize,
    pub kind: TrackEventKind<'a>,
}

/// A file that is known to be whole.
#[derive(Debug)]
pub(super) struct MidiFile<'a> {
    pub header: Header,
    tracks: TrackIter<'a>,
}

impl<'a> MidiFile<'a> {
    pub fn parse(bytes: &'a [u8]) -> anyhow::Result<Self> {
        ensure!(is_midi_file(bytes), "it is not a MIDI file: those start with `MThd`");
        let damaged = |how: &str| anyhow!("the MIDI file is damaged or cut short ({how})");
        let unreadable = |error: midly::Error| damaged(error.kind().message());
        let (header, tracks) = midly::parse(bytes).map_err(unreadable)?;
        let (declared, _) = tracks.size_hint();
        let mut found = 0;
        for track in tracks.clone() {
            let check = |mut events: EventIter<'_>| events.try_for_each(|event| event.map(drop));
            track.and_then(check).map_err(unreadable)?;
            found += 1;
        }
        ensure!(found == declared, damaged("file has a different amount of tracks than declared"));
        ensure!(
            header.format != Format::SingleTrack || found == 1,
            damaged("singletrack format file has multiple tracks")
        );
        Ok(Self { header, tracks })
    }

    /// Those of all tracks in order of time, and at one tick in the order of the file.
    pub fn events(&self) -> impl Iterator<Item = FileEvent<'a>> {
        let timed = |(file_track, events): (usize, EventIter<'a>)| {
            events.map_while(Result::ok).scan(0, move |tick, event| {
                *tick += i64::from(event.delta.as_int());
                Some(FileEvent { tick: *tick, file_track, kind: event.kind })
            })
        };
        (self.tracks.clone().map_while(Result::ok).enumerate().map(timed))
            .kmerge_by(|a, b| (a.tick, a.file_track) < (b.tick, b.file_track))
    }
}
