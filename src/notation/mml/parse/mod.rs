//! Text to commands. Any text parses: a fault is reported and stepped over.

mod block;
mod command;
mod expression;
mod item;
mod operand;
mod parentheses;

use self::block::Brackets;
use super::limits;
use super::syntax::{Block, Text};
use crate::notation::scan::{Scanner, is_line_end, quoted};
use crate::notation::{Token, TokenKind};
use crate::score::{Diagnostic, Diagnostics, Span};

/// How many times over recovery may read a text.
const REREADINGS: usize = 8;

type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(super) fn file(text: &str) -> (Block, Diagnostics) {
    let (block, parser) = parse(Scanner::new(text, 0), None, false);
    (block, parser.diagnostics)
}

/// Parses a string as MML. If the file does not spell it out, all of it counts as written at `span`.
pub(super) fn embedded(text: &Text, span: Span) -> (Block, Diagnostics) {
    let scanner = Scanner::new(&text.content, text.offset.unwrap_or_default());
    let (block, parser) = parse(scanner, text.offset.is_none().then_some(span), false);
    (block, parser.diagnostics)
}

/// Characters that mean nothing get no token.
pub(super) fn tokens(text: &str) -> Vec<Token> {
    parse(Scanner::new(text, 0), None, true).1.tokens.unwrap_or_default()
}

/// A missing bracket shows only at the end, so a text that lacks one is read a second time.
fn parse(scanner: Scanner<'_>, stand_in: Option<Span>, with_tokens: bool) -> (Block, Parser<'_>) {
    let pass = |brackets| {
        let mut parser = Parser {
            scanner,
            place: Place { end: scanner.offset(), indent: 0, starts_line: true },
            stand_in,
            depth: 0,
            rereading_left: scanner.rest().len().saturating_mul(REREADINGS),
            brackets,
            tokens: with_tokens.then(Vec::new),
            diagnostics: Diagnostics::default(),
        };
        parser.skip_blanks();
        (parser.commands(None), parser)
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

/// It always stands at a token or at the end: blanks and comments go with the token before them.
struct Parser<'a> {
    scanner: Scanner<'a>,
    place: Place,
    stand_in: Option<Span>,
    depth: usize,
    /// Bytes that recovery may still read a second time.
    rereading_left: usize,
    brackets: Brackets,
    tokens: Option<Vec<Token>>,
    diagnostics: Diagnostics,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    /// Where the last token ended.
    end: usize,
    /// Blanks at the start of the next token's line.
    indent: usize,
    /// Whether the next token is the first on its line.
    starts_line: bool,
}

type Checkpoint<'a> = (Scanner<'a>, Place);

impl<'a> Parser<'a> {
    fn offset(&self) -> usize {
        self.scanner.offset()
    }

    /// From `start` to the end of the last token.
    fn span_from(&self, start: usize) -> Span {
        self.stand_in.unwrap_or(Span::new(start, self.place.end.max(start)))
    }

    /// The next character.
    fn here(&self) -> Span {
        let mut ahead = self.scanner;
        ahead.bump();
        self.stand_in.unwrap_or(ahead.span_from(self.offset()))
    }

    /// Ends the token that was scanned from `start`.
    fn finish(&mut self, start: usize, kind: TokenKind) {
        self.colour(start, kind);
        self.finish_unknown();
    }

    fn finish_unknown(&mut self) {
        self.place = Place { end: self.offset(), starts_line: false, ..self.place };
        self.skip_blanks();
    }

    fn colour(&mut self, start: usize, kind: TokenKind) {
        if let Some(tokens) = &mut self.tokens {
            tokens.push(Token { span: self.scanner.span_from(start), kind });
        }
    }

    fn skip_blanks(&mut self) {
        while let Some(next) = self.scanner.peek() {
            match next {
                ';' => {
                    let start = self.offset();
                    self.scanner.take_while(|next| !is_line_end(next));
                    self.colour(start, TokenKind::Comment);
                    continue;
                }
                _ if is_line_end(next) => (self.place.indent, self.place.starts_line) = (0, true),
                _ if next.is_whitespace() => {
                    self.place.indent += usize::from(self.place.starts_line)
                }
                _ => break,
            }
            self.scanner.bump();
        }
    }

    fn eat(&mut self, wanted: char, kind: TokenKind) -> bool {
        let start = self.offset();
        let found = self.scanner.eat(wanted);
        if found {
            self.finish(start, kind);
        }
        found
    }

    /// Takes the next character as a token, whatever it is.
    fn bump(&mut self, kind: TokenKind) {
        let start = self.offset();
        if self.scanner.bump().is_some() {
            self.finish(start, kind);
        }
    }

    /// Takes the text that `ahead` has scanned as a token.
    fn advance_to(&mut self, ahead: Scanner<'a>, kind: TokenKind) {
        let start = self.offset();
        self.scanner = ahead;
        self.finish(start, kind);
    }

    fn checkpoint(&self) -> Checkpoint<'a> {
        (self.scanner, self.place)
    }

    fn rewind(&mut self, (scanner, place): Checkpoint<'a>) {
        (self.scanner, self.place) = (scanner, place);
        if let Some(tokens) = &mut self.tokens {
            tokens.truncate(tokens.partition_point(|token| token.span.start < scanner.offset()));
        }
    }

    /// The fault of finding something else here. At the end of a line it marks the token before.
    fn expected(&self, what: &str, help: &str) -> Box<Diagnostic> {
        let (span, found) = match self.scanner.peek() {
            Some(next) if !self.place.starts_line => {
                let word = name(&mut { self.scanner }).map_or(next.to_string(), str::to_owned);
                (self.here(), quoted(&word))
            }
            _ => (self.span_from(self.place.end), "the end of the line".to_owned()),
        };
        Box::new(Diagnostic::error(span, format!("expected {what}, found {found}"), help))
    }

    fn report_expected(&mut self, what: &str, help: &str) {
        self.diagnostics.push(*self.expected(what, help));
    }

    fn too_deep(&self) -> Diagnostic {
        let message = format!("this is nested more than {} deep", limits::NESTING);
        Diagnostic::error(
            self.here(),
            message,
            "close some brackets, or store a part in a variable",
        )
    }
}

/// Skips blanks and comments while looking ahead.
fn look_past_blanks(scanner: &mut Scanner<'_>) {
    scanner.skip_spaces();
    while scanner.eat(';') {
        scanner.take_while(|next| !is_line_end(next));
        scanner.skip_spaces();
    }
}

/// Reads a name, which may have dots inside as `gm.Flute` has. One too long is cut, so that
/// looking ahead for a name never reads far.
fn name<'a>(scanner: &mut Scanner<'a>) -> Option<&'a str> {
    let starts_name = |next: char| next.is_alphabetic() || next == '_';
    let (rest, start) = (scanner.rest(), scanner.offset());
    scanner.peek().filter(|&next| starts_name(next))?;
    while let Some(next) = scanner.peek()
        && (next.is_alphanumeric()
            || next == '_'
            || next == '.' && scanner.peek_second().is_some_and(starts_name))
        && scanner.offset() - start < limits::NAME
    {
        scanner.bump();
    }
    rest.get(..scanner.offset() - start)
}

/// Whether a word where a name was expected is more likely the music that follows.
fn is_music(word: &str) -> bool {
    word.chars().all(|next| "abcdefgrABCDEFGRL_.".contains(next) || next.is_ascii_digit())
}
