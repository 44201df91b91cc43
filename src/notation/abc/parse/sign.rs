//! The signs of a music line that hold text or numbers. Each one's first character has been read.

use crate::notation::abc::syntax::{Element, Field};
use crate::notation::scan::Scanner;
use crate::score::Diagnostic;
use crate::written::Navigation;

pub(super) fn inline_field<'a>(
    scanner: &mut Scanner<'a>,
    start: usize,
    letter: char,
) -> Result<Element<'a>, Diagnostic> {
    let mut ahead = *scanner;
    ahead.bump();
    ahead.bump();
    let value = ahead.split_while(|next| !matches!(next, '[' | ']')).trimmed();
    if !ahead.eat(']') {
        return Err(unclosed(
            scanner,
            start,
            "expected `]` to close this field",
            "close it on the same line, as in `[K:G]`",
        ));
    }
    *scanner = ahead;
    Ok(Element::Field(Field { letter, value, continuations: Vec::new() }))
}

pub(super) fn quoted<'a>(scanner: &mut Scanner<'a>, start: usize) -> Result<&'a str, Diagnostic> {
    let mut ahead = *scanner;
    let mut escaped = false;
    let text = ahead.take_while(|next| {
        let closes = next == '"' && !escaped;
        escaped = next == '\\' && !escaped;
        !closes
    });
    if !ahead.eat('"') {
        return Err(unclosed(
            scanner,
            start,
            "expected a second `\"` to close this chord symbol or text",
            "close it on the same line, as in `\"Am\"`",
        ));
    }
    *scanner = ahead;
    Ok(text)
}

/// Gives up only the word being typed, so that the rest of the line still plays.
fn unclosed(scanner: &mut Scanner<'_>, start: usize, message: &str, help: &str) -> Diagnostic {
    scanner.take_while(|next| !next.is_whitespace() && !matches!(next, '|' | '['));
    Diagnostic::error(scanner.span_from(start), message, help)
}

/// A name has no space, unless it is that of a jump, such as `D.C. al fine`.
pub(super) fn decoration_name<'a>(scanner: &mut Scanner<'a>, delimiter: char) -> Option<&'a str> {
    let mut ahead = *scanner;
    let name = ahead.take_while(|next| next != delimiter && !matches!(next, '|' | '[' | ']' | ':'));
    let is_jump = || name.trim() == name && Navigation::named(name).is_some();
    let is_name = !name.is_empty() && (!name.contains(char::is_whitespace) || is_jump());
    (is_name && ahead.eat(delimiter)).then(|| {
        *scanner = ahead;
        name
    })
}

pub(super) fn tuplet<'a>(
    scanner: &mut Scanner<'a>,
    start: usize,
) -> Result<Element<'a>, Diagnostic> {
    let notes = scanner.unsigned().unwrap_or(0);
    let mut after_colon = || {
        // In `(3:|` the colon belongs to the repeat sign.
        let has_colon = scanner.peek_second() != Some('|') && scanner.eat(':');
        has_colon.then(|| scanner.unsigned()).flatten()
    };
    let (in_time_of, count) = (after_colon(), after_colon());
    let fault = |message, help| Diagnostic::error(scanner.span_from(start), message, help);
    if in_time_of.is_none() && !(2..=9).contains(&notes) {
        return Err(fault(
            "expected a tuplet of 2 to 9 notes",
            "give other tuplets their time too: `(12:8` is 12 notes in the time of 8",
        ));
    }
    if [Some(notes), in_time_of, count].into_iter().flatten().any(|n| !(1..=1000).contains(&n)) {
        return Err(fault(
            "expected the numbers of a tuplet to lie between 1 and 1000",
            "`(3:2:4` plays the next 4 notes at 3 in the time of 2",
        ));
    }
    Ok(Element::Tuplet { notes, in_time_of, count })
}
