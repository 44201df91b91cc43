//! The values of a timeline, read and written exactly.

use num_traits::{CheckedAdd, CheckedDiv};

use crate::notation::ratioscore::syntax::{Cell, TimeFormat};
use crate::notation::scan::{Scanner, quoted};
use crate::score::{Beats, Diagnostic, Fraction, limits};

/// Later digits are rounded off, or a spreadsheet's 0.333333333333333 would be too fine to add.
const DECIMAL_PLACES: u32 = 9;
const WHOLE_NOTE: Beats = Beats::whole(4);

enum TimeError {
    NoNumber,
    ZeroDenominator,
    TooManyDigits,
    TooLong,
}

impl TimeFormat {
    /// Whether its values are positions rather than lengths.
    pub fn is_absolute(self) -> bool {
        matches!(self, Self::Time | Self::Milliseconds)
    }

    pub fn read(self, cell: Cell<'_>) -> Result<Beats, Diagnostic> {
        self.value(cell).map_err(|fault| {
            let (message, help) = match fault {
                TimeError::NoNumber => {
                    let (wanted, help) = self.expectation();
                    (format!("expected {wanted}, found {}", quoted(cell.rest())), help)
                }
                TimeError::ZeroDenominator => {
                    ("this time divides by zero".to_owned(), "use a number above 0")
                }
                TimeError::TooManyDigits => {
                    ("this time has too many digits".to_owned(), "use smaller numbers")
                }
                TimeError::TooLong => {
                    return limits::left_out(cell.span(), limits::BEATS, "quarter notes");
                }
            };
            Diagnostic::error(cell.span(), message, help)
        })
    }

    /// The value as text: a fraction if `model` is one or no short decimal is exact.
    pub fn write(self, value: Beats, model: &str) -> String {
        if self == Self::NoteValues {
            return written_note_value(value);
        }
        let value = value * Fraction::from(self.units_a_beat());
        let (numerator, denominator) = (value.numerator(), value.denominator());
        if denominator == 1 || !model.contains('/') && 1_000_000 % denominator == 0 {
            value.to_f64().to_string()
        } else if numerator > denominator && (self.is_absolute() || model.contains('+')) {
            format!("{}+{}/{denominator}", numerator / denominator, numerator % denominator)
        } else {
            value.to_string()
        }
    }

    fn units_a_beat(self) -> i64 {
        if matches!(self, Self::Milliseconds | Self::DeltaMilliseconds) { 1000 } else { 1 }
    }

    fn expectation(self) -> (&'static str, &'static str) {
        let wanted = if self.is_absolute() { "the line's position" } else { "the line's length" };
        match self {
            Self::NoteValues => ("a note value", "write one such as `4`, `8.`, `3%2` or `q`"),
            Self::Time | Self::DeltaTime => (wanted, "write beats: `2`, `0.25`, `3/8` or `1+5/8`"),
            Self::Milliseconds | Self::DeltaMilliseconds => {
                (wanted, "write thousandths of a beat: `250`, `62.5` or `1000/3`")
            }
        }
    }

    fn value(self, mut scanner: Scanner<'_>) -> Result<Beats, TimeError> {
        let value = match self {
            Self::NoteValues if scanner.rest().contains('q') => return Ok(Beats::ZERO),
            Self::NoteValues => note_value(&mut scanner)?,
            _ => {
                let units = mixed_number(&mut scanner)?;
                let beats = units.denom().checked_mul(self.units_a_beat());
                beats
                    .and_then(|per| Beats::new(*units.numer(), per))
                    .ok_or(TimeError::TooManyDigits)?
            }
        };
        if !scanner.is_done() {
            return Err(TimeError::NoNumber);
        }
        if value > limits::LONGEST { Err(TimeError::TooLong) } else { Ok(value) }
    }
}

/// `2`, `.5`, `3/8` or `1+5/8`.
fn mixed_number(scanner: &mut Scanner<'_>) -> Result<Fraction, TimeError> {
    let first = decimal(scanner)?;
    if !scanner.eat('+') {
        return divided(first, scanner);
    }
    first
        .reduced()
        .checked_add(&divided(decimal(scanner)?, scanner)?.reduced())
        .ok_or(TimeError::TooManyDigits)
}

fn divided(numerator: Fraction, scanner: &mut Scanner<'_>) -> Result<Fraction, TimeError> {
    if scanner.eat('/') { quotient(numerator, decimal(scanner)?) } else { Ok(numerator) }
}

fn quotient(numerator: Fraction, denominator: Fraction) -> Result<Fraction, TimeError> {
    if *denominator.numer() == 0 {
        return Err(TimeError::ZeroDenominator);
    }
    numerator.reduced().checked_div(&denominator.reduced()).ok_or(TimeError::TooManyDigits)
}

/// Not always in lowest terms.
fn decimal(scanner: &mut Scanner<'_>) -> Result<Fraction, TimeError> {
    let whole = integer(scanner);
    if !scanner.eat('.') {
        return whole;
    }
    let places = scanner.take_while(|next| next.is_ascii_digit());
    let whole = match whole {
        Err(TimeError::NoNumber) if !places.is_empty() => Fraction::from(0),
        other => other?,
    };
    let mut digits = places.bytes().map(|digit| i64::from(digit - b'0'));
    let (kept, scale) = (digits.by_ref().take(DECIMAL_PLACES as usize))
        .fold((0, 1), |(kept, scale), digit| (kept * 10 + digit, scale * 10));
    let rounding = i64::from(digits.next() >= Some(5));
    let part = Fraction::new_raw(kept + rounding, scale);
    // Reducing takes longer than all the rest, and only a huge number needs it.
    if *whole.numer() <= limits::BEATS {
        return Ok(Fraction::new_raw(whole.numer() * scale + part.numer(), scale));
    }
    whole.checked_add(&part.reduced()).ok_or(TimeError::TooManyDigits)
}

fn integer(scanner: &mut Scanner<'_>) -> Result<Fraction, TimeError> {
    match scanner.take_while(|next| next.is_ascii_digit()) {
        "" => Err(TimeError::NoNumber),
        digits => digits.parse::<i64>().map(Fraction::from).map_err(|_| TimeError::TooManyDigits),
    }
}

/// `4`, `3%2` or `00`, and any dots.
fn note_value(scanner: &mut Scanner<'_>) -> Result<Beats, TimeError> {
    let power_of_two = |exponent: usize| (exponent < 32).then(|| 1_i64 << exponent);
    let zeros = scanner.clone().count('0');
    let division = integer(scanner)?;
    let wholes = if scanner.eat('%') {
        quotient(integer(scanner)?, division)?
    } else if *division.numer() == 0 {
        power_of_two(zeros).ok_or(TimeError::TooLong)?.into()
    } else {
        division.recip()
    };
    let dots = power_of_two(scanner.count('.')).ok_or(TimeError::TooManyDigits)?;
    let plain = WHOLE_NOTE.checked_mul(wholes);
    plain.and_then(|plain| plain.checked_mul(dotted(dots))).ok_or(TimeError::TooManyDigits)
}

/// What dots multiply a length by, where the last adds one in `parts`.
fn dotted(parts: i64) -> Fraction {
    Fraction::new(2 * parts - 1, parts)
}

fn written_note_value(length: Beats) -> String {
    let wholes = length.part(1, 4);
    let with_dots = (0..=3).find_map(|dots: usize| {
        let plain = wholes * dotted(1 << dots).recip();
        let number = match (plain.numerator(), plain.denominator()) {
            (1, division) => division.to_string(),
            (long @ (2 | 4 | 8), 1) => "0".repeat(long.ilog2() as usize),
            _ => return None,
        };
        Some(number + &".".repeat(dots))
    });
    with_dots.unwrap_or_else(|| format!("{}%{}", wholes.denominator(), wholes.numerator()))
}
