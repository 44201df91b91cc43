//! Arithmetic on ratios. `^` binds tightest, then `*`, and only then `/`.

use super::number::sign;
use crate::notation::scan::Scanner;
use crate::score::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExpressionError {
    /// What stands where a number should, if anything does.
    NoOperand(Option<char>),
    /// What stands where an operator should.
    NoOperator(char),
    Unclosed,
    TooDeep,
    ZeroDenominator,
    /// A second `/` or `^`, which could group either way.
    Chained(char),
}

/// The value of an expression without spaces.
pub fn evaluate(text: &str) -> Result<f64, ExpressionError> {
    let mut scanner = Scanner::new(text, 0);
    let value = quotient(&mut scanner, 0)?;
    scanner.peek().map_or(Ok(value), |next| Err(ExpressionError::NoOperator(next)))
}

fn quotient(scanner: &mut Scanner<'_>, depth: usize) -> Result<f64, ExpressionError> {
    let numerator = product(scanner, depth)?;
    if !(scanner.eat('/') || scanner.eat(':')) {
        return Ok(numerator);
    }
    let denominator = product(scanner, depth)?;
    match scanner.peek() {
        Some(next @ ('/' | ':')) => Err(ExpressionError::Chained(next)),
        _ if denominator == 0.0 => Err(ExpressionError::ZeroDenominator),
        _ => Ok(numerator / denominator),
    }
}

fn product(scanner: &mut Scanner<'_>, depth: usize) -> Result<f64, ExpressionError> {
    let mut value = power(scanner, depth)?;
    while scanner.eat('*') {
        value *= power(scanner, depth)?;
    }
    Ok(value)
}

fn power(scanner: &mut Scanner<'_>, depth: usize) -> Result<f64, ExpressionError> {
    let base = operand(scanner, depth)?;
    if !scanner.eat('^') {
        return Ok(base);
    }
    let exponent = operand(scanner, depth)?;
    if scanner.eat('^') { Err(ExpressionError::Chained('^')) } else { Ok(base.powf(exponent)) }
}

fn operand(scanner: &mut Scanner<'_>, depth: usize) -> Result<f64, ExpressionError> {
    let sign = sign(scanner);
    if scanner.eat('(') {
        if depth == limits::NESTING {
            return Err(ExpressionError::TooDeep);
        }
        let value = quotient(scanner, depth + 1)?;
        return match scanner.bump() {
            Some(')') => Ok(sign * value),
            Some(other) => Err(ExpressionError::NoOperator(other)),
            None => Err(ExpressionError::Unclosed),
        };
    }
    let found = scanner.peek();
    let number = sign * scanner.decimal().ok_or(ExpressionError::NoOperand(found))?;
    Ok(if scanner.eat('c') { (number / 1200.0).exp2() } else { number })
}
