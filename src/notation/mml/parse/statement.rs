//! One statement: an assignment, a definition, a branch, a loop or an item.

use std::rc::Rc;

use super::parser::{Parser, look_past_blanks, name};
use crate::notation::TokenKind;
use crate::notation::mml::syntax::{
    Argument, Attribute, Body, Expr, Function, Loop, Operator, Statement, StatementKind,
    Statements, Term,
};
use crate::notation::mml::{dialect, length};
use crate::notation::scan::{Scanner, quoted};
use crate::score::Beats;

impl<'a> Parser<'a> {
    /// Reads at least one character.
    pub(super) fn statement(&mut self) -> Option<Statement> {
        let start = self.offset();
        let kind = if let Some((attribute, operator, after)) = self.assignment_ahead() {
            self.advance_to(after, TokenKind::Keyword);
            StatementKind::Assign(attribute, operator, Box::new(self.simple_expression()))
        } else if self.is_at_length() {
            StatementKind::Length(self.length(TokenKind::Keyword)?)
        } else if self.scanner.peek() == Some('$') {
            match self.dollar_form()? {
                DollarForm::Statement(kind) => kind,
                DollarForm::Body(body) => return Some(self.finish_item(start, 0, body)),
            }
        } else if self.is_at_item() {
            return self.item();
        } else {
            self.skip_strays();
            return None;
        };
        Some(Statement { span: self.span_from(start), kind })
    }

    /// The attribute and operator of an assignment at hand, and the text after its `=`.
    pub(super) fn assignment_ahead(&self) -> Option<(Attribute, Option<Operator>, Scanner<'a>)> {
        let (name, attribute) = Attribute::leading(self.scanner.rest())?;
        let mut ahead = self.scanner;
        ahead.eat_str(name);
        look_past_blanks(&mut ahead);
        let operator = match ahead.bump()? {
            '=' => return Some((attribute, None, ahead)),
            '+' => Operator::Add,
            '-' => Operator::Subtract,
            '*' => Operator::Multiply,
            '/' if ahead.eat('/') => Operator::FloorDivide,
            '/' => Operator::Divide,
            '%' => Operator::Remainder,
            _ => return None,
        };
        ahead.eat('=').then_some((attribute, Some(operator), ahead))
    }

    pub(super) fn is_at_length(&self) -> bool {
        self.scanner.peek() == Some('L')
            && self.scanner.peek_second().is_some_and(|next| next.is_ascii_digit())
    }

    pub(super) fn length(&mut self, kind: TokenKind) -> Option<Beats> {
        let (start, rest) = (self.offset(), self.scanner.rest());
        self.scanner.bump();
        self.scanner.unsigned();
        let _ = self.scanner.eat_str("DOT") && self.scanner.eat_str("DOT");
        let written = rest.get(..self.offset() - start).unwrap_or_default();
        self.finish(start, kind);
        let length = length::named(written);
        if length.is_none() {
            self.diagnostics.error(
                self.span_from(start),
                format!("expected L1, L2, L4 and so on to L128, found {}", quoted(written)),
                "for another length write `L=L4/3`, or for a tuplet `{cde}/3`",
            );
        }
        length
    }

    /// Reads what starts with `$`.
    pub(super) fn dollar_form(&mut self) -> Option<DollarForm> {
        let start = self.offset();
        let mut ahead = self.scanner;
        ahead.bump();
        let after_sign = ahead;
        look_past_blanks(&mut ahead);
        let is_joined = ahead.offset() == after_sign.offset();
        let found = name(&mut ahead);
        let after_name = ahead;
        look_past_blanks(&mut ahead);
        let opens = matches!(ahead.peek(), Some('(' | '=' | ':'));
        let Some(found) = found.filter(|&found| is_joined || opens || found == "else") else {
            self.advance_to(after_sign, TokenKind::Keyword);
            if self.scanner.peek() == Some('(') {
                return Some(DollarForm::Body(Body::Value(Box::new(self.inner_expression()))));
            }
            let help = "write a call such as `$tempo(90)`, or `$(name)` for a variable";
            self.report_expected("a name or `(` after `$`", help);
            return None;
        };
        self.advance_to(after_name, TokenKind::Keyword);
        let span = self.span_from(start);
        let kind = match (found, self.scanner.peek()) {
            ("if", Some('(')) => self.branches(),
            ("for", Some('(')) => self.for_loop()?,
            ("elif" | "else", _) => {
                let message = format!("expected `$if` before `${found}`");
                self.diagnostics.error(span, message, "write `$if(x>0){c} $else{d}`");
                self.branch(found == "elif");
                return None;
            }
            (_, Some('=')) => {
                self.bump(TokenKind::Keyword);
                StatementKind::Define(found.into(), Box::new(self.simple_expression()))
            }
            (_, Some(':')) => {
                self.bump(TokenKind::Keyword);
                let context = Expr { span, term: Term::Name(found.into()) };
                return Some(DollarForm::Body(Body::Within(Box::new((context, self.braces()?)))));
            }
            (_, Some('(')) => {
                let call = self.call(start, found);
                if !self.eat('=', TokenKind::Keyword) {
                    return Some(DollarForm::Body(Body::Value(Box::new(call))));
                }
                self.function(found, call)
            }
            _ => {
                let message = format!("expected `(`, `=` or `:` after {}", quoted(found));
                let help = format!("write `$({found})` to play a variable, `${found}()` to call");
                self.diagnostics.error(span, message, help);
                return None;
            }
        };
        Some(DollarForm::Statement(kind))
    }

    fn braces(&mut self) -> Option<Statements> {
        if self.scanner.peek() != Some('{') {
            self.report_expected("`{`", "put the music in braces: `{cde}`");
            return None;
        }
        Some(self.block())
    }

    fn branches(&mut self) -> StatementKind {
        let mut branches = vec![self.branch(true)];
        loop {
            let keyword = self.token(TokenKind::Keyword, |ahead| {
                ahead.eat('$').then(|| look_past_blanks(ahead))?;
                name(ahead).filter(|&word| matches!(word, "elif" | "else"))
            });
            branches.extend(keyword.map(|keyword| self.branch(keyword == "elif")));
            if keyword != Some("elif") {
                return StatementKind::If(branches);
            }
        }
    }

    fn branch(&mut self, has_condition: bool) -> (Option<Expr>, Statements) {
        let condition = has_condition.then(|| self.inner_expression());
        let is_reported = matches!(condition, Some(Expr { term: Term::Invalid, .. }));
        let is_cut_short = is_reported && self.scanner.peek() != Some('{');
        (condition, if is_cut_short { None } else { self.braces() }.unwrap_or_default())
    }

    fn for_loop(&mut self) -> Option<StatementKind> {
        const HELP: &str = "write `$for(i in range(4)){cde}`";
        let (variable, list) = self.in_parentheses(|parser| {
            let variable = parser.token(TokenKind::Value, name);
            let variable = variable.ok_or_else(|| parser.expected("a name", HELP))?;
            if !parser.eat_word("in") {
                return Err(parser.expected("`in`", HELP));
            }
            Ok((variable.into(), parser.expression()?))
        })?;
        Some(StatementKind::For(Box::new(Loop { variable, list, block: self.braces()? })))
    }

    /// What looked like a call turned out to be the head of a definition.
    fn function(&mut self, name: &str, head: Expr) -> StatementKind {
        let parameter = |Argument { keyword, value }| match (keyword, value) {
            (Some(name), default) => Ok((name, Some(default))),
            (None, Expr { term: Term::Name(name), .. }) => Ok((name, None)),
            (None, other) => Err(other.span),
        };
        let mut body = self.simple_expression();
        if let Term::Call(name, arguments) = head.term {
            match arguments.into_iter().map(parameter).collect() {
                Ok(parameters) => {
                    return StatementKind::Function(Rc::new(Function { name, parameters, body }));
                }
                Err(span) => self.diagnostics.error(
                    span,
                    "expected the name of a parameter",
                    "define a function as `$f(a, b=2) = ${cde}`",
                ),
            }
        }
        body.term = Term::Invalid;
        StatementKind::Define(name.into(), Box::new(body))
    }

    /// Reports a run of characters that start no statement once, and steps over it.
    fn skip_strays(&mut self) {
        let help = match self.scanner.peek() {
            Some('}' | ']' | ')') => "delete it, or open its bracket further up",
            Some('L') => "write a length as `L8`, `L4DOT` or `L=L4/3`",
            _ if self.is_at_suffix() => {
                "a sign goes after a note, a rest or a group: `c.`, `{cd}/`"
            }
            _ => dialect::translation(self.scanner).unwrap_or(
                "the notes are `c d e f g a b`, a rest is `r`, and `;` starts a comment",
            ),
        };
        let found = quoted(self.scanner.peek().unwrap_or_default().encode_utf8(&mut [0; 4]));
        let message = format!("expected a note or a command, found {found}");
        self.diagnostics.error(self.here(), message, help);
        loop {
            if self.is_at_suffix() && !matches!(self.scanner.peek(), Some('|' | '@' | '"' | '\\')) {
                self.suffixes(TokenKind::Value);
            } else {
                self.scanner.bump();
                self.finish_unknown();
            }
            let starts_command = self.is_at_item()
                || self.is_at_length()
                || self.assignment_ahead().is_some()
                || self.is_at_closer();
            if starts_command || self.place.starts_line || self.scanner.is_done() {
                break;
            }
        }
    }
}

pub(super) enum DollarForm {
    Statement(StatementKind),
    /// The body of an item, which suffixes may follow.
    Body(Body),
}
