//! How likely one onset is to follow another: in any music, and in the piece at hand.

use super::beat::{Point, SLOTS, divisions};

/// The chance that a place of a beat's division has no onset.
const SKIPPED: f64 = 0.33;
/// How much likelier a dotted figure is than other ways to skip two places.
const DOTTED: f64 = 3.0;
/// The chances that the next beat has no onset at its start, and none at all.
const SYNCOPATED: f64 = 0.08;
const EMPTY: f64 = 0.15;
/// What music in general counts for, in onsets of this piece.
const GENERAL_WEIGHT: f64 = 12.0;
const LEAST_CHANCE: f64 = 1e-7;

/// An onset's slot is counted on through the next beat, and through one more for all later ones.
const TARGETS: usize = 3 * SLOTS as usize;

/// A row for each slot of a simple beat and then of a compound one, with a column for each target.
#[derive(Clone, Debug)]
pub(super) struct Rhythms(Vec<[f64; TARGETS]>);

impl Rhythms {
    pub fn general() -> Self {
        let rows = |is_compound| (0..SLOTS).map(move |slot| general_chances(is_compound, slot));
        Self(rows(false).chain(rows(true)).collect())
    }

    /// With the steps between these `onsets` made likelier.
    pub fn adapted<'a>(&self, onsets: impl Iterator<Item = &'a [Point]>) -> Self {
        let mut counts = vec![[0.0_f64; TARGETS]; self.0.len()];
        let steps = onsets.flat_map(|part| part.iter().zip(part.iter().skip(1)));
        for (row, column) in steps.filter(|(a, b)| a.at < b.at).map(|(a, b)| cell(a, b)) {
            counts[row][column] += 1.0;
        }
        for (counts, general) in counts.iter_mut().zip(&self.0) {
            // A step that was read once must not be its own evidence.
            *counts = counts.map(|count| (count - 1.0).max(0.0));
            let total = counts.iter().sum::<f64>() + GENERAL_WEIGHT;
            for (count, chance) in counts.iter_mut().zip(general) {
                *count = (*count + GENERAL_WEIGHT * chance) / total;
            }
        }
        Self(counts)
    }

    /// For the first onset of a part.
    pub fn first_cost(&self, point: &Point) -> f64 {
        let row = u32::from(point.beat.is_compound) * SLOTS;
        let chances = &self.0[row as usize];
        let chance: f64 = chances.iter().skip(point.slot as usize).step_by(SLOTS as usize).sum();
        // A misplaced first note makes a pickup of the whole bar, so it must be sure.
        -chance.max(LEAST_CHANCE).ln() + f64::from(point.division()).ln()
    }

    pub fn cost(&self, from: &Point, to: &Point) -> f64 {
        let (row, column) = cell(from, to);
        -self.0[row][column].max(LEAST_CHANCE).ln()
    }
}

fn cell(from: &Point, to: &Point) -> (usize, usize) {
    let beats = u32::from(to.at >= from.beat.end) + u32::from(to.beat.start > from.beat.end);
    let row = u32::from(from.beat.is_compound) * SLOTS + from.slot;
    (row as usize, (beats * SLOTS + to.slot) as usize)
}

fn general_chances(is_compound: bool, from: u32) -> [f64; TARGETS] {
    let (within, leaving) = later_in_beat(is_compound, from);
    let (late_entries, _) = later_in_beat(is_compound, 0);
    let mut chances = [0.0; TARGETS];
    let weights = [1.0, leaving * (1.0 - EMPTY), leaving * EMPTY];
    for (index, (beat, weight)) in chances.chunks_mut(SLOTS as usize).zip(weights).enumerate() {
        for (slot, chance) in beat.iter_mut().enumerate() {
            *chance = weight
                * match (index, slot) {
                    (0, _) => within[slot],
                    (_, 0) => 1.0 - SYNCOPATED,
                    _ => 2.0 * SYNCOPATED * late_entries[slot],
                };
        }
    }
    chances
}

/// The chance of each slot to have the next onset, and the chance that none has. The beat has one
/// of the divisions that hold `from`.
fn later_in_beat(is_compound: bool, from: u32) -> ([f64; SLOTS as usize], f64) {
    let fitting = divisions(is_compound).iter().filter(|it| (from * it.0).is_multiple_of(SLOTS));
    let total: f64 = fitting.clone().map(|&(_, usual)| usual).sum();
    let (mut chances, mut leaving) = ([0.0; SLOTS as usize], 0.0);
    for &(parts, usual) in fitting {
        let (step, mut reached) = (SLOTS / parts, usual / total);
        for slot in (from + step..SLOTS).step_by(step as usize) {
            let is_dotted = slot == from + 3 * step && from.is_multiple_of(4 * step) && parts != 9;
            let is_dotted = is_dotted && (is_compound || parts.is_multiple_of(4));
            chances[slot as usize] +=
                reached * (1.0 - SKIPPED) * if is_dotted { DOTTED } else { 1.0 };
            reached *= SKIPPED;
        }
        leaving += reached;
    }
    (chances, leaving)
}
