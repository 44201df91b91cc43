//! `M:`, `L:` and `Q:`.

use crate::notation::scan::Scanner;
use crate::score::{Beats, Diagnostic, Diagnostics, Meter, Tempo};

/// `None` is free meter.
pub fn meter(
    value: Scanner<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Meter>, Diagnostic> {
    match value.rest() {
        "C" | "c" => Ok(Some(Meter::default())),
        "C|" | "c|" => Ok(Meter::new(2, 2)),
        word if word.is_empty() || word.eq_ignore_ascii_case("none") => Ok(None),
        word if is_old_meter(word) => {
            let message = "this old sign names no length of bar, so it is read as free meter";
            diagnostics.warn(value.span(), message, "write one such as `M:3/4`, or `M:none`");
            Ok(None)
        }
        _ => numeric_meter(value).map(Some).ok_or_else(|| {
            Diagnostic::error(
                value.span(),
                "expected a meter, with numbers above zero",
                "write one such as `M:3/4`, `M:C|`, `M:2+3/8` or `M:none`",
            )
        }),
    }
}

/// A bare figure, or one after a mensuration sign, as in `C|3`.
fn is_old_meter(word: &str) -> bool {
    let figure = word.trim_start_matches(['C', 'c', 'O', 'o', '|', '.', ' ']);
    figure.parse::<u8>().is_ok_and(|figure| figure > 0)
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
    let tempo = match figures.contains(|next: char| next.is_ascii_digit()) {
        true => metronome_mark(Scanner::new(&figures, 0), unit),
        false => Tempo::named(&figures),
    };
    tempo.map(Some).ok_or_else(|| {
        Diagnostic::warning(
            value.span(),
            "expected a tempo from 1 to 60,000 quarters a minute; this is ignored",
            "write the beat and how many come in a minute, as in `Q:1/4=120`",
        )
    })
}

fn metronome_mark(mut rest: Scanner<'_>, unit: Beats) -> Option<Tempo> {
    /// A smaller number after words is a name, as in `Tempo 1`.
    const SLOWEST_AFTER_WORDS: f64 = 20.0;

    let words = skip_words(&mut rest);
    let has_beat = rest.rest().contains('=');
    let mut beat = if has_beat { Beats::ZERO } else { Beats::whole(1) };
    while has_beat && !rest.eat('=') {
        beat += if rest.eat('C') || rest.eat('L') {
            unit.part(rest.unsigned().unwrap_or(1), 1)
        } else {
            note_value(&mut rest)?
        };
        rest.skip_spaces();
    }
    if beat == Beats::ZERO && Tempo::named(words).is_some() {
        beat = Beats::whole(1);
    }
    skip_words(&mut rest);
    let count = rest.decimal()?;
    let is_name = !has_beat && !words.trim().is_empty() && count < SLOWEST_AFTER_WORDS;
    (rest.peek() != Some('/') && !is_name).then(|| Tempo::new(count * beat.to_f64()))?
}

/// Reads remarks such as `Allegro` or `ca.`, but not the `C` or `L` that stands for a unit length.
fn skip_words<'a>(rest: &mut Scanner<'a>) -> &'a str {
    let start = *rest;
    loop {
        rest.take_while(|next| next.is_whitespace() || "~≈(,:".contains(next));
        let mut ahead = *rest;
        if matches!(ahead.take_while(char::is_alphabetic), "" | "C" | "L") {
            break;
        }
        ahead.count('.');
        *rest = ahead;
    }
    start.rest().strip_suffix(rest.rest()).unwrap_or_default()
}
