//! Lexemes, and the lexer's place in the text.

use crate::notation::guido::syntax::{NoteOrRest, NoteSuffix};
use crate::notation::guido::tag::{Tag, TagValue};
use crate::notation::scan::{Scanner, is_line_end};
use crate::score::{Diagnostics, Span};

#[derive(Clone, Debug)]
pub enum Lexeme<'a> {
    Event(NoteOrRest),
    /// Accidentals, an octave or a length that no name stands directly before.
    Suffix(NoteSuffix),
    Tag(Tag<'a>),
    Use(&'a str),
    Declaration(Declaration<'a>),
    /// A bracket or a comma.
    Sign(char),
    /// Text that has been reported as an error.
    Fault,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub name: &'a str,
    pub value: TagValue<'a>,
    /// The value as written, without its quotes.
    pub body: Scanner<'a>,
}

pub struct Lexer<'a> {
    pub(super) scanner: Scanner<'a>,
    /// Where a backslash was taken out, if this is the text of a variable.
    escapes: &'a [usize],
    /// Where the comments start that are known never to end, so that each is searched once.
    endless_comments: Vec<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(scanner: Scanner<'a>, escapes: &'a [usize]) -> Self {
        Self { scanner, escapes, endless_comments: Vec::new() }
    }

    pub fn over(text: &'a str) -> Self {
        Self::new(Scanner::new(text, 0), &[])
    }

    /// The span in the whole text, where the escapes still have their backslashes.
    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        let place = |offset| offset + self.escapes.partition_point(|&escape| escape < offset);
        Span::new(place(start), place(end))
    }

    pub fn span_of(&self, part: Scanner<'_>) -> Span {
        self.span(part.offset(), part.span().end)
    }

    pub(super) fn span_from(&self, start: usize) -> Span {
        self.span(start, self.scanner.offset())
    }

    /// Skips white space and comments.
    pub(super) fn skip_blanks(&mut self, diagnostics: &mut Diagnostics) {
        loop {
            self.scanner.skip_spaces();
            if self.scanner.eat('%') {
                self.scanner.take_while(|next| !is_line_end(next));
            } else if self.scanner.rest().starts_with("(*") {
                self.block_comment(diagnostics);
            } else {
                return;
            }
        }
    }

    fn block_comment(&mut self, diagnostics: &mut Diagnostics) {
        let start = self.scanner.offset();
        if self.endless_comments.binary_search(&start).is_err() {
            let (mut ahead, mut open) = (self.scanner, Vec::new());
            while !ahead.is_done() {
                let offset = ahead.offset();
                if ahead.eat_str("(*") {
                    open.push(offset);
                } else if !ahead.eat_str("*)") {
                    ahead.bump();
                } else if open.pop() == Some(start) {
                    self.scanner = ahead;
                    return;
                }
            }
            self.endless_comments = open;
        }
        self.scanner.eat_str("(*");
        let message = "expected `*)` to close this comment";
        diagnostics.error(self.span_from(start), message, "write it as in `(* a remark *)`");
        self.scanner.take_while(|next| !is_line_end(next) && next != ']');
    }

    pub(super) fn identifier(&mut self) -> Option<&'a str> {
        self.scanner.peek().filter(|&first| first.is_ascii_alphabetic() || first == '_')?;
        Some(self.scanner.take_while(|next| next.is_ascii_alphanumeric() || next == '_'))
    }
}

pub(super) fn ends_word(character: char) -> bool {
    character.is_whitespace() || "[]{}(),|\\$%".contains(character)
}

/// The text that a scanner passed between two of its states.
pub(super) fn read_since<'a>(earlier: Scanner<'a>, later: Scanner<'a>) -> Scanner<'a> {
    let length = later.offset().saturating_sub(earlier.offset());
    Scanner::new(earlier.rest().get(..length).unwrap_or_default(), earlier.offset())
}
