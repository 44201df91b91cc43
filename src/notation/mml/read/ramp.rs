//! A value that changes with time: a number, or a list of `(tick, value)` points.

use crate::score::Beats;

/// At least one point, in order of time.
#[derive(Debug)]
pub(super) struct Ramp(pub Vec<RampPoint>);

#[derive(Clone, Copy, Debug)]
pub(super) struct RampPoint {
    pub at: Beats,
    pub value: f64,
    /// Whether a line leads here from the point before, rather than a step.
    pub gradual: bool,
}

impl Ramp {
    /// Each point, with the next if a line leads there.
    pub fn stretches(&self) -> impl Iterator<Item = (RampPoint, Option<RampPoint>)> {
        let later = self.0.iter().skip(1).map(Some).chain([None]);
        self.0.iter().zip(later).map(|(&point, next)| {
            (point, next.copied().filter(|next| next.gradual && next.at > point.at))
        })
    }

    /// The first value holds before the first point, and the last after the last.
    pub fn value_at(&self, at: Beats) -> f64 {
        let (passed, ahead) = self.0.split_at(self.0.partition_point(|point| point.at <= at));
        match (passed.last(), ahead.first()) {
            (Some(from), Some(to)) if to.gradual => from.toward(*to, at),
            (from, to) => from.or(to).map_or(0.0, |point| point.value),
        }
    }
}

impl RampPoint {
    /// The value at `at` on the line to a later point.
    pub fn toward(self, next: Self, at: Beats) -> f64 {
        let since = |at: Beats| at.to_f64() - self.at.to_f64();
        self.value + (next.value - self.value) * since(at) / since(next.at)
    }
}
