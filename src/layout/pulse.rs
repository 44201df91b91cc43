//! The strong and weak places of a bar, and the notes that may lie across them.

use super::{Bar, NoteValue};
use crate::score::{Beats, Fraction, Meter};

/// Places are counted from the bar's first beat, which an upbeat lacks.
pub(super) struct Pulse {
    /// The counted beat.
    pub beat: Beats,
    /// The notes that share a beam.
    pub beam: Beats,
    is_compound: bool,
    /// The bar and its ever finer divisions.
    divisions: Vec<Beats>,
}

impl Pulse {
    pub fn of(bar: &Bar) -> Self {
        let is_plain = |meter: &Meter| meter.denominator().is_power_of_two();
        let meter =
            bar.meter.filter(|it| is_plain(it) && it.denominator() <= 64).unwrap_or_default();
        let (unit, count) = (meter.units(1), meter.numerator());
        let is_short = unit < Beats::whole(1);
        let is_compound = count.is_multiple_of(3) && (count > 3 || is_short);
        let units_a_beat = if is_compound { 3 } else { 1 };
        let (beat, beats) = (meter.units(units_a_beat), count / units_a_beat);

        let mut divisions = vec![meter.bar()];
        divisions.extend((beats > 2 && beats.is_multiple_of(2)).then(|| meter.bar().part(1, 2)));
        divisions.push(beat);
        let halved = |&step: &Beats| (step > NoteValue::SHORTEST).then(|| step.part(1, 2));
        divisions.extend(std::iter::successors(Some(unit), halved));
        let beam = if is_short && !is_compound { beat.part(2, 1) } else { beat };
        Self { beat, beam, is_compound, divisions }
    }

    /// The longest value from `start` that shows the beats, for a sound that lasts until `end`.
    pub fn first_value(&self, start: Beats, end: Beats, is_rest: bool) -> Option<NoteValue> {
        NoteValue::up_to(end - start).find(|&value| {
            let reached = start + value.length();
            let (own, crossed) = (self.strength(start), self.strongest_within(start, reached));
            let ends_well = self.strength(reached) >= crossed.min(self.beat);
            if self.is_compound && crossed >= self.beat {
                return own >= self.beat && ends_well && value.dots == 1;
            }
            if is_rest {
                let may_have_dot = self.is_compound || value.length() < self.beat;
                let ends_well = ends_well || reached == end && crossed < self.beat;
                return own >= crossed && ends_well && value.dots <= u8::from(may_have_dot);
            }
            // Under one beam any rhythm can be read.
            let is_in_beat = crossed < self.beat.min(Beats::whole(1))
                && !(self.is_compound && crossed >= self.beat.part(1, 3));
            match reached == end {
                // A syncopation may hide the place that is next in strength, and no stronger.
                true => {
                    is_in_beat || crossed <= own.part(2, 1) && (value.dots < 2 || crossed <= own)
                }
                false => {
                    crossed <= own && ends_well || is_in_beat && self.strength(reached) > crossed
                }
            }
        })
    }

    /// The longest division that `place` falls on.
    fn strength(&self, place: Beats) -> Beats {
        self.divisions.iter().copied().find(|&step| place.is_multiple_of(step)).unwrap_or_default()
    }

    fn strongest_within(&self, start: Beats, end: Beats) -> Beats {
        let mut divisions = self.divisions.iter().copied();
        divisions.find(|&step| next_multiple(start, step) < end).unwrap_or_default()
    }
}

/// The first multiple of `step` after `place`.
pub(super) fn next_multiple(place: Beats, step: Beats) -> Beats {
    let guess = step * Fraction::from((place.to_f64() / step.to_f64()) as i64);
    [guess, guess + step].into_iter().find(|&it| it > place).unwrap_or(guess + step + step)
}
