//! The settings that start with `*`.

use super::number::quantity;
use super::{instrument, pitch};
use crate::notation::ratioscore::syntax::Cell;
use crate::notation::scan::{Scanner, quoted};
use crate::score::{Beats, Diagnostic, Meter, Seconds, Tempo};
use crate::theory::{Pitch, Program, Velocity};

/// The most semitones that a pitch bend reaches.
pub const WIDEST_BEND: u8 = 24;
pub const PAN_CONTROLLER: u8 = 10;
const SHORTEST_GRACE: Seconds = Seconds(0.01);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpretation<'a> {
    Tempo(Tempo),
    Meter(Meter),
    GraceLength(Seconds),
    Reference(Pitch),
    Velocity(Velocity),
    AccentStep(i32),
    /// The value of the pan controller.
    Pan(u8),
    BendRange(u8),
    BendInterval(Beats),
    Instrument(Program),
    Name(&'a str),
}

/// `None` for the filler `*`, and for Humdrum's many settings that do not sound.
pub fn setting(cell: Cell<'_>) -> Result<Option<Interpretation<'_>>, Diagnostic> {
    let mut scanner = cell;
    if !scanner.eat('*') {
        return Ok(None);
    }
    if matches!(scanner.rest(), "^" | "v" | "+" | "x") {
        let help = "give each voice a spine of its own from the header on";
        return Err(Diagnostic::error(cell.span(), "spines cannot split, join or swap", help));
    }
    if scanner.eat('I') {
        return instrument(cell, scanner);
    }
    if scanner.eat_str("ref") {
        let pitch = pitch::reference(argument(scanner));
        let pitch = pitch.ok_or_else(|| pitch::unreadable_reference(cell))?;
        return Ok(Some(Interpretation::Reference(pitch)));
    }
    let name = scanner.take_while(|next| next.is_ascii_alphabetic());
    if name == "M" {
        return Ok(meter(scanner).map(Interpretation::Meter));
    }
    numeric(cell, name, quantity(argument(scanner), ""))
}

/// Reads `3/4` or `2+3/8`. Humdrum's other meters, such as `*M?`, say nothing that a score can hold.
fn meter(mut scanner: Scanner<'_>) -> Option<Meter> {
    let mut count = scanner.unsigned()?;
    while scanner.eat('+') {
        count = count.saturating_add(scanner.unsigned()?);
    }
    let value = scanner.eat('/').then(|| scanner.unsigned())?.filter(|_| scanner.is_done())?;
    Meter::new(count.try_into().ok()?, value.try_into().ok()?)
}

fn argument(mut scanner: Scanner<'_>) -> &str {
    scanner.take_while(|next| matches!(next, ':' | '=' | ' '));
    scanner.rest()
}

fn numeric(
    cell: Cell<'_>,
    name: &str,
    number: Option<f64>,
) -> Result<Option<Interpretation<'static>>, Diagnostic> {
    let within = |low: f64, high: f64| number.filter(|number| (low..=high).contains(number));
    let (setting, wanted, example) = match name {
        "MM" => {
            let tempo = number.and_then(Tempo::new).ok_or_else(|| {
                let message = "expected a tempo from 1 to 60000 beats a minute";
                Diagnostic::error(cell.span(), message, "write one such as `*MM90`")
            })?;
            return Ok(Some(Interpretation::Tempo(tempo)));
        }
        "grace" => {
            let length = within(0.0, f64::MAX).map(|ms| (ms / 1000.0).max(SHORTEST_GRACE.0));
            (length.map(Seconds).map(Interpretation::GraceLength), "milliseconds", "100")
        }
        "vel" => {
            let velocity = within(1.0, 127.0).map(|value| Velocity::clamped(value as i32));
            (velocity.map(Interpretation::Velocity), "a velocity from 1 to 127", "80")
        }
        "vstep" => {
            let step = within(0.0, 127.0).map(|step| step as i32);
            (step.map(Interpretation::AccentStep), "a step from 0 to 127", "10")
        }
        "pan" => {
            let value = within(-1.0, 1.0).map(|place| (127.0 * (place + 1.0) / 2.0) as u8);
            (value.map(Interpretation::Pan), "a place from -1 (left) to 1 (right)", "-0.5")
        }
        "bend" => {
            let range =
                within(0.0, f64::MAX).map(|range| (range.ceil() as u8).clamp(1, WIDEST_BEND));
            (range.map(Interpretation::BendRange), "a number of semitones", "12")
        }
        "grate" => {
            let interval = within(1.0, 1e9).and_then(|value| Beats::new(value as i64, 1000));
            (interval.map(Interpretation::BendInterval), "thousandths of a beat, from 1", "50")
        }
        _ => return Ok(None),
    };
    setting.map(Some).ok_or_else(|| {
        let message = format!("expected {wanted}, so this is ignored");
        Diagnostic::warning(cell.span(), message, format!("write it as in `*{name}:{example}`"))
    })
}

/// Reads what follows `*I`.
fn instrument<'a>(
    cell: Cell<'a>,
    mut scanner: Scanner<'a>,
) -> Result<Option<Interpretation<'a>>, Diagnostic> {
    if scanner.count('"') > 0 {
        return Ok(Some(Interpretation::Name(scanner.trimmed().rest())));
    }
    let code = scanner.rest();
    let program = if scanner.eat('#') {
        let number = scanner.unsigned().filter(|_| scanner.is_done());
        number.and_then(|number| Program::new(number.min(127) as u8))
    } else if code.starts_with(['C', 'G', 'T', '\'']) {
        // An instrument's class, group, written transposition or abbreviation.
        return Ok(None);
    } else {
        instrument::program(code)
    };
    program.map(|program| Some(Interpretation::Instrument(program))).ok_or_else(|| {
        let message = format!("expected an instrument's code or number, found {}", quoted(code));
        let help = "write a code such as `*Iflt`, or a program from `*I#0` to `*I#127`";
        Diagnostic::warning(cell.span(), message, help)
    })
}
