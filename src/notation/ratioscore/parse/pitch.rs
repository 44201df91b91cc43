//! The tokens of a `**ratio` spine, and the reference pitches that they are measured from.

use super::expression::{self, ExpressionError};
use super::number::quantity;
use crate::notation::ratioscore::syntax::{Cell, REST};
use crate::notation::scan::{Scanner, quoted};
use crate::score::{Diagnostic, limits};
use crate::theory::{Letter, Pitch, Spelling};

pub const DEFAULT_REFERENCE: Pitch = Pitch::from_midi(60.0);

/// What a token says besides its pitch.
#[derive(Clone, Copy, Debug, Default)]
pub struct TokenMarks {
    /// `_`
    pub is_tied: bool,
    /// `H`
    pub starts_slide: bool,
    /// `h`
    pub ends_slide: bool,
    /// Each `V` counts 1, each `v` -1.
    pub accent: i32,
}

impl TokenMarks {
    pub const SIGNS: [char; 5] = ['_', 'H', 'h', 'V', 'v'];

    /// Those that keep the neighbours of an unreadable token as they were.
    pub fn of_broken(text: &str) -> Self {
        let [is_tied, starts_slide, ends_slide] = ['_', 'H', 'h'].map(|sign| text.contains(sign));
        Self { is_tied, starts_slide, ends_slide, accent: 0 }
    }

    /// The marks in a text, and the text without them.
    pub fn extract(text: &str) -> (Self, String) {
        let (mut marks, mut rest) = (Self::default(), String::with_capacity(text.len()));
        let mut scanner = Scanner::new(text, 0);
        while let Some(next) = scanner.bump() {
            match next {
                '_' => marks.is_tied = true,
                'H' => marks.starts_slide = true,
                'h' => marks.ends_slide = true,
                'V' => marks.accent = marks.accent.saturating_add(1),
                'v' => marks.accent = marks.accent.saturating_sub(1),
                other => rest.push(other),
            }
        }
        (marks, rest)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WrittenPitch {
    Rest,
    Fixed(Pitch),
    /// Semitones above the reference.
    Relative(f64),
}

impl WrittenPitch {
    pub fn at(self, reference: Pitch) -> Option<Pitch> {
        match self {
            Self::Rest => None,
            Self::Fixed(pitch) => Some(pitch),
            Self::Relative(semitones) => Some(reference.transposed(semitones)),
        }
    }
}

/// Reads `expanded`, which is the cell with its symbols replaced.
pub fn token(cell: Cell<'_>, expanded: &str) -> Result<(WrittenPitch, TokenMarks), Diagnostic> {
    let (marks, mut text) = TokenMarks::extract(expanded);
    text.retain(|next| !next.is_whitespace());
    if text == REST {
        return Ok((WrittenPitch::Rest, marks));
    }
    if let Some(pitch) = fixed(&text) {
        return Ok((WrittenPitch::Fixed(pitch), marks));
    }
    let ratio = expression::evaluate(&text).map_err(|fault| explained(fault, cell, &text))?;
    if ratio > 0.0 {
        return Ok((WrittenPitch::Relative(semitones(ratio)), marks));
    }
    let help = "a ratio below 1 goes down, as `2/3` does; a rest is `0`";
    Err(Diagnostic::error(cell.span(), "expected a ratio above 0", help))
}

/// `F#3`, `A2+25.5c`, `432z`, `432` or `57.5m`.
pub fn reference(text: &str) -> Option<Pitch> {
    let pitch = named(text).or_else(|| fixed(text)).or_else(|| quantity(text, "").map(from_hertz));
    pitch.filter(|pitch| pitch.midi().is_finite())
}

pub fn unreadable_reference(cell: Cell<'_>) -> Diagnostic {
    let help = "write a note such as `C4`, `F#3` or `Bb2-14c`, or `440z`, or `57.5m`";
    Diagnostic::error(cell.span(), "expected a reference pitch", help)
}

fn named(text: &str) -> Option<Pitch> {
    let mut scanner = Scanner::new(text, 0);
    let Spelling { letter, alteration, octave } = spelling(&mut scanner)?;
    let cents = if scanner.is_done() { 0.0 } else { quantity(scanner.rest(), "c")? };
    Some(Pitch::natural(letter, octave).transposed(f64::from(alteration) + cents / 100.0))
}

/// Reads the name of a reference, up to its cents.
pub fn spelling(scanner: &mut Scanner<'_>) -> Option<Spelling> {
    let letter = scanner.bump().filter(char::is_ascii_uppercase).and_then(Letter::from_char)?;
    let mut eat_any = |signs: [char; 2]| i32::from(signs.into_iter().any(|sign| scanner.eat(sign)));
    let alteration = eat_any(['#', 's']) - eat_any(['b', 'f']);
    Some(Spelling { letter, alteration, octave: scanner.signed()? })
}

fn fixed(text: &str) -> Option<Pitch> {
    quantity(text, "z").map(from_hertz).or_else(|| quantity(text, "m").map(Pitch::from_midi))
}

fn from_hertz(hertz: f64) -> Pitch {
    let tuning_fork = Pitch::natural(Letter::A, 4);
    tuning_fork.transposed(semitones(hertz / tuning_fork.hertz()))
}

pub fn semitones(ratio: f64) -> f64 {
    12.0 * ratio.log2()
}

fn explained(fault: ExpressionError, cell: Cell<'_>, text: &str) -> Diagnostic {
    let error = |message: &str, help: &str| Diagnostic::error(cell.span(), message, help);
    let undefined = || {
        let message =
            format!("expected a ratio or a defined symbol, found {}", quoted(cell.rest()));
        error(&message, "write one such as `3/2`, or add a line `!!!RDF**ratio: name = 3/2`")
    };
    match fault {
        ExpressionError::NoOperator('z' | 'm') if !text.contains(is_no_unit) => error(
            "hertz and MIDI numbers cannot be part of an expression or a symbol",
            "write `440z` or `60m` as the whole token",
        ),
        ExpressionError::NoOperator('+' | '-') => {
            error("ratios cannot be added or subtracted", "multiply instead, as in `(3/2)*10c`")
        }
        ExpressionError::NoOperator(')') => {
            error("this `)` closes nothing", "remove it, or add a `(`")
        }
        ExpressionError::NoOperand(Some(found)) | ExpressionError::NoOperator(found)
            if found.is_alphabetic() =>
        {
            undefined()
        }
        ExpressionError::NoOperator(found) => error(
            &format!("expected `*`, `/` or `^`, found `{found}`"),
            "join the terms as in `(3/2)*2`; a chord takes one spine for each note",
        ),
        ExpressionError::NoOperand(_) if !text.contains(|next: char| next.is_ascii_digit()) => {
            undefined()
        }
        ExpressionError::NoOperand(found) => {
            let found = found.map_or("the end of the field".to_owned(), |next| format!("`{next}`"));
            error(&format!("expected a number, found {found}"), "complete the ratio, as in `3/2`")
        }
        ExpressionError::Unclosed => error("expected `)`", "close the bracket"),
        ExpressionError::TooDeep => {
            error(&format!("brackets nest at most {} deep", limits::NESTING), "remove some")
        }
        ExpressionError::ZeroDenominator => {
            error("this ratio divides by zero", "use a number above 0")
        }
        ExpressionError::Chained(sign) => error(
            &format!("a second `{sign}` needs brackets"),
            &format!("write `(a{sign}b){sign}c` or `a{sign}(b{sign}c)`"),
        ),
    }
}

fn is_no_unit(letter: char) -> bool {
    letter.is_alphabetic() && !matches!(letter, 'c' | 'z' | 'm')
}
