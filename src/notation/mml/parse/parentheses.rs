//! The parentheses that hold inner expressions, and how the music goes on after a fault in them.

use super::parser::{ParseResult, Parser};
use crate::notation::TokenKind;
use crate::notation::mml::syntax::{Expr, Term};
use crate::notation::scan::{Scanner, is_line_end};

impl Parser<'_> {
    /// Reads `( expression )`, or a tuple.
    pub(super) fn inner_expression(&mut self) -> Expr {
        let start = self.offset();
        let term = self.in_parentheses(Self::expression_or_tuple);
        self.term_from(start, term.unwrap_or(Term::Invalid))
    }

    /// Reads the arguments after a name.
    pub(super) fn call(&mut self, start: usize, name: &str) -> Expr {
        let arguments = self.in_parentheses(Self::arguments);
        self.term_from(start, arguments.map_or(Term::Invalid, |list| Term::Call(name.into(), list)))
    }

    /// Reads parentheses that stand in the music. After a fault inside them the music goes on
    /// from their end; if they have none, from the fault or the next line, whichever is first.
    pub(super) fn in_parentheses<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> ParseResult<T>,
    ) -> Option<T> {
        let (before, opener) = (self.checkpoint(), self.here());
        if !self.eat('(', TokenKind::Grouping) {
            self.report_expected("`(`", "put the expression in parentheses");
            return None;
        }
        let fault = match inside(self).and_then(|found| self.close(')').map(|()| found)) {
            Ok(found) => return Some(found),
            Err(fault) => *fault,
        };
        let stop = self.offset();
        // So that a text full of such faults takes no quadratic time.
        if self.rereading_left == 0 {
            self.diagnostics.push(fault);
            return None;
        }
        self.rewind(before);
        let mut ahead = self.scanner;
        let is_closed = skip_past_closer(&mut ahead, stop);
        let reread = ahead.offset().max(stop) - self.offset();
        self.rereading_left = self.rereading_left.saturating_sub(reread);
        if is_closed {
            self.diagnostics.push(fault);
        } else {
            self.diagnostics.error(opener, "this `(` is never closed", "end it with `)`");
            ahead = self.scanner;
            while ahead.offset() < stop && ahead.peek().is_some_and(|next| !is_line_end(next)) {
                ahead.bump();
            }
        }
        self.advance_to(ahead, TokenKind::Value);
        None
    }
}

/// Whether the `(` at hand is closed before the next call that follows `fault`.
fn skip_past_closer(ahead: &mut Scanner<'_>, fault: usize) -> bool {
    let (mut open, mut quote) = (0_usize, None);
    while let Some(next) = ahead.bump() {
        match (next, quote) {
            (_, Some(opener)) if next == opener || is_line_end(next) => quote = None,
            (_, Some(_)) => {}
            ('\'' | '"', None) => quote = Some(next),
            (';', None) => _ = ahead.take_while(|next| !is_line_end(next)),
            ('$', None) if ahead.offset() > fault + 1 => return false,
            ('(', None) => open += 1,
            (')', None) if open <= 1 => return true,
            (')', None) => open -= 1,
            _ => {}
        }
    }
    false
}
