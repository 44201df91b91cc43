//! What a single cell means.

pub(super) mod drum;
mod expression;
mod instrument;
pub(super) mod interpretation;
pub(super) mod pitch;
pub(super) mod symbols;
mod time;

use crate::notation::scan::Scanner;

/// Reads a sign, if there is one, and gives 1 or -1.
fn sign(scanner: &mut Scanner<'_>) -> f64 {
    if scanner.eat('-') {
        return -1.0;
    }
    scanner.eat('+');
    1.0
}

/// The value of a text that is a signed decimal followed by `unit`, and nothing else.
pub(super) fn quantity(text: &str, unit: &str) -> Option<f64> {
    let mut scanner = Scanner::new(text, 0);
    let value = sign(&mut scanner) * scanner.decimal()?;
    (scanner.rest() == unit).then_some(value)
}
