//! Where time signatures take effect.

use crate::score::{BarGrid, Beats, Meter, ScoreBuilder};

#[derive(Clone, Copy, Debug)]
struct WrittenMeter {
    at: Beats,
    meter: Meter,
    /// Whether it stands where an `m` went, so that a bar starts with it come what may.
    is_on_bar_line: bool,
}

/// The time signatures in the order of the text.
#[derive(Debug, Default)]
pub struct Meters {
    written: Vec<WrittenMeter>,
    /// How many of them an `m` has followed.
    passed: usize,
}

impl Meters {
    pub fn push(&mut self, at: Beats, meter: Meter, is_on_bar_line: bool) {
        self.written.push(WrittenMeter { at, meter, is_on_bar_line });
    }

    /// An `m` moves the cursor to `bar`. A signature just before it belongs there, wherever an
    /// overlong or short measure left the cursor. So does any within the measure, if `bar` `is_next`.
    pub fn reach_bar_line(&mut self, cursor: Beats, bar: Beats, is_next: bool) {
        for written in self.written.iter_mut().skip(self.passed) {
            if !written.is_on_bar_line && (is_next || written.at == cursor) {
                (written.at, written.is_on_bar_line) = (bar, true);
            }
        }
        self.passed = self.written.len();
    }

    /// Sets the meters, and gives the bars that follow from them.
    pub fn add_to(&self, builder: &mut ScoreBuilder) -> BarGrid {
        builder.set_meter(Beats::ZERO, Some(Meter::default()));
        let mut lines = Vec::new();
        for &WrittenMeter { at, meter, is_on_bar_line } in &self.written {
            builder.set_meter(at, Some(meter));
            lines.extend(is_on_bar_line.then_some(at));
        }
        lines.sort_unstable();
        BarGrid::new(builder.meters(), &lines)
    }
}
