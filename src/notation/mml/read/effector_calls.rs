//! The calls that make effectors.

use super::arguments::CallArguments;
use super::effector::{Effector, PitchMap, Product, Swing};
use super::failure::{Fallible, fail};
use super::interpreter::Interpreter;
use super::operand::Operand;
use super::scale::ToneScale;
use crate::notation::mml::number::Number;
use crate::score::{Beats, Fraction};

impl Interpreter {
    /// `None` if the callee is no effector.
    pub(super) fn effector(
        &mut self,
        arguments: &mut CallArguments<'_>,
    ) -> Fallible<Option<Effector>> {
        Ok(Some(match arguments.callee {
            "Transpose" => {
                let steps = arguments.required("value")?.interval()?;
                Effector::Pitches(PitchMap::transposition(scale(arguments)?, steps.into()))
            }
            "Invert" => {
                let (center, scale) = (arguments.required("center")?.pitch()?, scale(arguments)?);
                let offset = 2.0 * scale.tone_number(center.number);
                Effector::Pitches(PitchMap { from: scale, to: scale, direction: -1.0, offset })
            }
            "ConvertScale" => {
                let from = arguments.required("src_scale")?.scale()?;
                let to = arguments.required("dst_scale")?.scale()?;
                if from.tones() != to.tones() {
                    let help = format!("these have {} and {}", from.tones(), to.tones());
                    return fail(arguments.span, "expected two scales with as many tones", help);
                }
                Effector::Pitches(PitchMap { to, ..PitchMap::transposition(from, 0.0) })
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
            "Swing" => Effector::Swing(swing(arguments)?),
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

fn position(given: &Operand) -> Fallible<Beats> {
    match given.text() {
        Ok(_) => fail(given.span, "a bar position is not supported", "give ticks, such as `L1*4`"),
        Err(_) => given.length(),
    }
}

fn swing(arguments: &mut CallArguments<'_>) -> Fallible<Swing> {
    const HELP: &str = "`Swing(L4, 2/3)` plays pairs of eighths as triplets";
    let given = arguments.required("period")?;
    let period = Some(given.length()?).filter(|&period| period > Beats::ZERO);
    let period = period.ok_or_else(|| given.expected("a period above 0", HELP))?;
    let rate = arguments.optional("rate", |rate| match rate.number()? {
        number if (0.0..=1.0).contains(&number.to_f64()) => Ok(number.to_fraction()),
        _ => Err(rate.expected("a rate from 0 to 1", HELP)),
    })?;
    let moves_written_times = arguments.flag("perf_only") == Some(false);
    Ok(Swing { period, rate: rate.unwrap_or(Fraction::new(2, 3)), moves_written_times })
}
