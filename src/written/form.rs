//! The repeat signs, endings and jumps of all voices as one list, with what they imply written out.

use std::collections::{BTreeMap, BTreeSet};

use super::{Navigation, Passes, Placed, RepeatId, Sign};
use crate::score::{Beats, Span};

const TWICE: u32 = 2;

/// Something in the text that bears on the order of playing.
#[derive(Clone, Debug)]
pub enum FormMark {
    RepeatBegin { times: Option<u32> },
    RepeatEnd { voice: usize, times: Option<u32> },
    Ending { passes: Passes, end: Beats },
    Navigation(Navigation),
}

impl FormMark {
    pub fn is_bar_line(&self) -> bool {
        matches!(self, Self::RepeatBegin { .. } | Self::RepeatEnd { .. })
    }
}

/// What the voices write at one moment.
#[derive(Default)]
struct Marked {
    at: Beats,
    /// One of its marks, to blame for a limit.
    span: Span,
    begins_repeat: bool,
    times: Option<u32>,
    ends_repeat: bool,
    /// Those written at the end, which outrank those at the start.
    ended_times: Option<u32>,
    ending: Option<(Passes, Beats)>,
    navigation: Vec<Navigation>,
}

/// The signs of repeats at one moment. A repeat is known by the index of the moment where it starts.
#[derive(Clone, Default)]
struct RepeatSigns {
    repeat_end: Option<Sign>,
    closes_ending: bool,
    starts_repeat: bool,
    ending_start: Option<Sign>,
}

pub fn signs_of(marks: Vec<Placed<FormMark>>) -> Vec<Placed<Sign>> {
    let moments = gathered(marks);
    let (mut signs, mut has_segno) = (Vec::new(), false);
    for (index, (here, repeats)) in moments.iter().zip(repeat_signs(&moments)).enumerate() {
        // No jump leaves the very start, and of several returns at one moment the first counts.
        let mut returns =
            here.navigation.iter().filter(|sign| matches!(sign, Navigation::Return { .. }));
        let taken = returns
            .find(|sign| has_segno || !matches!(sign, Navigation::Return { to_segno: true, .. }));
        let counts = |sign: &&Navigation| match sign {
            Navigation::Segno | Navigation::Coda => true,
            Navigation::Return { .. } => index > 0 && Some(*sign) == taken,
            Navigation::Fine | Navigation::ToCoda => index > 0,
        };
        let navigation: BTreeSet<Navigation> =
            here.navigation.iter().filter(counts).copied().collect();
        has_segno |= navigation.contains(&Navigation::Segno);

        let in_order = (repeats.repeat_end.into_iter())
            .chain(repeats.closes_ending.then_some(Sign::EndingEnd))
            .chain(navigation.into_iter().map(Sign::Navigation))
            .chain(repeats.starts_repeat.then_some(Sign::RepeatStart(RepeatId(index))))
            .chain(repeats.ending_start);
        signs.extend(in_order.map(|value| Placed { at: here.at, span: here.span, value }));
    }
    stop_at_fine(&mut signs);
    signs
}

/// A jump is al fine, whatever its name, if a fine stands before it. But where a later section has
/// a fine and a jump of its own, as a trio may, stopping would leave that section out.
fn stop_at_fine(signs: &mut [Placed<Sign>]) {
    let is_fine = |sign: &Placed<Sign>| sign.value == Sign::Navigation(Navigation::Fine);
    let is_jump =
        |sign: &Placed<Sign>| matches!(sign.value, Sign::Navigation(Navigation::Return { .. }));
    let last_jump = signs.iter().rposition(is_jump).unwrap_or(0);
    let Some(last_fine) = signs.iter().take(last_jump).rposition(is_fine) else { return };
    for sign in signs.iter_mut().skip(last_fine) {
        if let Sign::Navigation(Navigation::Return { al_fine, .. }) = &mut sign.value {
            *al_fine = true;
        }
    }
}

/// In order of time, from the start of the piece.
fn gathered(marks: Vec<Placed<FormMark>>) -> Vec<Marked> {
    let mut moments = BTreeMap::from([(Beats::ZERO, Marked::default())]);
    for Placed { at, span, value } in marks {
        let here = moments.entry(at).or_default();
        here.span = span;
        match value {
            FormMark::RepeatBegin { times } => {
                (here.begins_repeat, here.times) = (true, here.times.or(times))
            }
            FormMark::RepeatEnd { times, .. } => {
                (here.ends_repeat, here.ended_times) = (true, here.ended_times.or(times))
            }
            FormMark::Navigation(sign) if here.navigation.contains(&sign) => {}
            FormMark::Navigation(sign) => here.navigation.push(sign),
            FormMark::Ending { passes, end } => {
                here.ending.get_or_insert((passes, end));
                moments.entry(end).or_insert(Marked { span, ..Marked::default() });
            }
        }
    }
    moments.into_iter().map(|(at, marked)| Marked { at, ..marked }).collect()
}

fn repeat_signs(moments: &[Marked]) -> Vec<RepeatSigns> {
    let mut signs = vec![RepeatSigns::default(); moments.len()];
    // An end with no begin of its own goes back to just after the previous repeat.
    let (mut start, mut times) = (0, TWICE);
    // Where the latest group of endings closes.
    let mut group_close = 0;
    for (index, here) in moments.iter().enumerate() {
        if here.ends_repeat
            && let Some([first, .., last @ RepeatSigns { repeat_end: None, .. }]) =
                signs.get_mut(start..=index)
        {
            first.starts_repeat = true;
            last.repeat_end = Some(Sign::RepeatEnd {
                repeat: RepeatId(start),
                times: here.ended_times.or(Some(times)),
            });
            (start, times) = (index, TWICE);
        }
        if here.begins_repeat {
            (start, times) = (index, here.times.unwrap_or(TWICE));
        }
        if index < group_close {
            continue;
        }
        let group = adjoining_endings(moments, index);
        group_close = group.last().map_or(group_close, |&(.., close)| close);
        let repeats = |close: usize| moments.get(close).is_some_and(|close| close.ends_repeat);
        if group.iter().any(|&(.., close)| repeats(close)) {
            let repeat = RepeatId(start);
            for (open, passes, close) in group {
                if let Some([first, .., last]) = signs.get_mut(open..=close) {
                    first.ending_start = Some(Sign::EndingStart { repeat, passes: passes.clone() });
                    last.closes_ending = true;
                    last.repeat_end =
                        repeats(close).then_some(Sign::RepeatEnd { repeat, times: None });
                }
            }
            if let Some(first) = signs.get_mut(start) {
                first.starts_repeat = true;
            }
            (start, times) = (group_close, TWICE);
        }
    }
    signs
}

/// The endings that follow each other from `open` on, with the indices where they open and close.
fn adjoining_endings(moments: &[Marked], mut open: usize) -> Vec<(usize, &Passes, usize)> {
    let mut group = Vec::new();
    while let Some((passes, end)) = moments.get(open).and_then(|here| here.ending.as_ref()) {
        let close = moments.partition_point(|there| there.at < *end);
        group.push((open, passes, close));
        open = close;
    }
    group
}
