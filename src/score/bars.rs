//! Cutting a piece into bars.

use super::{Beats, Change, Fraction, Measure, Meter, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum BarLine {
    Plain,
    /// A double bar or a repeat sign, which may stand inside a bar, before an upbeat.
    Section,
}

/// Where a notation's bars end. Every list is in order of time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Bars<'a> {
    /// At the written lines, however full the bars are. The meter decides only where none is near.
    Written(&'a [Beats]),
    /// At every written line, whatever the meter. A bar has the number that its line gives.
    Numbered(&'a [Change<Option<u32>>]),
    /// Wherever the meter is full, counting afresh from each written line. While bars are `free`,
    /// only at the written lines.
    Counted { lines: &'a [Change<BarLine>], free: &'a [Change<bool>] },
    /// Wherever the meter is full. A first meter that lasts one bar and is shorter than the next
    /// makes a pickup to that one.
    Metered,
    /// On a grid made from the meters.
    Grid(&'a BarGrid),
}

impl Bars<'_> {
    pub(super) fn cut(self, meters: &[Change<Option<Meter>>], length: Beats) -> Vec<Measure> {
        match self {
            Self::Written(lines) => measures(meters, lines, &[], length),
            Self::Numbered(lines) => numbered(meters, lines, length),
            Self::Counted { lines, free } => {
                measures(meters, &counted_lines(lines, meters, free, length), free, length)
            }
            Self::Metered => metered(meters, length),
            Self::Grid(grid) => measures(&grid.0, &[], &[], length),
        }
    }
}

/// Bars without end, in which a new meter waits until the bar that holds it is full.
#[derive(Debug)]
pub(crate) struct BarGrid(Vec<Change<Option<Meter>>>);

impl BarGrid {
    /// A meter that stands on one of the `lines` starts a bar at once. Both lists are sorted.
    pub fn new(meters: &[Change<Option<Meter>>], lines: &[Beats]) -> Self {
        let mut grid = Self(Vec::new());
        for &Change { at, value } in meters {
            let bar = grid.bar_at(at);
            let is_on_line = bar.start == at || lines.binary_search(&at).is_ok();
            let at = if is_on_line { at } else { bar.end() };
            grid.0.truncate(grid.0.partition_point(|change| change.at < at));
            grid.0.push(Change { at, value });
        }
        grid
    }

    /// The bar that holds `at`, without its number.
    pub fn bar_at(&self, at: Beats) -> Measure {
        let (before, after) = self.0.split_at(self.0.partition_point(|change| change.at <= at));
        let origin = before.last().map_or(Beats::ZERO, |change| change.at);
        let meter = before.last().and_then(|change| change.value);
        let (offset, full) = (at - origin, meter.unwrap_or_default().bar());
        let roughly = || (offset.to_f64() / full.to_f64()) as i64;
        let bars = offset.checked_div(full).map_or_else(roughly, |bars| bars.to_integer());
        let start = origin + full * Fraction::from(bars);
        let duration = after.first().map_or(full, |next| full.min(next.at - start));
        Measure { number: 0, start, duration, meter }
    }
}

fn numbered(
    meters: &[Change<Option<Meter>>],
    lines: &[Change<Option<u32>>],
    length: Beats,
) -> Vec<Measure> {
    let places = Vec::from_iter(lines.iter().map(|line| line.at));
    let is_cut = places.last().is_some_and(|&last| last > Beats::ZERO);
    let mut bars = measures(if is_cut { &[] } else { meters }, &places, &[], length);
    let written = Vec::from_iter(lines.iter().filter_map(|line| {
        let value = line.value.filter(|&number| number as usize <= limits::MEASURES)?;
        Some(Change { at: line.at, value })
    }));

    let mut previous: Option<u32> = None;
    for bar in &mut bars {
        bar.meter = Change::in_force(meters, bar.start).copied().flatten();
        let (passed, ahead) =
            written.split_at(written.partition_point(|line| line.at <= bar.start));
        let own = passed.last().filter(|line| line.at == bar.start).map(|line| line.value);
        let is_pickup =
            bar.end() < length && bar.meter.is_some_and(|full| bar.duration < full.bar());
        bar.number = own.unwrap_or(match (previous, ahead.first()) {
            // A line without a number may stand inside a bar, as a repeat sign does.
            (Some(number), Some(next)) if next.value == number + 1 => number,
            (Some(number), _) => number + 1,
            (None, Some(next)) if next.at == bar.end() => next.value.saturating_sub(1),
            (None, Some(next)) => u32::from(next.value > 1),
            (None, None) => u32::from(!is_pickup),
        });
        previous = Some(bar.number);
    }
    bars
}

fn metered(meters: &[Change<Option<Meter>>], length: Beats) -> Vec<Measure> {
    let bar = |change: &Change<Option<Meter>>| change.value.unwrap_or_default().bar();
    match meters {
        [first, second, later @ ..] if second.at <= bar(first) && bar(first) < bar(second) => {
            let meters = [&[Change { at: Beats::ZERO, ..*second }], later].concat();
            measures(&meters, &[second.at], &[], length)
        }
        _ => measures(meters, &[], &[], length),
    }
}

/// The written lines, and between them those that the meter implies.
fn counted_lines(
    written: &[Change<BarLine>],
    meters: &[Change<Option<Meter>>],
    free: &[Change<bool>],
    length: Beats,
) -> Vec<Beats> {
    let at_meters = meters.iter().map(|change| (change.at, BarLine::Plain));
    let mut written: Vec<_> =
        written.iter().map(|line| (line.at, line.value)).chain(at_meters).collect();
    written.sort();
    let has = |at, line| written.binary_search(&(at, line)).is_ok();
    let splits_bar = |at, full| {
        at < full
            && has(at, BarLine::Section)
            && (has(full, BarLine::Plain) || has(full, BarLine::Section))
    };

    let (mut lines, mut start, mut pickup) = (Vec::new(), Beats::ZERO, None);
    for &(at, line) in &written {
        if let Some(bar) = Change::in_force(meters, start).copied().flatten().map(Meter::bar) {
            let is_free = is_free(free, start);
            while !is_free && start + bar < at && lines.len() < limits::MEASURES {
                start += bar;
                lines.push(start);
            }
            if lines.is_empty() && start < at && at < bar {
                pickup = Some(at);
            } else if line == BarLine::Section && pickup == Some(start + bar - at)
                || is_free && splits_bar(at, start + bar)
            {
                // The next section's upbeat completes this bar.
                continue;
            }
        }
        if start < at {
            lines.push(at);
            start = at;
        }
    }
    // In a meter, a last bar that is not closed keeps its full width while it is being written.
    let meter = Change::in_force(meters, start).copied().flatten();
    if start < length && meter.is_none_or(|it| is_free(free, start) && start + it.bar() < length) {
        lines.push(length);
    }
    lines
}

fn is_free(free: &[Change<bool>], at: Beats) -> bool {
    Change::in_force(free, at) == Some(&true)
}

/// Cuts `length` into bars: at the written `bar_lines` (sorted) where there are any, else by the meter.
fn measures(
    meters: &[Change<Option<Meter>>],
    bar_lines: &[Beats],
    free: &[Change<bool>],
    length: Beats,
) -> Vec<Measure> {
    let mut measures: Vec<Measure> = Vec::with_capacity(limits::MEASURES.min(bar_lines.len() + 1));
    let (mut start, mut lines) = (Beats::ZERO, bar_lines);
    while start < length && measures.len() < limits::MEASURES {
        lines = &lines[lines.iter().take_while(|&&line| line <= start).count()..];
        let meter = Change::in_force(meters, start).copied().flatten();
        let bar = meter.unwrap_or_default().bar();
        let full = start + bar;
        let end = match lines.first() {
            Some(&line) if meter.is_none() || is_free(free, start) => line,
            Some(&line) if line == full => full,
            // A repeat sign between a short last bar and the next pickup splits no bar.
            Some(_) if !measures.is_empty() && lines.binary_search(&full).is_ok() => full,
            Some(&line) if line < full + bar => line,
            _ => {
                let next_meter = meters.get(meters.partition_point(|change| change.at <= start));
                next_meter.map_or(full, |change| change.at.min(full))
            }
        };
        let is_pickup = meter.is_some() && end < full && end < length;
        let number = measures.last().map_or(u32::from(!is_pickup), |last| last.number + 1);
        measures.push(Measure { number, start, duration: end - start, meter });
        start = end;
    }
    measures
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bars(lines: &[i32], length: i32) -> Vec<(u32, f64)> {
        let meters = [Change { at: Beats::ZERO, value: Meter::new(3, 4) }];
        let lines: Vec<_> = lines.iter().map(|&line| Beats::whole(line)).collect();
        let measures = measures(&meters, &lines, &[], Beats::whole(length));
        measures.iter().map(|bar| (bar.number, bar.start.to_f64())).collect()
    }

    #[test]
    fn without_bar_lines_the_meter_decides() {
        assert_eq!(bars(&[], 7), [(1, 0.0), (2, 3.0), (3, 6.0)]);
    }

    #[test]
    fn a_pickup_is_bar_zero_and_completes_the_bar_before_its_repeat() {
        assert_eq!(bars(&[1, 4, 6, 7, 10], 10), [(0, 0.0), (1, 1.0), (2, 4.0), (3, 7.0)]);
    }

    #[test]
    fn an_overfull_bar_stays_one_and_a_long_rest_is_many() {
        assert_eq!(bars(&[4, 10], 10), [(1, 0.0), (2, 4.0), (3, 7.0)]);
    }
}
