//! A score's notes as rectangles, indexed so that drawing costs only what is in view.

use std::ops::{Range, RangeInclusive};

use crate::score::{Beats, Note, Score, Span};
use crate::theory::{Channel, Pitch};
use crate::ui::actions::Direction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub start: Beats,
    pub end: Beats,
    pub key: i32,
    pub track: usize,
    /// Empty for a note that no text wrote.
    pub span: Span,
    pub kind: Kind,
    /// Whether the next note on its key starts before it has ended.
    pub is_struck_again: bool,
    /// Alternates along a run of such notes.
    pub is_odd: bool,
    /// Counts through the score's notes and then its extra notes.
    note: usize,
}

impl Block {
    pub fn note<'a>(&self, score: &'a Score) -> Option<&'a Note> {
        score.notes.get(self.note).or_else(|| score.extra_notes.get(self.note - score.notes.len()))
    }
}

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Accompaniment,
    Grace,
    Written,
}

#[derive(Debug)]
pub struct Blocks {
    /// In order of time, the longer first.
    blocks: Vec<Block>,
    /// For each block, the latest end of it and all before it.
    reach: Vec<Beats>,
    /// Indices of the written notes, in the order of the text and then of time.
    by_span: Vec<usize>,
    /// The keys that the written notes use.
    pub range: Option<RangeInclusive<i32>>,
    /// Of any note at all.
    pub lowest_key: i32,
    /// The length of the short notes that the piece is mostly made of.
    pub common_length: Option<Beats>,
}

impl Default for Blocks {
    fn default() -> Self {
        Self::of(&Score::default())
    }
}

pub fn key_of(pitch: Pitch) -> i32 {
    (pitch.midi() + 0.5).clamp(0.0, 127.0) as i32
}

/// The keys that some notes pass through.
pub fn range_of<'a>(notes: impl Iterator<Item = &'a Note>) -> Option<RangeInclusive<i32>> {
    let pitches =
        notes.flat_map(|note| note.slide().iter().map(|point| point.pitch).chain([note.pitch]));
    pitches
        .map(|pitch| key_of(pitch)..=key_of(pitch))
        .reduce(|a, b| *a.start().min(b.start())..=*a.end().max(b.end()))
}

impl Blocks {
    pub fn of(score: &Score) -> Self {
        let all = score.notes.iter().chain(&score.extra_notes).enumerate();
        let mut blocks = Vec::from_iter(all.map(|(index, note)| Block {
            start: note.start,
            end: note.end(),
            key: key_of(note.pitch),
            track: note.track,
            span: note.span,
            kind: match (score.is_accompaniment(note), index < score.notes.len()) {
                (true, _) => Kind::Accompaniment,
                (false, true) => Kind::Written,
                (false, false) => Kind::Grace,
            },
            is_struck_again: false,
            is_odd: false,
            note: index,
        }));
        blocks.sort_by(|a, b| a.start.cmp(&b.start).then_with(|| b.end.cmp(&a.end)));
        mark_repeated_notes(&mut blocks);

        let mut latest = Beats::ZERO;
        let reach = Vec::from_iter(blocks.iter().map(|block| {
            latest = latest.max(block.end);
            latest
        }));
        let has_text =
            |block: &Block| block.kind == Kind::Written && block.span.end > block.span.start;
        let mut by_span: Vec<usize> =
            (0..blocks.len()).filter(|&index| has_text(&blocks[index])).collect();
        by_span.sort_by_key(|&index| blocks[index].span.start);

        let written = || score.notes.iter().filter(|note| !score.is_accompaniment(note));
        // A drum's length says nothing about the rhythm, and a few ornaments should not set the scale.
        let pitched = written().filter(|note| note.channel != Some(Channel::PERCUSSION));
        let mut lengths: Vec<Beats> =
            pitched.step_by(1 + score.notes.len() / 1009).map(|note| note.duration).collect();
        let shortest_tenth = lengths.len() / 10;
        let common_length =
            (!lengths.is_empty()).then(|| *lengths.select_nth_unstable(shortest_tenth).1);
        let lowest_key = blocks.iter().map(|block| block.key).min().unwrap_or(127);
        Self { reach, blocks, by_span, range: range_of(written()), lowest_key, common_length }
    }

    pub fn within(&self, time: Range<Beats>) -> impl Iterator<Item = &Block> + Clone {
        let first = self.reach.partition_point(|&end| end <= time.start);
        let begun = self.blocks[first..].iter().take_while(move |block| block.start < time.end);
        begun.filter(move |block| block.end > time.start)
    }

    pub fn sounding_at(&self, at: Beats) -> impl Iterator<Item = &Block> + Clone {
        self.within(at..at + Beats::note_value(1024)).filter(move |block| block.start <= at)
    }

    /// Every playing of the notes in a selection, or of the note that a cursor is on or just after.
    /// They come in the order of the text, and then of time.
    pub fn chosen_by(&self, selection: Span) -> impl DoubleEndedIterator<Item = &Block> + Clone {
        let before = |offset: usize| {
            self.by_span.partition_point(|&index| self.blocks[index].span.start < offset)
        };
        let is_cursor = selection.start == selection.end;
        let under_start = self.by_span[..before(selection.start + 1)]
            .last()
            .map(|&index| self.blocks[index].span);
        let under_start =
            under_start.filter(|span| selection.start < span.end + usize::from(is_cursor));
        let first = before(under_start.map_or(selection.start, |span| span.start));
        let end = before(selection.end + usize::from(is_cursor)).max(first);
        self.by_span[first..end].iter().map(|&index| &self.blocks[index])
    }

    /// From the first playing of the first of the selected notes to that of the last.
    pub fn time_of(&self, selection: Span) -> Option<Range<Beats>> {
        let mut firsts: Vec<&Block> = self.chosen_by(selection).collect();
        firsts.dedup_by_key(|block| block.span);
        Some(
            firsts.iter().map(|block| block.start).min()?
                ..firsts.iter().map(|block| block.end).max()?,
        )
    }

    /// The first playing of the note under the cursor, or else of the next in the text.
    pub fn following(&self, offset: usize) -> Option<&Block> {
        let passed = self.by_span.partition_point(|&index| self.blocks[index].span.end <= offset);
        self.by_span.get(passed).map(|&index| &self.blocks[index])
    }

    pub fn is_above_all_text(&self, offset: usize) -> bool {
        self.by_span.first().is_none_or(|&index| offset < self.blocks[index].span.start)
    }

    pub fn first_from(&self, at: Beats) -> Option<&Block> {
        self.blocks[self.blocks.partition_point(|block| block.start < at)..]
            .iter()
            .find(|block| block.kind == Kind::Written)
    }

    /// Left and right keep to the track, and to the nearest note of a chord. Up and down go to
    /// any note that sounds at the same time.
    pub fn neighbour(&self, from: &Block, direction: Direction) -> Option<&Block> {
        let is_written = |block: &&Block| block.kind == Kind::Written;
        let in_track = |block: &&Block| is_written(block) && block.track == from.track;
        let height = |block: &Block| (block.key, block.note);
        let together = self
            .within(from.start..from.end)
            .filter(is_written)
            .filter(|block| block.start <= from.start);
        let next = match direction {
            Direction::Up => {
                return together
                    .filter(|block| height(block) > height(from))
                    .min_by_key(|block| height(block));
            }
            Direction::Down => {
                return together
                    .filter(|block| height(block) < height(from))
                    .max_by_key(|block| height(block));
            }
            Direction::Left => self.blocks
                [..self.blocks.partition_point(|block| block.start < from.start)]
                .iter()
                .rfind(in_track)?,
            Direction::Right => self.blocks
                [self.blocks.partition_point(|block| block.start <= from.start)..]
                .iter()
                .find(in_track)?,
        };
        let chord =
            self.sounding_at(next.start).filter(in_track).filter(|block| block.start == next.start);
        chord.min_by_key(|block| block.key.abs_diff(from.key))
    }
}

fn mark_repeated_notes(blocks: &mut [Block]) {
    let mut latest_on_key = [[None; 128]; 3];
    for index in 0..blocks.len() {
        let Block { key, kind, start, .. } = blocks[index];
        let previous: Option<usize> = latest_on_key[kind as usize][key as usize].replace(index);
        if let Some(previous) = previous
            .filter(|&previous| blocks[previous].start < start && start <= blocks[previous].end)
        {
            blocks[previous].is_struck_again = true;
            blocks[index].is_odd = !blocks[previous].is_odd;
        }
    }
}
