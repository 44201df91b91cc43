//! Repeat ends that a silent voice has too early.
//!
//! A converter writes the sign first, and then the `empty` that fills the bar.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::score::{BarLine, Beats};
use crate::written::{FormMark, Placed, Voice};

/// Moves a repeat end on to another voice's, if that is at most a bar later and its own voice has
/// nothing but `empty` between them. The voices' lists and the `lines` are in order of time.
pub(super) fn align(marks: &mut [Placed<FormMark>], voices: &[Voice], lines: &[Placed<BarLine>]) {
    let meters = voices.iter().map(|voice| voice.meters.as_slice()).find(|list| !list.is_empty());
    let is_within_bar = |from: Beats, to: Beats| {
        let meter =
            Placed::latest_in_time(meters.unwrap_or_default(), from).and_then(|it| it.value);
        let next_line = lines.get(lines.partition_point(|line| line.at <= from));
        match (meter, next_line) {
            (None, Some(line)) => to <= line.at,
            _ => to - from <= meter.unwrap_or_default().bar(),
        }
    };
    let mut ends = Vec::from_iter(marks.iter_mut().filter_map(|mark| match mark.value {
        FormMark::RepeatEnd { voice, .. } => Some((&mut mark.at, voice)),
        _ => None,
    }));
    ends.sort_by_key(|(at, _)| Reverse(**at));

    // The voices whose ends are settled, at each moment.
    let mut settled = BTreeMap::<Beats, BTreeSet<usize>>::new();
    for (at, index) in ends {
        if let Some((&later, theirs)) = settled.range(*at..).find(|&(later, _)| *later > *at)
            && !theirs.contains(&index)
            && is_within_bar(*at, later)
            && voices.get(index).is_some_and(|voice| is_empty_between(voice, *at, later))
        {
            *at = later;
        }
        settled.entry(*at).or_default().insert(index);
    }
}

fn is_empty_between(voice: &Voice, from: Beats, to: Beats) -> bool {
    let Voice { notes, rests, .. } = voice;
    let note = notes.get(notes.partition_point(|note| note.start < from));
    let rest = rests.get(rests.partition_point(|rest| rest.at < from));
    note.is_none_or(|note| note.start >= to) && rest.is_none_or(|rest| rest.at >= to)
}
