//! Which of the score's tracks each part of a MIDI file becomes.

use std::ops::Range;

use anyhow::ensure;

use super::ports::PortChannel;
use crate::score::limits;

/// The notes of one of the file's tracks on one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FilePart {
    pub file_track: usize,
    pub source: PortChannel,
}

/// The parts that have notes, in the order of their first ones.
#[derive(Debug, Default)]
pub(super) struct FileParts(Vec<FilePart>);

impl FileParts {
    pub fn index_of(&mut self, part: FilePart) -> anyhow::Result<usize> {
        if let Some(index) = self.0.iter().position(|&known| known == part) {
            return Ok(index);
        }
        ensure!(self.0.len() < limits::TRACKS, "it has more than {} tracks", limits::TRACKS);
        self.0.push(part);
        Ok(self.0.len() - 1)
    }
}

#[derive(Debug)]
pub(super) struct TrackTable {
    /// The part that each track opens with, in the order of the file.
    pub tracks: Vec<FilePart>,
    /// Each with its track, in the order of [`FileParts`].
    pub parts: Vec<(FilePart, usize)>,
}

impl TrackTable {
    /// A track for each part, or else for each of the file's tracks that has notes.
    pub fn new(FileParts(parts): FileParts, splits_channels: bool) -> Self {
        let place = |part: &FilePart| (part.file_track, splits_channels.then_some(part.source));
        let mut tracks = parts.clone();
        tracks.sort_by_key(place);
        tracks.dedup_by_key(|part| place(part));
        let track_of = |part| tracks.partition_point(|track| place(track) < place(&part));
        let parts = parts.into_iter().map(|part| (part, track_of(part))).collect();
        Self { tracks, parts }
    }

    pub fn of_part(&self, index: usize) -> Option<usize> {
        self.parts.get(index).map(|&(_, track)| track)
    }

    /// The track that plays first on the channel.
    pub fn of_source(&self, source: PortChannel) -> Option<usize> {
        self.parts.iter().find(|(part, _)| part.source == source).map(|&(_, track)| track)
    }

    pub fn of_file_track(&self, file_track: usize) -> Range<usize> {
        let before = |file_track| self.tracks.partition_point(|part| part.file_track < file_track);
        before(file_track)..before(file_track + 1)
    }
}
