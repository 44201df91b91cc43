//! A value that changes with time: a number, or a list of `(tick, value)` points.

use super::Interpreter;
use super::arguments::Operand;
use super::fault::{Outcome, fail};
use super::value::Value;
use crate::score::Beats;

const HELP: &str = "write `[60, (L1, 120)]`: a first value, then pairs of a time and a value";

/// At least one point, in order of time.
#[derive(Debug)]
pub(super) struct Ramp(Vec<Point>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub at: Beats,
    pub value: f64,
    /// Whether a line leads here from the point before, rather than a step.
    pub gradual: bool,
}

impl Ramp {
    /// Each point, with the next if a line leads there.
    pub fn stretches(&self) -> impl Iterator<Item = (Point, Option<Point>)> {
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

impl Point {
    /// The value at `at` on the line to a later point.
    pub fn toward(self, next: Self, at: Beats) -> f64 {
        let since = |at: Beats| at.to_f64() - self.at.to_f64();
        self.value + (next.value - self.value) * since(at) / since(next.at)
    }
}

impl Interpreter<'_> {
    pub(super) fn ramp(&mut self, given: &Operand) -> Outcome<Ramp> {
        let elements = match &given.value {
            Value::List(list) => list.elements.as_slice(),
            single => std::slice::from_ref(single),
        };
        let mut points: Vec<Point> = Vec::new();
        // Bare values that wait for the next time, to be spread before it.
        let mut untimed = Vec::new();
        for element in elements {
            let point = match element.elements() {
                Some([at, value, shape @ ..]) => {
                    let (at, value) =
                        (given.with(at).length()?, given.with(value).number()?.to_f64());
                    Point { at, value, gradual: self.is_line(shape, given) }
                }
                Some(_) => return Err(given.with(element).expected("a time and a value", HELP)),
                None => {
                    let value = given.with(element).number()?.to_f64();
                    if !points.is_empty() {
                        untimed.push(value);
                        continue;
                    }
                    Point { at: Beats::ZERO, value, gradual: false }
                }
            };
            let since = points.last().map_or(Beats::ZERO, |last| last.at);
            if point.at < since {
                return fail(given.span, "expected the points in order of time", HELP);
            }
            let parts = u32::try_from(untimed.len() + 1).unwrap_or(u32::MAX);
            points.extend(untimed.drain(..).zip(1..).map(|(value, part)| Point {
                at: since + (point.at - since).part(part, parts),
                value,
                gradual: true,
            }));
            points.push(point);
        }
        if points.is_empty() || !untimed.is_empty() {
            return fail(given.span, "expected a last point with its time", HELP);
        }
        Ok(Ramp(points))
    }

    /// Reads what follows the value in a point.
    fn is_line(&mut self, shape: &[Value], given: &Operand) -> bool {
        match shape {
            [] => {}
            [Value::None] => return false,
            _ => self.diagnostics.warn(
                given.span,
                "curves are not supported: this ramp runs in straight lines",
                "draw the curve with more points",
            ),
        }
        true
    }
}
