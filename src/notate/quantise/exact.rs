//! Notes that a program has put on a grid.

use std::collections::BTreeMap;

use super::played::Played;
use crate::notate::statistics::median;
use crate::score::{Beats, Fraction};

/// In quarter notes: what rounding to ticks can do, with a tick left between notes.
const TOLERANCE: f64 = 1.0 / 190.0;
/// Divisions of a quarter note, the commonest first.
const PLAIN: [u32; 7] = [1, 2, 4, 3, 6, 8, 12];
const RARE: [u32; 17] = [16, 5, 7, 9, 10, 24, 14, 11, 13, 15, 18, 20, 32, 28, 36, 48, 64];
/// The share of a part's notes that must fit.
const MOST: f64 = 0.75;
/// Anything shorter than this share of its value, or by more than this time, is meant as a rest.
const LEAST_GATE: f64 = 0.7;
const LONGEST_GAP: f64 = 0.2;

/// The start of each note that is on the grid. `None` if too few are, as in a played part.
pub(super) fn starts(notes: &[Played]) -> Option<Vec<Option<Beats>>> {
    let quarter = |note: &Played| (note.start + TOLERANCE).floor();
    let (mut starts, mut beyond_chance) = (Vec::new(), 0);
    for notes in notes.chunk_by(|a, b| quarter(a) == quarter(b)) {
        let fits = |&parts: &u32| notes.iter().all(|note| snapped(note.start, parts).is_some());
        let plain = PLAIN.into_iter().find(fits);
        let division = plain.or_else(|| RARE.into_iter().find(fits));
        // One note or two fit some rare division wherever they lie.
        let is_run = notes.chunk_by(|a, b| b.start - a.start < TOLERANCE).count() > 2;
        if plain.is_some() || division.is_some() && is_run {
            beyond_chance += notes.len();
        }
        starts.extend(notes.iter().map(|note| match division {
            Some(parts) => snapped(note.start, parts),
            None => on_division(note.start, &PLAIN),
        }));
    }
    (beyond_chance as f64 >= MOST * notes.len() as f64).then_some(starts)
}

/// The end of each note that the grid explains. They are all `None` if it explains too few.
pub(super) fn ends(notes: &[Played], starts: &[Beats]) -> Vec<Option<Beats>> {
    let gate = Gate::of(notes, starts);
    let end = |(note, &start): (&Played, &Beats)| {
        let ends = [gate.written_end(note), note.end];
        let at_onset = |end: f64| next_onset(starts, end).filter(|at| is_near(at.to_f64(), end));
        let by_length =
            |end: f64, divisions| Some(start + on_division(end - note.start, divisions)?);
        let plain = |end: f64| {
            let found = at_onset(end).or_else(|| on_division(end, &PLAIN));
            found.or_else(|| by_length(end, &PLAIN)).filter(|&end| end > start)
        };
        let rare = || by_length(gate.written_end(note), &RARE).filter(|&end| end > start);
        ends.into_iter().find_map(plain).map(|end| (end, true)).or_else(|| Some((rare()?, false)))
    };
    let ends: Vec<_> = notes.iter().zip(starts).map(end).collect();
    let plain = ends.iter().flatten().filter(|(_, is_plain)| *is_plain).count();
    let is_exact = plain as f64 >= MOST * notes.len() as f64;
    ends.into_iter().map(|end| end.filter(|_| is_exact).map(|(end, _)| end)).collect()
}

/// How a program shortens every note, so that it is heard apart from the next.
#[derive(Clone, Copy, Debug)]
enum Gate {
    Share(f64),
    Gap(f64),
}

impl Gate {
    /// The one that lets most notes end where another starts.
    fn of(notes: &[Played], starts: &[Beats]) -> Self {
        let full = Self::Share(1.0);
        let is_plain = |note: &&Played| on_division(note.end, &PLAIN[..5]).is_some();
        if notes.iter().filter(is_plain).count() * 10 >= notes.len() * 9 {
            return full;
        }
        let reaches =
            || notes.iter().filter_map(|it| Some((it, next_onset(starts, it.end)?.to_f64())));
        let shares = reaches().map(|(note, next)| (note.end - note.start) / (next - note.start));
        let gaps = reaches().map(|(note, next)| next - note.end);
        let share = commonest(shares.filter(|share| (LEAST_GATE..0.995).contains(share)), 0.01);
        let gap = commonest(gaps.filter(|gap| (TOLERANCE..LONGEST_GAP).contains(gap)), TOLERANCE);
        // Programs count in percent, and rounding to ticks has only made the notes shorter.
        let share = share.map(|share| Self::Share((share * 200.0 + 0.6).floor() / 200.0));
        let meetings = |gate: &Self| {
            let ends = notes.iter().map(|note| gate.written_end(note));
            ends.filter(|&end| next_onset(starts, end).is_some_and(|at| is_near(at.to_f64(), end)))
                .count()
        };
        [gap.map(Self::Gap), share, Some(full)]
            .into_iter()
            .flatten()
            .max_by_key(meetings)
            .unwrap_or(full)
    }

    fn written_end(self, note: &Played) -> f64 {
        match self {
            Self::Share(share) => note.start + (note.end - note.start) / share,
            Self::Gap(gap) => note.end + gap,
        }
    }
}

/// The middle of the most values that lie in one bin of this `width`.
fn commonest(values: impl Iterator<Item = f64>, width: f64) -> Option<f64> {
    let mut bins = BTreeMap::<i64, Vec<f64>>::new();
    values.for_each(|value| bins.entry((value / width).round() as i64).or_default().push(value));
    median(bins.into_values().max_by_key(Vec::len)?)
}

fn next_onset(starts: &[Beats], time: f64) -> Option<Beats> {
    starts.get(starts.partition_point(|start| start.to_f64() < time - TOLERANCE)).copied()
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE
}

fn on_division(time: f64, divisions: &[u32]) -> Option<Beats> {
    divisions.iter().find_map(|&parts| snapped(time, parts))
}

/// A fine division must fit more closely, or any time would fit it.
fn snapped(time: f64, parts: u32) -> Option<Beats> {
    let steps = time * f64::from(parts);
    let is_near = (steps - steps.round()).abs() <= (TOLERANCE * f64::from(parts)).min(0.07);
    is_near.then(|| Beats::whole(1) * Fraction::new(steps.round() as i64, parts.into()))
}
