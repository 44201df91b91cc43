//! The two items that most of a tune is made of, read without a look at any other.

use super::note::{note, position, starts_note};
use crate::notation::abc::syntax::NoteSyntax;
use crate::notation::scan::Scanner;
use crate::score::{Fraction, Span};

pub enum PlainItem {
    Note(NoteSyntax),
    /// A note that is only a letter.
    Letter(NoteSyntax),
    /// A `|` before a note.
    BarLine(Span),
}

/// `None` at anything else or at a fault, with the scanner left anywhere.
#[inline(always)]
pub fn plain_item(scanner: &mut Scanner<'_>) -> Option<PlainItem> {
    if let [written, b'A'..=b'G' | b'a'..=b'g' | b' ' | b'|', ..] = *scanner.rest().as_bytes()
        && let Some(position) = position(written.into())
    {
        let start = scanner.offset();
        scanner.bump();
        let (span, length) = (scanner.span_from(start), Fraction::from(1));
        return Some(PlainItem::Letter(NoteSyntax {
            span,
            position,
            accidental: None,
            length,
            tied: false,
        }));
    }
    scanner.count(' ');
    let start = scanner.offset();
    if scanner.eat('|') {
        let span = scanner.span_from(start);
        scanner.count(' ');
        return starts_note(scanner.peek()?).then_some(PlainItem::BarLine(span));
    }
    if starts_note(scanner.peek()?) { note(scanner).ok().map(PlainItem::Note) } else { None }
}
