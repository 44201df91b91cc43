//! Pitches and lengths.

use crate::notation::abc::syntax::WrittenNote;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Fraction};
use crate::theory::{Letter, StaffPosition};

const LARGEST_NUMBER: i64 = 1_000_000;

pub(super) fn starts_note(character: char) -> bool {
    matches!(character, 'A'..='G' | 'a'..='g' | '^' | '_' | '=')
}

pub(super) fn note(scanner: &mut Scanner<'_>) -> Result<WrittenNote, Diagnostic> {
    let start = scanner.offset();
    let (accidental, position) = pitch(scanner)?;
    let length = length(scanner)?;
    Ok(WrittenNote { span: scanner.span_from(start), position, accidental, length, tied: false })
}

/// An optional accidental, a letter and its octave marks.
pub fn pitch(scanner: &mut Scanner<'_>) -> Result<(Option<f64>, StaffPosition), Diagnostic> {
    let start = scanner.offset();
    let accidental = accidental(scanner)?;
    let written = scanner.peek();
    let Some(letter) = written.and_then(Letter::from_char) else {
        scanner.take_while(|next| matches!(next, '^' | '_' | '='));
        return Err(Diagnostic::error(
            scanner.span_from(start),
            "expected a note letter after the accidental",
            "write `^`, `^^`, `_`, `__` or `=` right before a letter from A to G, as in `^F`",
        ));
    };
    scanner.bump();
    let middle = if written.is_some_and(char::is_lowercase) { 5 } else { 4 };
    let marks = scanner.take_while(|next| matches!(next, ',' | '\''));
    let shift: i64 = marks.chars().map(|mark| if mark == ',' { -1 } else { 1 }).sum();
    Ok((accidental, StaffPosition { letter, octave: middle + shift.clamp(-100, 100) as i32 }))
}

fn accidental(scanner: &mut Scanner<'_>) -> Result<Option<f64>, Diagnostic> {
    if scanner.eat('=') {
        return Ok(Some(0.0));
    }
    for (sign, direction) in [('^', 1.0), ('_', -1.0)] {
        if scanner.eat(sign) {
            let size = if scanner.eat(sign) { Fraction::from(2) } else { length(scanner)? };
            return Ok(Some(direction * *size.numer() as f64 / *size.denom() as f64));
        }
    }
    Ok(None)
}

/// A multiplier such as `3`, `3/2`, `/4` or `//`. Nothing at all is 1.
pub(super) fn length(scanner: &mut Scanner<'_>) -> Result<Fraction, Diagnostic> {
    let start = scanner.offset();
    let numerator = i64::from(scanner.unsigned().unwrap_or(1));
    let mut denominator = 1_i64;
    while scanner.eat('/') {
        denominator = denominator.saturating_mul(scanner.unsigned().unwrap_or(2).into());
    }
    let fault = |message, help| Err(Diagnostic::error(scanner.span_from(start), message, help));
    match denominator {
        0 => {
            fault("a length cannot be divided by zero", "write `/2` for a half, `/4` for a quarter")
        }
        _ if numerator.max(denominator) > LARGEST_NUMBER => {
            fault("this length has a number above a million", "use smaller numbers")
        }
        1 => Ok(Fraction::from(numerator)),
        _ => Ok(Fraction::new(numerator, denominator)),
    }
}
