//! Which of the score's tracks each part of a MIDI file becomes.

use anyhow::ensure;
use midly::Format;

use crate::score::limits;
use crate::theory::Channel;

/// The notes of one of the file's tracks on one channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FilePart {
    pub file_track: usize,
    pub channel: Channel,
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

/// A track for each of the file's that has notes, or in format 0 for each channel.
#[derive(Debug)]
pub(super) struct TrackTable {
    /// The part that each track opens with, in the order of the file.
    pub tracks: Vec<FilePart>,
    /// The track of each part, by the part's index.
    of_parts: Vec<usize>,
    /// The track that plays first on each channel.
    of_channels: [Option<usize>; Channel::COUNT],
}

impl TrackTable {
    pub fn new(FileParts(parts): FileParts, format: Format) -> Self {
        let place = |part: &FilePart| {
            (part.file_track, (format == Format::SingleTrack).then_some(part.channel))
        };
        let mut tracks = parts.clone();
        tracks.sort_by_key(place);
        tracks.dedup_by_key(|part| place(part));
        let track_of = |part| tracks.partition_point(|track| place(track) < place(part));
        let of_parts: Vec<usize> = parts.iter().map(track_of).collect();
        let mut of_channels = [None; Channel::COUNT];
        for (part, &track) in parts.iter().zip(&of_parts) {
            of_channels[part.channel.index()].get_or_insert(track);
        }
        Self { tracks, of_parts, of_channels }
    }

    pub fn of_part(&self, index: usize) -> Option<usize> {
        self.of_parts.get(index).copied()
    }

    pub fn of_channel(&self, channel: Channel) -> Option<usize> {
        self.of_channels[channel.index()]
    }

    pub fn of_file_track(&self, file_track: usize) -> Option<usize> {
        self.tracks.iter().position(|part| part.file_track == file_track)
    }
}
