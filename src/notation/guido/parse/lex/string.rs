//! Quoted text, and where to end it when its closing quote is missing.

use super::cursor::{Lexer, ends_word, read_since};
use super::event;
use crate::notation::scan::{Scanner, is_line_end};
use crate::score::Diagnostics;

pub(super) struct Quoted<'a> {
    pub body: Scanner<'a>,
    pub is_closed: bool,
}

pub(super) fn is_quote(character: char) -> bool {
    matches!(character, '"' | '\'')
}

impl<'a> Lexer<'a> {
    /// Reads a string in a tag or a declaration, which `closer` ends.
    pub(super) fn string(
        &mut self,
        closer: char,
        diagnostics: &mut Diagnostics,
    ) -> Option<Quoted<'a>> {
        let start = self.scanner.offset();
        let quote = self.scanner.peek().filter(|&next| is_quote(next))?;
        let is_straight = self.scanner.rest().starts_with(quote);
        self.scanner.bump();
        let opened = self.scanner;
        if let Some(mut end) = closing_quote(opened, quote, is_straight) {
            let body = read_since(opened, end);
            end.bump();
            // If not, the quote more likely opens the next string than closes this one.
            if may_follow_string(end, closer) || !body.rest().contains(['\n', '<', closer]) {
                self.scanner = end;
                return Some(Quoted { body, is_closed: true });
            }
        }
        if closer == ';' {
            self.scanner.take_while(|next| next != closer && !is_line_end(next));
        } else {
            skip_prose(&mut self.scanner);
        }
        let message = format!("expected `{quote}` to close this string");
        let help = format!("add it; inside a string, write a quote as `\\{quote}`");
        diagnostics.error(self.span_from(start), message, help);
        Some(Quoted { body: read_since(opened, self.scanner), is_closed: false })
    }
}

/// Typographic quotes are ordinary text inside straight ones.
fn closing_quote(mut scanner: Scanner<'_>, quote: char, is_straight: bool) -> Option<Scanner<'_>> {
    loop {
        scanner.take_while(|next| next != quote && next != '\\');
        if scanner.peek()? == quote && (!is_straight || scanner.rest().starts_with(quote)) {
            return Some(scanner);
        }
        scanner.eat('\\');
        scanner.bump();
    }
}

fn may_follow_string(mut scanner: Scanner<'_>, closer: char) -> bool {
    scanner.take_while(|next| next.is_whitespace() && !is_line_end(next));
    let is_fitting = |next| next == closer || matches!(next, ',' | '%') || is_line_end(next);
    scanner.peek().is_none_or(is_fitting) || scanner.rest().starts_with("(*")
}

/// Skips one word, and those after it on the line until music starts.
fn skip_prose(scanner: &mut Scanner<'_>) {
    loop {
        scanner.take_while(|next| !ends_word(next) && next != '>');
        let mut ahead = *scanner;
        ahead.take_while(|next| next == ' ' || next == ',');
        let mut letters = { ahead }.split_while(char::is_alphabetic);
        while event::head(&mut letters).is_some() {}
        if letters.is_done() {
            return;
        }
        *scanner = ahead;
    }
}
