//! The bars that all staves share, with their repeats, endings and jumps.

use std::collections::BTreeMap;

use super::Bar;
use crate::score::{BarLine, Beats, Score};
use crate::written::{Navigation, Passes, Placed, RepeatId, Sign, WrittenScore};

/// The highest pass that an ending is listed for.
const MOST_PASSES: u32 = 63;

/// `straight` is the written score played with no repeat.
pub(super) fn bars(written: &WrittenScore, straight: &Score) -> Vec<Bar> {
    // Where each voice has its own signs, those of one have to do for all.
    let leader = written.voices.iter().rev().max_by_key(|voice| voice.signs.len());
    let (signs, lines) = leader.map_or((&[][..], &[][..]), |it| (&it.signs, &it.bar_lines));
    let double_bars = lines.iter().filter(|line| line.value == BarLine::Section);
    let mut sections =
        Vec::from_iter(signs.iter().map(|sign| sign.at).chain(double_bars.map(|line| line.at)));
    sections.sort();

    let mut starts = Vec::from_iter(straight.measures.iter().map(|measure| measure.start));
    starts.extend(&sections);
    starts.retain(|&start| start < straight.length);
    starts.sort();
    starts.dedup();
    let ends = starts.iter().skip(1).chain([&straight.length]);
    let mut bars = Vec::from_iter(starts.iter().zip(ends).map(|(&start, &end)| Bar {
        start,
        length: end - start,
        meter: straight.measure_at(start).and_then(|measure| measure.meter),
        ends_section: sections.binary_search(&end).is_ok(),
        ..Bar::default()
    }));
    mark_upbeats(&mut bars);
    add_signs(&mut bars, signs);
    bars
}

/// A short bar is an upbeat if it starts a section, and that goes on.
fn mark_upbeats(bars: &mut [Bar]) {
    let (mut starts_section, count) = (true, bars.len());
    for (index, bar) in bars.iter_mut().enumerate() {
        let goes_on = index + 1 < count && (index == 0 || !bar.ends_section);
        if let Some(meter) = bar.meter.filter(|_| starts_section && goes_on) {
            bar.lead = (meter.bar() - bar.length).max(Beats::ZERO);
        }
        starts_section = bar.ends_section;
    }
}

fn add_signs(bars: &mut [Bar], signs: &[Placed<Sign>]) {
    let times = times_played(signs);
    for sign in signs {
        let (earlier, later) = bars.split_at_mut(bars.partition_point(|bar| bar.start < sign.at));
        match (&sign.value, earlier.last_mut(), later.first_mut()) {
            (Sign::RepeatStart(repeat), _, Some(bar)) => {
                bar.starts_repeat = times.get(repeat).copied().or(bar.starts_repeat);
            }
            (Sign::EndingStart { passes, .. }, _, Some(bar)) => bar.starts_ending = listed(passes),
            (Sign::Navigation(mark @ (Navigation::Segno | Navigation::Coda)), _, bar) => {
                bar.into_iter().for_each(|bar| bar.landings.push(*mark));
            }
            (Sign::RepeatEnd { repeat, .. }, Some(bar), _) => {
                bar.ends_repeat = times.get(repeat).copied().or(bar.ends_repeat);
            }
            (Sign::EndingEnd, Some(bar), _) => bar.ends_ending = true,
            (Sign::Navigation(mark), Some(bar), _) => bar.jumps.push(*mark),
            _ => {}
        }
    }
}

/// For each repeat that is closed, and holds some music.
fn times_played(signs: &[Placed<Sign>]) -> BTreeMap<RepeatId, u32> {
    let (mut times, mut start, mut highest_pass) = (BTreeMap::new(), Beats::ZERO, 1);
    for sign in signs {
        match &sign.value {
            Sign::RepeatStart(_) => (start, highest_pass) = (sign.at, 1),
            Sign::EndingStart { passes, .. } => {
                highest_pass = passes.highest().unwrap_or(1).max(highest_pass);
            }
            &Sign::RepeatEnd { repeat, times: stated } if start < sign.at => {
                times.insert(repeat, stated.unwrap_or(highest_pass.saturating_add(1)));
            }
            _ => {}
        }
    }
    times
}

fn listed(passes: &Passes) -> Vec<u32> {
    (1..=MOST_PASSES).filter(|&pass| passes.contains(pass)).collect()
}
