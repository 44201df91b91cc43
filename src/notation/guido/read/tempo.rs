//! Tempo marks, and the tempos that they add up to.

use super::values::Expected;
use crate::notation::guido::tag::Tag;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Tempo};
use crate::written::Placed;

#[derive(Clone, Copy, Debug)]
pub enum TempoMark {
    QuartersAMinute(f64),
    /// A factor on the tempo before it.
    Relative(f64),
}

impl TempoMark {
    /// `None` for words alone.
    pub(super) fn of(tag: &Tag<'_>) -> Result<Option<Self>, Expected> {
        match tag.text(1, "bpm").filter(|bpm| !bpm.is_empty()) {
            Some(bpm) => Self::equation(Scanner::new(&bpm, 0))
                .map(Some)
                .ok_or(Expected("a note value, `=` and a number", "<\"Vivo\", \"1/4=140\">")),
            None => Ok(tag.text(0, "tempo").and_then(|text| Self::in_words(&text))),
        }
    }

    /// Reads `3/8=80` or `1/4=1/8`.
    fn equation(mut scanner: Scanner<'_>) -> Option<Self> {
        let unit = note_value(&mut scanner)?;
        scanner.eat('=').then_some(())?;
        Some(match note_value(&mut { scanner }) {
            Some(other) => Self::Relative(unit / other),
            None => Self::QuartersAMinute(unit * decimal(&mut scanner)?),
        })
    }

    /// Finds `[3/8] = 80`.
    fn in_words(text: &str) -> Option<Self> {
        text.split('[').skip(1).find_map(|rest| {
            let mut scanner = Scanner::new(rest, 0);
            let unit = note_value(&mut scanner)?;
            scanner.eat(']').then(|| scanner.skip_spaces())?;
            scanner.eat('=').then_some(())?;
            Some(Self::QuartersAMinute(unit * decimal(&mut scanner)?))
        })
    }
}

/// Reads a fraction of a whole note with its dots, and gives it in quarters.
fn note_value(scanner: &mut Scanner<'_>) -> Option<f64> {
    scanner.skip_spaces();
    let count = scanner.unsigned().filter(|_| scanner.eat('/'))?;
    let of = scanner.unsigned()?;
    let dotted = 2.0 - 0.5_f64.powf(scanner.count('.') as f64);
    scanner.skip_spaces();
    Some(4.0 * f64::from(count) / f64::from(of) * dotted)
}

fn decimal(scanner: &mut Scanner<'_>) -> Option<f64> {
    scanner.skip_spaces();
    scanner.decimal()
}

/// The tempo from each mark on. A relative mark counts once, however many voices carry it.
pub fn tempos(marks: &[Placed<TempoMark>], diagnostics: &mut Diagnostics) -> Vec<Placed<Tempo>> {
    let (mut tempos, mut current) = (Vec::new(), Tempo::default());
    for together in marks.chunk_by(|a, b| a.at == b.at) {
        let mut base = current;
        for &Placed { at, span, value: mark } in together {
            let tempo = match mark {
                TempoMark::QuartersAMinute(bpm) => Tempo::new(bpm).inspect(|&tempo| base = tempo),
                TempoMark::Relative(factor) => Tempo::new(base.bpm() * factor),
            };
            let Some(tempo) = tempo else {
                let message = "expected 1 to 60000 quarter notes a minute; this tempo is ignored";
                diagnostics.warn(span, message, "write it as in `\\tempo<\"[1/4] = 90\">`");
                continue;
            };
            current = tempo;
            tempos.push(Placed { at, span, value: tempo });
        }
    }
    tempos
}
