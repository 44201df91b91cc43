//! Pitches and lengths.

use crate::notation::abc::syntax::NoteSyntax;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Fraction};
use crate::theory::{Letter, StaffPosition};

const LARGEST_NUMBER: i64 = 1_000_000;

#[inline]
pub(super) fn starts_note(character: char) -> bool {
    matches!(character, 'A'..='G' | 'a'..='g' | '^' | '_' | '=')
}

#[inline(always)]
pub(super) fn note(scanner: &mut Scanner<'_>) -> Result<NoteSyntax, Diagnostic> {
    let start = scanner.offset();
    let (accidental, position) = pitch(scanner)?;
    let length = length(scanner)?;
    Ok(NoteSyntax { span: scanner.span_from(start), position, accidental, length, tied: false })
}

/// An optional accidental, a letter and its octave marks.
#[inline(always)]
pub fn pitch(scanner: &mut Scanner<'_>) -> Result<(Option<f64>, StaffPosition), Diagnostic> {
    let start = scanner.offset();
    let accidental = if matches!(scanner.peek(), Some('^' | '_' | '=')) {
        Some(accidental(scanner)?)
    } else {
        None
    };
    let written = scanner.peek().unwrap_or_default();
    let position = position(written).ok_or_else(|| missing_letter(scanner, start))?;
    scanner.bump();
    let shift = if matches!(scanner.peek(), Some(',' | '\'')) { octave_marks(scanner) } else { 0 };
    Ok((accidental, StaffPosition { octave: position.octave + shift, ..position }))
}

#[inline(always)]
pub(super) fn position(written: char) -> Option<StaffPosition> {
    let octave = if written.is_ascii_lowercase() { 5 } else { 4 };
    Some(StaffPosition { letter: Letter::from_char(written)?, octave })
}

fn octave_marks(scanner: &mut Scanner<'_>) -> i32 {
    let marks = scanner.take_while(|next| matches!(next, ',' | '\''));
    let shift: i64 = marks.chars().map(|mark| if mark == ',' { -1 } else { 1 }).sum();
    shift.clamp(-100, 100) as i32
}

#[cold]
fn missing_letter(scanner: &mut Scanner<'_>, start: usize) -> Diagnostic {
    scanner.take_while(|next| matches!(next, '^' | '_' | '='));
    Diagnostic::error(
        scanner.span_from(start),
        "expected a note letter after the accidental",
        "write `^`, `^^`, `_`, `__` or `=` right before a letter from A to G, as in `^F`",
    )
}

/// In semitones.
pub fn accidental(scanner: &mut Scanner<'_>) -> Result<f64, Diagnostic> {
    let Some(sign @ ('^' | '_')) = scanner.bump() else { return Ok(0.0) };
    let size = if scanner.eat(sign) { Fraction::from(2) } else { length(scanner)? };
    let direction = if sign == '^' { 1.0 } else { -1.0 };
    Ok(direction * *size.numer() as f64 / *size.denom() as f64)
}

/// A multiplier such as `3`, `3/2`, `/4` or `//`. Nothing at all is 1.
#[inline(always)]
pub(super) fn length(scanner: &mut Scanner<'_>) -> Result<Fraction, Diagnostic> {
    match scanner.peek() {
        Some('0'..='9' | '/') => multiplier(scanner),
        _ => Ok(Fraction::from(1)),
    }
}

fn multiplier(scanner: &mut Scanner<'_>) -> Result<Fraction, Diagnostic> {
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
        _ if numerator == 1 || denominator == 1 => Ok(Fraction::new_raw(numerator, denominator)),
        _ => Ok(Fraction::new(numerator, denominator)),
    }
}
