//! The calls that make effectors.

use super::arguments::CallArguments;
use super::effector::{Effector, KeyShift, Pattern, PitchMap, Product};
use super::failure::{Fallible, fail, within_piece};
use super::interpreter::Interpreter;
use super::names;
use super::operand::Operand;
use super::scale::{Rounding, ToneScale};
use super::time_map::TimeMap;
use super::value::Value;
use crate::notation::mml::number::Number;
use crate::score::{Beats, Diagnostics, Fraction};

impl Interpreter {
    /// `None` if the callee is no effector.
    pub(super) fn effector(
        &mut self,
        arguments: &mut CallArguments<'_>,
    ) -> Fallible<Option<Effector>> {
        Ok(Some(match arguments.callee {
            "Transpose" => transpose(arguments)?,
            "ApplyScale" => Effector::ApplyScale(
                arguments.required("scale")?.scale()?,
                arguments.optional("round_mode", rounding)?.unwrap_or(Rounding::Nearest),
            ),
            "Invert" => {
                let (center, scale) = (arguments.required("center")?.pitch()?, scale(arguments)?);
                let offset = 2.0 * scale.tone_number(center.number);
                Effector::Pitches(
                    PitchMap { from: scale, to: scale, direction: -1.0, offset },
                    None,
                )
            }
            "ConvertScale" => {
                let from = arguments.required("src_scale")?.scale()?;
                let to = arguments.required("dst_scale")?.scale()?;
                if from.tones() != to.tones() {
                    let help = format!("these have {} and {}", from.tones(), to.tones());
                    return fail(arguments.span, "expected two scales with as many tones", help);
                }
                Effector::Pitches(PitchMap { to, ..PitchMap::transposition(from, 0.0) }, None)
            }
            "Repeat" => {
                Effector::Repeat(arguments.optional("rep", |count| count.whole("a count"))?)
            }
            "Retrograde" => Effector::Retrograde,
            "TimeStretch" => {
                let factor = arguments.required("stretch")?;
                if factor.number()?.to_f64() < 0.0 {
                    return Err(factor.expected("a factor of 0 or more", "`Retrograde()` reverses"));
                }
                Effector::TimeStretch(factor.number()?.to_fraction())
            }
            "ScaleVelocity" => {
                Effector::ScaleVelocity(arguments.required("value")?.ramp(&mut self.diagnostics)?)
            }
            "Clip" => {
                let start = position(&arguments.required("start")?)?;
                Effector::Clip { start, end: arguments.optional("end", position)? }
            }
            "Tie" => Effector::Tie,
            "EndTie" => Effector::EndTie,
            "Product" => Effector::Product(Product {
                pattern: self.parsed(&arguments.required("pattern")?)?,
                tail: arguments.optional("tail", |tail| self.parsed(tail))?,
                scale: scale(arguments)?,
            }),
            "Arpeggio" => {
                let delay = arguments.optional("delay", Operand::time)?;
                Effector::Arpeggio(delay.unwrap_or_else(|| Number::of(60).to_beats()))
            }
            "Apply" => Effector::Apply(match arguments.required("pattern")? {
                Operand { value: Value::Phrase(phrase), .. } => Pattern::Stored(phrase),
                text => Pattern::Written(self.parsed(&text)?),
            }),
            "Swing" => Effector::Deform(swing(arguments)?),
            "TimeDeform" => Effector::Deform(time_deform(arguments, &mut self.diagnostics)?),
            "Voice" | "Mark" => {
                arguments.ignore_the_rest();
                Effector::Silent
            }
            _ => return Ok(None),
        }))
    }
}

fn scale(arguments: &mut CallArguments<'_>) -> Fallible<ToneScale> {
    Ok(arguments.optional("scale", Operand::scale)?.unwrap_or(ToneScale::SEMITONES))
}

fn transpose(arguments: &mut CallArguments<'_>) -> Fallible<Effector> {
    let value = arguments.required("value")?;
    let (steps, scale) = (value.interval()?, arguments.optional("scale", Operand::scale)?);
    let moves_keys = arguments.flag("transpose_keysig") != Some(false) && scale.is_none();
    let named = value.text().ok().and_then(|name| names::interval(&name.content));
    let shift = KeyShift { semitones: steps, sharps: named.map(|interval| interval.fifths) };
    let map = PitchMap::transposition(scale.unwrap_or(ToneScale::SEMITONES), steps.into());
    Ok(Effector::Pitches(map, moves_keys.then_some(shift)))
}

fn rounding(given: &Operand) -> Fallible<Rounding> {
    match given.text()?.content.as_str() {
        "nearestup" | "nearestdown" => Ok(Rounding::Nearest),
        "floor" | "down" => Ok(Rounding::Down),
        "ceil" | "up" => Ok(Rounding::Up),
        _ => Err(given.expected("a way of rounding", "write 'nearestup', 'down' or 'up'")),
    }
}

fn position(given: &Operand) -> Fallible<Beats> {
    match given.text() {
        Ok(_) => fail(given.span, "a bar position is not supported", "give ticks, such as `L1*4`"),
        Err(_) => given.length(),
    }
}

fn swing(arguments: &mut CallArguments<'_>) -> Fallible<TimeMap> {
    const HELP: &str = "`Swing(L4, 2/3)` plays pairs of eighths as triplets";
    let given = arguments.required("period")?;
    let period = Some(given.length()?).filter(|&period| period > Beats::ZERO);
    let period = period.ok_or_else(|| given.expected("a period above 0", HELP))?;
    let rate = arguments.optional("rate", |rate| match rate.number()? {
        number if (0.0..=1.0).contains(&number.to_f64()) => Ok(number.to_fraction()),
        _ => Err(rate.expected("a rate from 0 to 1", HELP)),
    })?;
    let moves_written_times = arguments.flag("perf_only") == Some(false);
    let middle = (period.part(1, 2), period * rate.unwrap_or(Fraction::new(2, 3)));
    let points = vec![(Beats::ZERO, Beats::ZERO), middle, (period, period)];
    Ok(TimeMap { points, is_periodic: true, moves_written_times })
}

fn time_deform(
    arguments: &mut CallArguments<'_>,
    diagnostics: &mut Diagnostics,
) -> Fallible<TimeMap> {
    const HELP: &str = "write pairs of old and new ticks: `[(0, 0), (L2, L2DOT), (L1, L1)]`";
    let given = arguments.required("points")?;
    let mut points: Vec<(Beats, Beats)> = Vec::new();
    for point in given.ramp(diagnostics)?.0 {
        let new = Number::from_f64(point.value).unwrap_or(Number::ZERO).to_beats();
        let before_step = points.last().filter(|_| !point.gradual).map(|&(_, new)| (point.at, new));
        points.extend(before_step.into_iter().chain([(point.at, within_piece(new, given.span)?)]));
    }
    if !points.is_sorted_by_key(|&(_, new)| new) {
        return fail(given.span, "expected new times that never go back", HELP);
    }
    let is_periodic = arguments.flag("periodic") == Some(true);
    if is_periodic && points.last().is_none_or(|&(period, _)| period == Beats::ZERO) {
        return fail(given.span, "expected a last point later than 0, as the period", HELP);
    }
    let moves_written_times = arguments.flag("perf_only") != Some(true);
    Ok(TimeMap { points, is_periodic, moves_written_times })
}
