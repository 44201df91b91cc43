//! What stands between operators: numbers, strings, names, lists and calls.

use std::rc::Rc;

use super::parser::{ParseResult, Parser, is_music, name};
use crate::notation::TokenKind;
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::{Attribute, Term, Text};
use crate::notation::scan::is_line_end;
use crate::score::Diagnostic;

impl Parser<'_> {
    pub(super) fn simple_operand(&mut self) -> ParseResult<Term> {
        if let Some(literal) = self.literal() {
            return literal;
        }
        if self.is_at_length() {
            let length = self.length(TokenKind::Value);
            return Ok(
                length.map_or(Term::Invalid, |length| Term::Number(Number::ticks_of(length)))
            );
        }
        if let Some((attribute, _)) = Attribute::leading(self.scanner.rest())
            && self.assignment_ahead().is_none()
        {
            self.token(TokenKind::Value, |ahead| ahead.eat_str(attribute).then_some(()));
            return Ok(Term::Name(attribute.into()));
        }
        if self.eat('(', TokenKind::Grouping) {
            let inside = self.nested(Self::simple)?;
            return self.close(')').map(|()| inside.term);
        }
        if self.scanner.peek() == Some('$') {
            return self.dollar_operand();
        }
        let fault = self.expected("a value", "write a number, or `$(name)` for a variable");
        let is_stray = name(&mut { self.scanner }).is_some_and(|word| !is_music(word));
        if is_stray && !self.place.starts_line && self.assignment_ahead().is_none() {
            self.token(TokenKind::Value, name);
        }
        Err(fault)
    }

    fn dollar_operand(&mut self) -> ParseResult<Term> {
        let start = self.offset();
        self.bump(TokenKind::Keyword);
        match self.scanner.peek() {
            Some('{') => return Ok(Term::Phrase(self.block())),
            Some('(') => return Ok(self.inner_expression().term),
            _ => {}
        }
        let help = "write `$(name)` for a variable, `$name( )` for a call or `${cde}` for a phrase";
        match self.token(TokenKind::Keyword, name) {
            Some(name) if self.scanner.peek() == Some('(') => Ok(self.call(start, name).term),
            _ => Err(self.expected("`(` or `{`", help)),
        }
    }

    pub(super) fn indexed_operand(&mut self) -> ParseResult<Term> {
        let start = self.offset();
        let operand = self.inner_operand()?;
        let operand = self.term_from(start, operand);
        let mut indices = Vec::new();
        while self.eat('[', TokenKind::Grouping) {
            indices.push(self.expression()?);
            self.close(']')?;
        }
        Ok(if indices.is_empty() { operand.term } else { Term::Index(Box::new(operand), indices) })
    }

    fn inner_operand(&mut self) -> ParseResult<Term> {
        if let Some(literal) = self.literal() {
            return literal;
        }
        if name(&mut { self.scanner }) == Some("lambda") {
            return Err(self.unsupported("`lambda`"));
        }
        let name = self.token(TokenKind::Value, name);
        let (term, closer) = match (name, self.eat('(', TokenKind::Grouping)) {
            (Some(name), false) => return Ok(Term::Name(name.into())),
            (Some(name), true) => (Term::Call(name.into(), self.arguments()?), ')'),
            (None, true) => (self.expression_or_tuple()?, ')'),
            (None, false) if self.eat('[', TokenKind::Grouping) => {
                (Term::List(self.separated(']', Self::expression)?), ']')
            }
            (None, false) => {
                return Err(match self.scanner.peek() {
                    Some('{') => self.unsupported("a set or dictionary"),
                    Some(':') => self.unsupported("a slice"),
                    Some('~') => self.unsupported("a bit operator"),
                    Some('$') => self.expected("a value", "in here a name needs no `$`"),
                    _ => self.expected("a value", "write a number, a name or a quoted string"),
                });
            }
        };
        self.close(closer).map(|()| term)
    }

    fn literal(&mut self) -> Option<ParseResult<Term>> {
        let has_decimals = self.scanner.peek_second().is_some_and(|next| next.is_ascii_digit());
        match self.scanner.peek()? {
            '0'..='9' => Some(self.number()),
            '.' if has_decimals => Some(self.number()),
            '\'' | '"' => Some(self.string()),
            _ => None,
        }
    }

    fn number(&mut self) -> ParseResult<Term> {
        let (start, scanner) = (self.offset(), &mut self.scanner);
        let number = if scanner.eat_str("0x") || scanner.eat_str("0X") {
            let digits = scanner.take_while(|next| next.is_ascii_hexdigit());
            i32::from_str_radix(digits, 16).ok().map(Number::of)
        } else {
            let is_digit = |next: char| next.is_ascii_digit();
            let whole = scanner.take_while(is_digit);
            let decimals = if scanner.eat('.') { scanner.take_while(is_digit) } else { "" };
            Number::from_digits(whole, decimals)
        };
        self.finish(start, TokenKind::Value);
        number.map(Term::Number).ok_or_else(|| {
            let (message, help) =
                ("expected a number of ordinary size", "write it as `90` or `0.5`");
            Box::new(Diagnostic::error(self.span_from(start), message, help))
        })
    }

    fn string(&mut self) -> ParseResult<Term> {
        let (start, span) = (self.offset(), self.here());
        // Between plain quotes a typographic one is an apostrophe.
        let is_plain = self.scanner.rest().starts_with(['\'', '"']);
        let quote = self.scanner.bump();
        let mut text = Text { content: String::new(), offset: Some(self.offset()) };
        while let Some(written) =
            self.scanner.rest().chars().next().filter(|&next| !is_line_end(next))
        {
            let next = self.scanner.bump();
            if next == quote && (written.is_ascii() || !is_plain) {
                self.finish(start, TokenKind::Text);
                text.offset = text.offset.filter(|_| self.stand_in.is_none());
                return Ok(Term::Text(Rc::new(text)));
            }
            let escaped = match self.scanner.peek().filter(|_| written == '\\') {
                Some('n') => Some('\n'),
                Some('t') => Some('\t'),
                other => other.filter(|next| matches!(next, '\\' | '\'' | '"')),
            };
            if escaped.is_some() {
                self.scanner.bump();
                text.offset = None;
            }
            text.content.push(escaped.unwrap_or(written));
        }
        self.finish(start, TokenKind::Text);
        let help = "end it with the same quote on the same line";
        Err(Box::new(Diagnostic::error(span, "this string is never closed", help)))
    }
}
