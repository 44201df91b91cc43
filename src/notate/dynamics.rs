//! Velocities as a few dynamic marks.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;

use super::search::cheapest_choices;
use super::statistics::{mean, median, quantile};
use crate::score::{Beats, Note, NoteSigns, Score};
use crate::theory::Velocity;
use crate::written::{Dynamic, DynamicLevel, DynamicMark, Loudness, Placed, Voice};

/// Between the velocities that the notations and the common notation programs give each mark.
const LEVELS: [(Dynamic, f64); 8] = [
    (Dynamic::Ppp, 18.0),
    (Dynamic::Pp, 36.0),
    (Dynamic::P, 54.0),
    (Dynamic::Mp, 68.0),
    (Dynamic::Mf, 83.0),
    (Dynamic::F, 101.0),
    (Dynamic::Ff, 116.0),
    (Dynamic::Fff, 127.0),
];
/// The velocities that programs give to unmarked notes, and how far two passages of them may differ.
const MIDDLING: Range<i32> = 60..112;
const ALIKE: i32 = 10;
/// Velocities that differ by less are the same to the ear.
const LEAST_SPREAD: f64 = 4.0;
/// What a mark costs, and the most that one chord can, so that an accent earns no two marks.
const MARK: f64 = 9.0;
const OUTLIER: f64 = 8.0;

/// How much weight its place in the bar gives a note.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stress {
    Downbeat,
    MiddleOfBar,
    Beat,
    Offbeat,
}

/// The notes that start together.
struct Attack {
    at: Beats,
    bar: usize,
    stress: Stress,
    velocity: f64,
    /// Less than 1 for a quick note, so that an ornament earns no mark.
    weight: f64,
}

/// Marks the voice, and gives all notes under one mark the same velocity.
pub(super) fn add(score: &Score, voice: &mut Voice) {
    let mut attacks = attacks(score, &voice.notes);
    remove_stress(&mut attacks);
    let steps = attacks.iter().zip(attacks.iter().skip(1));
    let unevenness = median(steps.map(|(a, b)| (a.velocity - b.velocity).abs()));
    // A player's unevenness must not turn into marks.
    let spread = LEAST_SPREAD + 1.5 * unevenness.unwrap_or_default();
    let follow = |before: &Option<Dynamic>, attack: &&Attack, (level, velocity): (Dynamic, f64)| {
        let misfit = (((attack.velocity - velocity) / spread).powi(2) / 2.0).min(OUTLIER);
        let is_new = before.is_some_and(|before| before != level);
        (Some(level), attack.weight * misfit + if is_new { MARK } else { 0.0 })
    };
    let levels = cheapest_choices(&attacks, None, MARK, |_| LEVELS.to_vec(), follow);

    let marked: Vec<_> = attacks.iter().zip(levels).collect();
    for passage in marked.chunk_by(|a, b| a.1 == b.1) {
        let Some(&(&Attack { at, .. }, (level, usual))) = passage.first() else { continue };
        let velocity = median(passage.iter().map(|(attack, _)| attack.velocity)).unwrap_or(usual);
        let next_note = voice.notes.partition_point(|note| note.start < at);
        let level = Some(DynamicLevel::Named(level));
        voice.dynamics.push(DynamicMark { at, next_note, level, ..DynamicMark::default() });
        voice.loudness.push(Placed::new(at, Loudness::even(velocity.round() as i32)));
    }
    for note in &mut voice.notes {
        if let Some(loudness) = Placed::latest_in_time(&voice.loudness, note.start) {
            note.velocity = Velocity::clamped(loudness.value.first);
        }
    }
}

/// A piece that is all at about one middling level had no dynamics, and gets none.
pub(super) fn drop_if_uniform(voices: &mut [Voice]) {
    let levels = voices.iter().flat_map(|voice| &voice.loudness).map(|level| level.value.first);
    let Some((softest, loudest)) = levels.minmax().into_option() else { return };
    if loudest - softest <= ALIKE && MIDDLING.contains(&softest) && MIDDLING.contains(&loudest) {
        voices.iter_mut().for_each(|voice| voice.dynamics.clear());
    }
}

fn attacks(score: &Score, notes: &[Note]) -> Vec<Attack> {
    let attack = |chord: &[Note]| {
        let at = chord.first()?.start;
        let struck = chord.iter().filter(|note| !note.has(NoteSigns::GRACE));
        let velocity = mean(struck.map(|note| note.velocity.get().into()))?;
        let bar = score.measure_index(at);
        let stress = score.measures.get(bar).map_or(Stress::Offbeat, |bar| {
            let (offset, meter) = (at - bar.downbeat(), bar.meter.unwrap_or_default());
            match offset.is_multiple_of(meter.pulse()) {
                true if offset == Beats::ZERO => Stress::Downbeat,
                true if offset + offset == meter.bar() => Stress::MiddleOfBar,
                true => Stress::Beat,
                false => Stress::Offbeat,
            }
        });
        let weight = chord.last()?.duration.to_f64().min(1.0);
        Some(Attack { at, bar, stress, velocity, weight })
    };
    notes.chunk_by(|a, b| a.start == b.start).filter_map(attack).collect()
}

/// Raises each attack by as much as its kind nearly always falls short of its bar's downbeat.
fn remove_stress(attacks: &mut [Attack]) {
    let mut shortfalls = BTreeMap::<Stress, Vec<f64>>::new();
    for bar in attacks.chunk_by(|a, b| a.bar == b.bar) {
        if let [first @ Attack { stress: Stress::Downbeat, .. }, others @ ..] = bar {
            for other in others {
                shortfalls.entry(other.stress).or_default().push(first.velocity - other.velocity);
            }
        }
    }
    let usual: BTreeMap<Stress, f64> = (shortfalls.into_iter())
        .filter_map(|(stress, shortfalls)| Some((stress, quantile(shortfalls, 0.25)?.max(0.0))))
        .collect();
    let deepest = usual.values().copied().fold(0.0, f64::max);
    for attack in attacks.iter_mut().filter(|attack| attack.stress != Stress::Downbeat) {
        attack.velocity += usual.get(&attack.stress).copied().unwrap_or(deepest);
    }
}
