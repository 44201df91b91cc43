//! `M:`, `L:` and `Q:`.

use crate::notation::scan::Scanner;
use crate::score::{Beats, Diagnostic, Meter, Tempo};

/// `None` is free meter.
pub fn meter(value: Scanner<'_>) -> Result<Option<Meter>, Diagnostic> {
    match value.rest() {
        "C" | "c" => Ok(Some(Meter::default())),
        "C|" | "c|" => Ok(Meter::new(2, 2)),
        word if word.is_empty() || word.eq_ignore_ascii_case("none") => Ok(None),
        _ => numeric_meter(value).map(Some).ok_or_else(|| {
            Diagnostic::error(
                value.span(),
                "expected a meter, with numbers above zero",
                "write one such as `M:3/4`, `M:C|`, `M:2+3/8` or `M:none`",
            )
        }),
    }
}

fn numeric_meter(mut rest: Scanner<'_>) -> Option<Meter> {
    let mut numerator = 0_u32;
    rest.eat('(');
    loop {
        rest.skip_spaces();
        numerator = numerator.checked_add(rest.unsigned()?)?;
        rest.skip_spaces();
        if !rest.eat('+') {
            break;
        }
    }
    rest.eat(')');
    Meter::new(numerator.try_into().ok()?, denominator(&mut rest)?.try_into().ok()?)
}

fn denominator(rest: &mut Scanner<'_>) -> Option<u32> {
    rest.skip_spaces();
    rest.eat('/').then_some(())?;
    rest.skip_spaces();
    rest.unsigned()
}

/// A fraction of a whole note, such as `3/8` or `1`.
pub fn note_value(rest: &mut Scanner<'_>) -> Option<Beats> {
    let numerator = rest.unsigned()?;
    let has_denominator = rest.trimmed().peek() == Some('/');
    let denominator = if has_denominator { denominator(rest)? } else { 1 };
    Beats::new(4 * i64::from(numerator), denominator.into())
}

pub fn unit_length(value: Scanner<'_>) -> Result<Beats, Diagnostic> {
    note_value(&mut { value }).filter(|&unit| unit > Beats::ZERO).ok_or_else(|| {
        Diagnostic::error(
            value.span(),
            "expected a unit length, with numbers above zero",
            "write a fraction of a whole note, such as `L:1/8`",
        )
    })
}

/// `None` for words that name no known tempo.
pub fn tempo(value: Scanner<'_>, unit: Beats) -> Result<Option<Tempo>, Diagnostic> {
    let (mut words, mut figures) = (String::new(), String::new());
    let mut rest = value;
    while !rest.is_done() {
        figures += rest.take_while(|next| next != '"');
        rest.eat('"');
        words += rest.take_while(|next| next != '"');
        words.push(' ');
        rest.eat('"');
    }
    if figures.trim().is_empty() {
        return Ok(Tempo::named(&words));
    }
    let tempo = metronome_mark(Scanner::new(&figures, 0), unit).or_else(|| Tempo::named(&figures));
    tempo.map(Some).ok_or_else(|| {
        Diagnostic::warning(
            value.span(),
            "expected a tempo from 1 to 60,000 quarters a minute; this is ignored",
            "write the beat and how many come in a minute, as in `Q:1/4=120`",
        )
    })
}

fn metronome_mark(mut rest: Scanner<'_>, unit: Beats) -> Option<Tempo> {
    let mut beat = Beats::whole(1);
    if rest.rest().contains('=') {
        beat = Beats::ZERO;
        rest.skip_spaces();
        while !rest.eat('=') {
            beat += if rest.eat('C') || rest.eat('L') {
                unit.part(rest.unsigned().unwrap_or(1), 1)
            } else {
                note_value(&mut rest)?
            };
            rest.skip_spaces();
        }
    }
    rest.skip_spaces();
    let count = rest.decimal()?;
    (rest.peek() != Some('/')).then(|| Tempo::new(count * beat.to_f64()))?
}
