//! Meters, and the bars that they and the written bar lines give.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::{Beats, Change, Score, limits};

/// A time signature. An additive one such as 2+3/8 is held as its sum. The default is 4/4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meter {
    numerator: u16,
    denominator: u16,
}

impl Meter {
    /// The meter, unless a number is zero.
    pub fn new(numerator: u16, denominator: u16) -> Option<Self> {
        (numerator > 0 && denominator > 0).then_some(Self { numerator, denominator })
    }

    /// The upper number.
    pub fn numerator(self) -> u16 {
        self.numerator
    }

    /// The lower number.
    pub fn denominator(self) -> u16 {
        self.denominator
    }

    /// The length of a full bar.
    pub fn bar(self) -> Beats {
        self.units(self.numerator)
    }

    /// Whether it is counted in dotted notes, as 6/8 is.
    pub fn is_compound(self) -> bool {
        self.numerator > 3 && self.numerator.is_multiple_of(3)
    }

    /// The length of a counted beat: a quarter in 3/4, a dotted quarter in 6/8.
    pub fn pulse(self) -> Beats {
        self.units(if self.is_compound() { 3 } else { 1 })
    }

    /// The length of `count` notes of the lower number's value.
    pub(crate) fn units(self, count: u16) -> Beats {
        Beats::whole(4).part(count.into(), self.denominator.into())
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self { numerator: 4, denominator: 4 }
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.numerator, self.denominator)
    }
}

/// One bar, as played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measure {
    /// Counted in playing order. A pickup is 0, the first full bar 1.
    pub number: u32,
    /// Where it starts.
    pub start: Beats,
    /// Its real length, which may differ from the meter's.
    pub duration: Beats,
    /// The meter in force, or `None` in free meter.
    pub meter: Option<Meter>,
}

impl Measure {
    /// Where it ends.
    pub fn end(&self) -> Beats {
        self.start + self.duration
    }

    /// Where its first beat falls. For a pickup that is before the piece starts.
    pub fn downbeat(&self) -> Beats {
        match self.meter {
            Some(meter) if self.number == 0 => self.end() - meter.bar(),
            _ => self.start,
        }
    }

    /// The counted beat that holds `at`, from 1.
    pub fn beat_at(&self, at: Beats) -> u32 {
        let pulse = self.meter.unwrap_or_default().pulse();
        (((at - self.downbeat()).to_f64() / pulse.to_f64() + 1e-6) as u32).saturating_add(1)
    }
}

/// Bars by number, as the user names them: `5`, `5-8`, `5-` or `-8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BarRange {
    first: u32,
    last: u32,
}

impl FromStr for BarRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once('-').or(text.split_once("..")).unwrap_or((text, text));
        let number = |text: &str, open_end| {
            if text.trim().is_empty() { Some(open_end) } else { text.trim().parse().ok() }
        };
        let bars =
            number(first, 0).zip(number(last, u32::MAX)).filter(|(first, last)| first <= last);
        bars.map(|(first, last)| Self { first, last })
            .ok_or_else(|| "expected a bar, or a range such as 5-8".to_owned())
    }
}

impl BarRange {
    pub fn time_in(self, score: &Score) -> Result<Range<Beats>, String> {
        let mut bars =
            score.measures.iter().filter(|bar| (self.first..=self.last).contains(&bar.number));
        let none = || {
            format!(
                "there is no such bar; the last is {}",
                score.measures.last().map_or(0, |bar| bar.number)
            )
        };
        let first = bars.next().ok_or_else(none)?;
        Ok(first.start..bars.next_back().unwrap_or(first).end())
    }
}

/// Cuts `length` into bars: at the written `bar_lines` (sorted) where there are any, else by the meter.
pub(crate) fn measures(
    meters: &[Change<Option<Meter>>],
    bar_lines: &[Beats],
    length: Beats,
) -> Vec<Measure> {
    let mut measures: Vec<Measure> = Vec::new();
    let (mut start, mut lines) = (Beats::ZERO, bar_lines);
    while start < length && measures.len() < limits::MEASURES {
        lines = &lines[lines.partition_point(|&line| line <= start)..];
        let meter = Change::in_force(meters, start).copied().flatten();
        let bar = meter.unwrap_or_default().bar();
        let full = start + bar;
        let end = match lines.first() {
            Some(&line) if meter.is_none() => line,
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
        let measures = measures(&meters, &lines, Beats::whole(length));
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

    #[test]
    fn a_jig_has_two_beats_and_its_pickup_falls_in_the_second() {
        let eighth = Beats::note_value(8);
        let pickup =
            Measure { number: 0, start: Beats::ZERO, duration: eighth, meter: Meter::new(6, 8) };
        assert_eq!(pickup.beat_at(Beats::ZERO), 2);
    }
}
