//! How a player departs from the page: stress, swing and the time that grace notes take.

use super::timeline::Placed;
use crate::notation::abc::field::midi::GraceLength;
use crate::notation::abc::read::step::Sound;
use crate::score::{Beats, Fraction, Measure, Meter, Sounding};
use crate::theory::Velocity;

pub fn velocity(placed: &Placed<'_>, measure: Option<&Measure>) -> Velocity {
    let Sound { loudness, ref context, .. } = *placed.sound;
    let meter = context.meter.unwrap_or_default();
    let usual = || [3, 2].into_iter().find(|&n| meter.numerator().is_multiple_of(n));
    let between_strong =
        || meter.units(context.strong_every.or_else(usual).unwrap_or(meter.numerator()));
    Velocity::clamped(match measure {
        Some(bar) if placed.start == bar.start => loudness.first,
        Some(bar) if (placed.start - bar.downbeat()).is_multiple_of(between_strong()) => {
            loudness.strong
        }
        _ => loudness.weak,
    })
}

/// How long the first of two sounds really lasts, if the pair is not played as written.
pub fn swung_length(
    first: &Placed<'_>,
    second: &Placed<'_>,
    measure: Option<&Measure>,
) -> Option<Beats> {
    let (a, b) = (first.sound, second.sound);
    let context = &a.context;
    let share = match (context.broken_share, a.broken) {
        (Some(share), 1) if a.length == b.length.part(3, 1) => share,
        (Some(share), -1) if b.length == a.length.part(3, 1) => Fraction::from(1) - share,
        _ if context.hornpipe => {
            let meter = context.meter.unwrap_or_default();
            let half = Beats::note_value(if Some(meter) == Meter::new(2, 4) { 16 } else { 8 });
            let is_even = |sound: &Sound<'_>| sound.length == half && !sound.in_tuplet;
            let is_on_beat = (first.start - measure?.downbeat()).is_multiple_of(half + half);
            (is_even(a) && is_even(b) && is_on_beat && !meter.is_compound())
                .then_some(Fraction::new(2, 3))?
        }
        _ => return None,
    };
    (second.start == first.start + a.length).then(|| (a.length + b.length) * share)
}

/// When each grace note sounds. They take their time from the front of `main`.
pub fn graces(sound: &Sound<'_>, main: &mut Sounding) -> Vec<Sounding> {
    let written = sound.graces().iter().fold(Beats::ZERO, |sum, &(_, length)| sum + length);
    let total = match sound.context.grace.unwrap_or(GraceLength::OfUnit(Fraction::new(1, 4))) {
        GraceLength::OfUnit(share) => (written * share).min(main.duration.part(1, 2)),
        GraceLength::OfNote(share) => (main.duration * share).min(main.duration.part(7, 8)),
    };
    let Some(scale) = total.checked_div(written) else { return Vec::new() };
    let timed = sound.graces().iter().map(|&(_, length)| {
        let grace = Sounding { start: main.start, duration: length * scale };
        *main = Sounding {
            start: main.start + grace.duration,
            duration: main.duration - grace.duration,
        };
        grace
    });
    timed.collect()
}

/// What is left of `duration` after the gap that `%%MIDI trim` asks for.
pub fn trimmed(sound: &Sound<'_>, duration: Beats) -> Beats {
    if sound.slurred || *sound.context.trim.numer() == 0 {
        return duration;
    }
    Some(duration - sound.context.unit() * sound.context.trim)
        .filter(|&left| left > Beats::ZERO)
        .unwrap_or(duration)
}
