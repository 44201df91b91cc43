//! Dynamic marks and hairpins, turned into a velocity for every tone.

use super::Tone;
use crate::score::{Beats, Change};
use crate::theory::Velocity;

/// How far a hairpin goes when no mark at its end says.
const HAIRPIN_CHANGE: i32 = 20;
const SOFTEST: i32 = 10;

#[derive(Clone, Copy, Debug)]
pub(super) enum Hairpin {
    Louder,
    Softer,
}

impl Hairpin {
    /// Where it leads from `level`: to the `mark` at its end, if that lies in its direction.
    fn target(self, level: Velocity, mark: Option<Velocity>) -> Velocity {
        match self {
            Self::Louder => {
                mark.filter(|&mark| mark > level).unwrap_or(level.louder_by(HAIRPIN_CHANGE))
            }
            Self::Softer => (mark.filter(|&mark| mark < level))
                .unwrap_or(level.louder_by(-HAIRPIN_CHANGE).max(Velocity::clamped(SOFTEST))),
        }
    }
}

/// Everything written between two tones.
#[derive(Debug)]
struct Point {
    next_tone: usize,
    at: Beats,
    level: Option<Velocity>,
    /// A hairpin runs to the next point: its own end, a dynamic mark or another hairpin.
    hairpin: Option<Hairpin>,
}

#[derive(Default)]
pub(super) struct Dynamics {
    points: Vec<Point>,
    /// The index of the latest hairpin's tag.
    latest: Option<usize>,
}

impl Dynamics {
    /// Forte, until a mark says otherwise.
    pub fn opening() -> Velocity {
        Velocity::clamped(90)
    }

    pub fn set(&mut self, level: Velocity, next_tone: usize, at: Beats) {
        self.amend(next_tone, at, |point| point.level = Some(level));
    }

    pub fn open(&mut self, tag: usize, hairpin: Hairpin, next_tone: usize, at: Beats) {
        self.latest = Some(tag);
        self.amend(next_tone, at, |point| point.hairpin = Some(hairpin));
    }

    pub fn close(&mut self, tag: usize, next_tone: usize, at: Beats) {
        if self.latest == Some(tag) {
            self.amend(next_tone, at, |point| point.hairpin = None);
        }
    }

    fn amend(&mut self, next_tone: usize, at: Beats, change: impl FnOnce(&mut Point)) {
        if self.points.last().is_none_or(|last| last.next_tone != next_tone) {
            self.points.push(Point { next_tone, at, level: None, hairpin: None });
        }
        if let Some(point) = self.points.last_mut() {
            change(point);
        }
    }

    /// `tones` are in the order of the text.
    pub fn apply(&self, tones: &mut [Change<Tone>]) {
        let mut level = Self::opening();
        for (index, point) in self.points.iter().enumerate() {
            level = point.level.unwrap_or(level);
            let next = self.points.get(index + 1);
            let end = next.map_or(tones.len(), |next| next.next_tone);
            let covered = tones.get_mut(point.next_tone..end).unwrap_or_default();
            if let (Some(hairpin), Some(next)) = (point.hairpin, next) {
                let target = hairpin.target(level, next.level);
                ramp(covered, level, target, next.at);
                level = target;
            } else {
                covered.iter_mut().for_each(|tone| tone.value.velocity = level);
            }
        }
    }
}

fn ramp(tones: &mut [Change<Tone>], from: Velocity, to: Velocity, end: Beats) {
    let start = tones.first().map_or(end, |first| first.at).to_f64();
    let length = (end.to_f64() - start).max(f64::MIN_POSITIVE);
    let change = f64::from(to.get()) - f64::from(from.get());
    for tone in tones {
        let progress = ((tone.at.to_f64() - start) / length).clamp(0.0, 1.0);
        tone.value.velocity = from.louder_by((change * progress).round() as i32);
    }
}
