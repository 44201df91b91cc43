//! What the lexer finds, and what can be wrong with it.

use crate::notation::lml::Command;
use crate::score::{Diagnostic, Severity, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lexeme {
    /// Never a block.
    Command(Command),
    Open,
    Close,
    Comment,
    Unknown,
}

/// A lexeme with a fault is what could be made of it, so a half-typed note keeps its place.
#[derive(Debug)]
pub struct Lexed {
    pub span: Span,
    pub lexeme: Lexeme,
    /// Boxed, because few have one.
    pub fault: Option<Box<Diagnostic>>,
}

impl Lexed {
    pub fn is_wrong(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.severity == Severity::Error)
    }
}

/// An error that has no place yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mistake {
    message: &'static str,
    help: &'static str,
}

impl Mistake {
    pub const fn new(message: &'static str, help: &'static str) -> Self {
        Self { message, help }
    }

    pub fn at(self, span: Span) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(span, self.message, self.help))
    }
}

pub(super) fn ends_word(character: char) -> bool {
    character.is_whitespace() || matches!(character, '{' | '}' | '|' | '#')
}
