//! A score's notes as rectangles, indexed so that drawing costs only what is in view.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::score::{Beats, Note, Score, Span};

#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub start: Beats,
    pub end: Beats,
    pub key: i32,
    pub track: usize,
    pub span: Span,
    pub kind: Kind,
    /// Whether the next note on its key starts before it has ended.
    pub is_struck_again: bool,
    /// Alternates along a run of such notes.
    pub is_odd: bool,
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

impl Blocks {
    pub fn of(score: &Score) -> Self {
        let block = |note: &Note, kind| Block {
            start: note.start,
            end: note.end(),
            key: note.pitch.key().unwrap_or(0).into(),
            track: note.track,
            span: note.span,
            kind,
            is_struck_again: false,
            is_odd: false,
        };
        let kind = |note: &Note, otherwise| {
            if score.is_accompaniment(note) { Kind::Accompaniment } else { otherwise }
        };
        let written = score.notes.iter().map(|note| block(note, kind(note, Kind::Written)));
        let extras = score.extra_notes.iter().map(|note| block(note, kind(note, Kind::Grace)));
        let mut blocks: Vec<Block> = written.chain(extras).collect();
        blocks.sort_by(|a, b| a.start.cmp(&b.start).then(b.end.cmp(&a.end)));
        mark_repeated_notes(&mut blocks);

        let mut latest = Beats::ZERO;
        let reach = blocks.iter().map(|block| {
            latest = latest.max(block.end);
            latest
        });
        let mut by_span: Vec<usize> =
            (0..blocks.len()).filter(|&index| blocks[index].kind == Kind::Written).collect();
        by_span.sort_by_key(|&index| blocks[index].span.start);
        let keys = || by_span.iter().map(|&index| blocks[index].key);
        let range = keys().min().zip(keys().max()).map(|(low, high)| low..=high);

        let mut lengths: Vec<Beats> = score.notes.iter().map(|note| note.duration).collect();
        let quartile = lengths.len() / 4;
        let common_length = (!lengths.is_empty()).then(|| *lengths.select_nth_unstable(quartile).1);
        let lowest_key = blocks.iter().map(|block| block.key).min().unwrap_or(127);
        Self { reach: reach.collect(), blocks, by_span, range, lowest_key, common_length }
    }

    pub fn within(&self, time: Range<Beats>) -> impl Iterator<Item = &Block> + Clone {
        let first = self.reach.partition_point(|&end| end <= time.start);
        let begun = self.blocks[first..].iter().take_while(move |block| block.start < time.end);
        begun.filter(move |block| block.end > time.start)
    }

    /// Every playing of the note that the cursor is on or just after.
    pub fn at_offset(&self, offset: usize) -> impl Iterator<Item = &Block> + Clone {
        let begun = self.by_span.partition_point(|&index| self.blocks[index].span.start <= offset);
        let span = self.by_span[..begun].last().map(|&index| self.blocks[index].span);
        let span = span.filter(|span| offset <= span.end);
        let playings = self.by_span[..begun].iter().rev().map(|&index| &self.blocks[index]);
        playings.take_while(move |block| Some(block.span) == span)
    }

    /// The first playing of the note under the cursor, or else of the next in the text.
    /// Above the first note and below the last there is none.
    pub fn following_offset(&self, offset: usize) -> Option<&Block> {
        let passed = self.by_span.partition_point(|&index| self.blocks[index].span.end <= offset);
        let next = self.by_span.get(passed).map(|&index| &self.blocks[index]);
        next.filter(|block| passed > 0 || block.span.start <= offset)
            .or_else(|| self.at_offset(offset).last())
    }
}

fn mark_repeated_notes(blocks: &mut [Block]) {
    let mut latest_on_key = HashMap::new();
    for index in 0..blocks.len() {
        let Block { key, kind, start, .. } = blocks[index];
        let previous = latest_on_key.insert((key, kind as u8), index);
        if let Some(previous) = previous
            .filter(|&previous| blocks[previous].start < start && start <= blocks[previous].end)
        {
            blocks[previous].is_struck_again = true;
            blocks[index].is_odd = !blocks[previous].is_odd;
        }
    }
}
