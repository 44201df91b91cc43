//! Where time signatures take effect, and the bar lines that follow from them.

use super::settle;
use crate::score::{Beats, Change, Fraction, Meter};

#[derive(Clone, Copy, Debug)]
struct Signature {
    meter: Meter,
    /// Whether it stands where an `m` went, so that a bar starts with it come what may.
    is_on_bar_line: bool,
}

/// The time signatures in the order of the text.
#[derive(Debug, Default)]
pub(super) struct Meters {
    written: Vec<Change<Signature>>,
    /// How many of them an `m` has followed.
    passed: usize,
}

impl Meters {
    pub fn push(&mut self, at: Beats, meter: Meter, is_on_bar_line: bool) {
        self.written.push(Change { at, value: Signature { meter, is_on_bar_line } });
    }

    /// An `m` moves the cursor to `bar`. A signature just before it belongs there, wherever an
    /// overlong or short measure left the cursor. So does any within the measure, if `bar` `is_next`.
    pub fn reach_bar_line(&mut self, cursor: Beats, bar: Beats, is_next: bool) {
        for Change { at, value } in self.written.iter_mut().skip(self.passed) {
            if !value.is_on_bar_line && (is_next || *at == cursor) {
                (*at, value.is_on_bar_line) = (bar, true);
            }
        }
        self.passed = self.written.len();
    }

    /// The signatures in order of time, and their grid. One within a bar waits for the bar's end.
    pub fn finish(mut self) -> (Vec<Change<Option<Meter>>>, Grid) {
        let opening = Signature { meter: Meter::default(), is_on_bar_line: true };
        self.written.insert(0, Change { at: Beats::ZERO, value: opening });
        settle(&mut self.written, |earlier, later| Signature {
            is_on_bar_line: earlier.is_on_bar_line || later.is_on_bar_line,
            ..later
        });

        let (mut meters, mut grid) = (Vec::new(), Grid(Vec::new()));
        for Change { mut at, value } in self.written {
            meters.push(Change { at, value: Some(value.meter) });
            let bar = grid.bar_at(at);
            if !value.is_on_bar_line && bar.start != at {
                at = bar.end;
            }
            grid.0.truncate(grid.0.partition_point(|change| change.at < at));
            grid.0.push(Change { at, value: Some(value.meter) });
        }
        (meters, grid)
    }
}

/// Meter changes that each start a bar.
#[derive(Debug)]
pub(super) struct Grid(Vec<Change<Option<Meter>>>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Bar {
    pub start: Beats,
    pub end: Beats,
    pub meter: Meter,
}

impl Grid {
    pub fn changes(&self) -> &[Change<Option<Meter>>] {
        &self.0
    }

    /// The bar that holds `at`, even beyond the last note.
    pub fn bar_at(&self, at: Beats) -> Bar {
        let (before, after) = self.0.split_at(self.0.partition_point(|change| change.at <= at));
        let origin = before.last().map_or(Beats::ZERO, |change| change.at);
        let meter = before.last().and_then(|change| change.value).unwrap_or_default();
        let (offset, length) = (at - origin, meter.bar());
        let roughly = || (offset.to_f64() / length.to_f64()) as i64;
        let bars = offset.checked_div(length).map_or_else(roughly, |bars| bars.to_integer());
        let start = origin + length * Fraction::from(bars);
        let end = start + length;
        Bar { start, end: after.first().map_or(end, |next| next.at.min(end)), meter }
    }
}
