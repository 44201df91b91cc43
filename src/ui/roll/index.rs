//! Orders of a score's notes, so that drawing costs only what is in view.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use crate::score::{Beats, Note, Score};
use crate::theory::{Channel, Pitch};

/// So many notes in a row share an entry of [`NoteIndex::reach`].
pub(super) const STRIDE: usize = 32;

/// The numbers count through the score's notes and then its extra notes.
pub(super) fn numbered(score: &Score, number: u32) -> Option<&Note> {
    let number = number as usize;
    score.notes.get(number).or_else(|| score.extra_notes.get(number - score.notes.len()))
}

/// In the order of drawing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BlockKind {
    Accompaniment,
    Grace,
    Written,
}

impl BlockKind {
    pub(super) fn of(score: &Score, note: &Note, number: u32) -> Self {
        match (score.is_accompaniment(note), (number as usize) < score.notes.len()) {
            (true, _) => Self::Accompaniment,
            (false, true) => Self::Written,
            (false, false) => Self::Grace,
        }
    }
}

/// A note, and how it stands to its neighbours on the same key.
#[derive(Clone, Copy, Debug)]
pub(super) struct IndexedNote {
    pub(super) number: u32,
    pub(super) is_struck_again: bool,
    pub(super) is_odd: bool,
}

/// Orders of a score's notes. It is made anew for each key typed, so it copies none of them.
#[derive(Debug)]
pub struct NoteIndex {
    /// In order of time, the longer first.
    pub(super) by_time: Vec<IndexedNote>,
    /// For each stride of `by_time`, the latest end of its notes and all before them.
    pub(super) reach: Vec<Beats>,
    /// Where each written note starts in the text, and its place in `by_time`, in that order.
    pub(super) by_span: Vec<(u32, u32)>,
    /// The keys that the written notes use.
    pub range: Option<RangeInclusive<i32>>,
    /// Of any note at all.
    pub lowest_key: i32,
    /// The length of the short notes that the piece is mostly made of.
    pub common_length: Option<Beats>,
    /// When the last note stops sounding.
    pub end: Beats,
}

pub fn key_of(pitch: Pitch) -> i32 {
    (pitch.midi() + 0.5).clamp(0.0, 127.0) as i32
}

/// The keys that some notes pass through.
pub fn range_of<'a>(notes: impl Iterator<Item = &'a Note>) -> Option<RangeInclusive<i32>> {
    let mut keys = KeyRange::default();
    notes.for_each(|note| keys.add(note));
    keys.range()
}

struct KeyRange {
    lowest: i32,
    highest: i32,
}

impl Default for KeyRange {
    fn default() -> Self {
        Self { lowest: i32::MAX, highest: i32::MIN }
    }
}

impl KeyRange {
    fn add(&mut self, note: &Note) {
        let mut add =
            |key: i32| (self.lowest, self.highest) = (self.lowest.min(key), self.highest.max(key));
        add(key_of(note.pitch));
        note.slide().iter().for_each(|point| add(key_of(point.pitch)));
    }

    fn range(&self) -> Option<RangeInclusive<i32>> {
        (self.lowest <= self.highest).then_some(self.lowest..=self.highest)
    }
}

impl NoteIndex {
    /// In one pass over the notes, since a long piece does not fit in a cache.
    pub fn of(score: &Score) -> Self {
        let mut by_time = in_order_of_time(score);
        let mut reach = Vec::with_capacity(by_time.len() / STRIDE);
        let mut by_span = Vec::with_capacity(score.notes.len());
        let (mut keys, mut lowest_key) = (KeyRange::default(), 127);
        let (mut latest_end, mut latest_sound) = (Beats::ZERO, Beats::ZERO);
        let mut latest_on_key: [[Option<(usize, &Note)>; 128]; 3] = [[None; 128]; 3];
        for place in 0..by_time.len() {
            let number = by_time[place].number;
            let Some(note) = numbered(score, number) else { continue };
            let (kind, key) = (BlockKind::of(score, note, number), key_of(note.pitch));
            let previous = latest_on_key[kind as usize][key as usize].replace((place, note));
            if let Some((previous, earlier)) = previous
                && note.start <= earlier.end()
                && earlier.start < note.start
            {
                by_time[previous].is_struck_again = true;
                by_time[place].is_odd = !by_time[previous].is_odd;
            }
            if kind == BlockKind::Written {
                keys.add(note);
                if let (Ok(start), false) =
                    (note.span.start.try_into(), note.span.range().is_empty())
                {
                    by_span.push((start, place as u32));
                }
            }
            if let Some(sounding) =
                note.expression.as_ref().and_then(|expression| expression.sounding)
            {
                latest_sound = latest_sound.max(sounding.start + sounding.duration);
            }
            (latest_end, lowest_key) = (latest_end.max(note.end()), lowest_key.min(key));
            if (place + 1).is_multiple_of(STRIDE) {
                reach.push(latest_end);
            }
        }
        by_span.sort_unstable();
        let (range, common_length) = (keys.range(), common_length(score));
        Self {
            by_time,
            reach,
            by_span,
            range,
            lowest_key,
            common_length,
            end: latest_end.max(latest_sound),
        }
    }
}

fn in_order_of_time(score: &Score) -> Vec<IndexedNote> {
    let count = u32::try_from(score.notes.len() + score.extra_notes.len()).unwrap_or(u32::MAX);
    let plain = |number| IndexedNote { number, is_struck_again: false, is_odd: false };
    let mut notes = Vec::from_iter((0..count).map(plain));
    let note = |entry: &IndexedNote| numbered(score, entry.number);
    let start = |entry: &IndexedNote| note(entry).map(|note| note.start);
    // Each of the score's two lists is in order of time already.
    if !score.extra_notes.is_empty() {
        notes.sort_by_key(start);
    }
    for together in notes.chunk_by_mut(|a, b| start(a) == start(b)) {
        together.sort_by_key(|entry| Reverse(note(entry).map(|note| note.duration)));
    }
    notes
}

fn common_length(score: &Score) -> Option<Beats> {
    const SAMPLES: usize = 1009;
    // A drum's length says nothing about the rhythm, and a few ornaments should not set the scale.
    let pitched = (score.notes.iter())
        .filter(|note| note.channel != Some(Channel::PERCUSSION) && !score.is_accompaniment(note));
    let mut lengths =
        Vec::from_iter(pitched.step_by(1 + score.notes.len() / SAMPLES).map(|note| note.duration));
    let shortest_tenth = lengths.len() / 10;
    (!lengths.is_empty()).then(|| *lengths.select_nth_unstable(shortest_tenth).1)
}
