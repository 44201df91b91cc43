//! Text to statements. Any text parses: a fault is reported and stepped over.

mod block;
mod brackets;
mod expression;
mod item;
mod operand;
mod parentheses;
mod parser;
mod statement;

use self::brackets::Brackets;
use self::parser::{LinePosition, Parser};
use super::syntax::{Statements, Text};
use crate::notation::Token;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span};

/// How many times over recovery may read a text.
const REREADINGS: usize = 8;

pub(super) fn file(text: &str) -> (Statements, Diagnostics) {
    let (block, parser) = parse(Scanner::new(text, 0), None, false);
    (block, parser.diagnostics)
}

/// Parses a string as MML. If the file does not spell it out, all of it counts as written at `span`.
pub(super) fn embedded(text: &Text, span: Span) -> (Statements, Diagnostics) {
    let scanner = Scanner::new(&text.content, text.offset.unwrap_or_default());
    let (block, parser) = parse(scanner, text.offset.is_none().then_some(span), false);
    (block, parser.diagnostics)
}

/// Characters that mean nothing get no token.
pub(super) fn tokens(text: &str) -> Vec<Token> {
    parse(Scanner::new(text, 0), None, true).1.tokens.unwrap_or_default()
}

/// A missing bracket shows only at the end, so a text that lacks one is read a second time.
fn parse(
    scanner: Scanner<'_>,
    stand_in: Option<Span>,
    with_tokens: bool,
) -> (Statements, Parser<'_>) {
    let pass = |brackets| {
        let mut parser = Parser {
            scanner,
            place: LinePosition { end: scanner.offset(), indent: 0, starts_line: true },
            stand_in,
            depth: 0,
            rereading_left: scanner.rest().len().saturating_mul(REREADINGS),
            brackets,
            tokens: with_tokens.then(Vec::new),
            diagnostics: Diagnostics::default(),
        };
        parser.skip_blanks();
        (parser.statements(None), parser)
    };
    let (block, parser) = pass(Brackets::default());
    match parser.brackets.for_second_pass() {
        Some(brackets) => {
            drop((block, parser));
            pass(brackets)
        }
        None => (block, parser),
    }
}
