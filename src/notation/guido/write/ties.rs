//! Ties. A range joins all equal neighbours, so one that holds only part of a chord is written
//! inside it.

use itertools::Itertools;

use super::ranges::Ranges;
use super::tags::TagText;
use crate::layout::{Event, Tone};
use crate::theory::Pitch;

pub(super) fn add_ranges(events: &[&Event], ranges: &mut Ranges) {
    let links = events.iter().tuple_windows().map(|(from, to)| is_wholly_tied(from, to));
    ranges.add_runs(links, 1, || TagText::bare("tie"));
}

fn is_wholly_tied(from: &Event, to: &Event) -> bool {
    let is_shared = |tone: &&Tone| to.tones.iter().any(|next| next.pitch == tone.pitch);
    to.tones.iter().any(|tone| tone.is_held)
        && from.tones.iter().filter(is_shared).all(|tone| tone.is_tied)
}

/// The ties inside chords that are open, each with its number.
#[derive(Default)]
pub(super) struct PartialTies {
    open: Vec<(Pitch, usize)>,
    begun: usize,
}

impl PartialTies {
    /// The `text` of one tone of `event`, between its tags.
    pub fn around(
        &mut self,
        text: String,
        tone: &Tone,
        event: &Event,
        next: Option<&Event>,
    ) -> String {
        let held = self.open.iter().position(|&(pitch, _)| tone.is_held && pitch == tone.pitch);
        let end = held.map(|index| format!(" \\tieEnd:{}", self.open.remove(index).1));
        let reaches = |next: &Event| {
            next.tones.iter().any(|it| it.is_held && it.pitch == tone.pitch)
                && !is_wholly_tied(event, next)
        };
        let begin = (tone.is_tied && next.is_some_and(reaches)).then(|| {
            self.begun = if self.open.is_empty() && end.is_none() { 1 } else { self.begun + 1 };
            self.open.push((tone.pitch, self.begun));
            format!("\\tieBegin:{} ", self.begun)
        });
        [begin.unwrap_or_default(), text, end.unwrap_or_default()].concat()
    }
}
