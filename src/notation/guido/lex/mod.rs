//! Text as notes, tags, variables and punctuation.

mod event;
mod parameters;
mod string;

pub use self::event::name;
pub use self::string::unescaped;
use super::syntax::{Event, Suffix};
use super::tag::{self, Tag, Value};
use crate::notation::scan::{Scanner, is_line_end};
use crate::score::{Diagnostics, Span};

#[derive(Clone, Debug)]
pub enum Lexeme<'a> {
    Event(Event),
    /// Accidentals, an octave or a length that no name stands directly before.
    Suffix(Suffix),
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
    pub value: Value<'a>,
    /// The value as written, without its quotes.
    pub body: Scanner<'a>,
}

pub struct Lexer<'a> {
    scanner: Scanner<'a>,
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

    pub fn next(&mut self, diagnostics: &mut Diagnostics) -> Option<(Lexeme<'a>, Span)> {
        self.skip_blanks(diagnostics);
        let start = self.scanner.offset();
        let lexeme = match self.scanner.peek()? {
            '\\' | '|' => return Some(self.tag(diagnostics)),
            '$' => return Some(self.variable(diagnostics)),
            sign @ ('[' | ']' | '{' | '}' | '(' | ')' | ',') => {
                self.scanner.bump();
                Lexeme::Sign(sign)
            }
            _ => self.event(diagnostics).unwrap_or_else(|| self.stray(diagnostics)),
        };
        Some((lexeme, self.span_from(start)))
    }

    /// The span in the whole text, where the escapes still have their backslashes.
    fn span(&self, start: usize, end: usize) -> Span {
        let place = |offset| offset + self.escapes.partition_point(|&escape| escape < offset);
        Span::new(place(start), place(end))
    }

    pub fn span_of(&self, part: Scanner<'_>) -> Span {
        self.span(part.offset(), part.span().end)
    }

    fn span_from(&self, start: usize) -> Span {
        self.span(start, self.scanner.offset())
    }

    /// Skips white space and comments.
    fn skip_blanks(&mut self, diagnostics: &mut Diagnostics) {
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

    fn identifier(&mut self) -> Option<&'a str> {
        self.scanner.peek().filter(|&first| first.is_ascii_alphabetic() || first == '_')?;
        Some(self.scanner.take_while(|next| next.is_ascii_alphanumeric() || next == '_'))
    }

    fn tag(&mut self, diagnostics: &mut Diagnostics) -> (Lexeme<'a>, Span) {
        let start = self.scanner.offset();
        let is_bar = self.scanner.bump() == Some('|');
        let Some(name) = (if is_bar { Some("bar") } else { self.identifier() }) else {
            let span = self.span_from(start);
            let help = "write a tag as in `\\meter<\"3/4\">` or `\\slur(c d)`";
            diagnostics.error(span, "expected the name of a tag after `\\`", help);
            return (Lexeme::Fault, span);
        };
        let mut id = None;
        if !is_bar && self.scanner.eat(':') {
            id = self.scanner.unsigned();
            if id.is_none() {
                let help = "pair two tags by a number, as in `\\tieBegin:1` and `\\tieEnd:1`";
                diagnostics.error(self.span_from(start), "expected a number after `:`", help);
            }
        }
        let mut span = self.span_from(start);
        let mut parameters = Box::default();
        self.skip_blanks(diagnostics);
        if self.scanner.peek() == Some('<') {
            parameters = self.parameters(diagnostics).into();
            span = self.span_from(start);
        }
        let (kind, form) = tag::classify(name);
        (Lexeme::Tag(Tag { name, kind, form, id, parameters }), span)
    }

    fn variable(&mut self, diagnostics: &mut Diagnostics) -> (Lexeme<'a>, Span) {
        const HELP: &str = "declare a variable as in `$riff = \"c d e\";`";
        let start = self.scanner.offset();
        self.scanner.bump();
        let name = self.identifier();
        let span = self.span_from(start);
        let Some(name) = name else {
            diagnostics.error(span, "expected the name of a variable after `$`", HELP);
            return (Lexeme::Fault, span);
        };
        self.skip_blanks(diagnostics);
        if !self.scanner.eat('=') {
            return (Lexeme::Use(name), span);
        }
        let head = self.span_from(start);
        self.skip_blanks(diagnostics);
        let before = self.scanner;
        let (value, body, is_whole) = if let Some(string) = self.string(';', diagnostics) {
            (Value::Text(string.body.rest()), string.body, string.is_closed)
        } else if let Some(number) = self.number() {
            (Value::Number(number), read_since(before, self.scanner), true)
        } else {
            diagnostics.error(head, "expected a string or a number after `=`", HELP);
            if !matches!(self.scanner.peek(), Some('$' | '[' | '{')) {
                self.scanner.take_while(|next| next != ';' && !is_line_end(next));
            }
            (Value::Ignored, read_since(before, before), false)
        };
        let mut span = self.span_from(start);
        self.skip_blanks(diagnostics);
        if self.scanner.eat(';') {
            span = self.span_from(start);
        } else if is_whole {
            diagnostics.error(span, "expected `;` after this declaration", HELP);
        }
        (Lexeme::Declaration(Declaration { name, value, body }), span)
    }

    /// Reports what no rule reads, with as much as seems to belong to it.
    fn stray(&mut self, diagnostics: &mut Diagnostics) -> Lexeme<'a> {
        let start = self.scanner.offset();
        let first = self.scanner.bump().unwrap_or_default();
        let mut quoted = self.scanner;
        if string::is_quote(first) {
            quoted.take_while(|next| next != first && !is_line_end(next));
        }
        if string::is_quote(first) && quoted.eat(first) {
            self.scanner = quoted;
        } else {
            self.scanner.take_while(|next| !ends_word(next));
        }
        let help = match first {
            'A'..='H' => "note names are lower case, and a number gives the octave: `c1 c2`",
            '"' | '\'' => "text belongs in a tag, as in `\\text<\"dolce\">`",
            '<' | '>' => "parameters follow a tag's name, as in `\\meter<\"3/4\">`",
            '~' | '-' => "tie notes as in `\\tie(c c)`; a low octave is written `c-1`",
            _ => "notes are `c d e f g a b`, with `#` for a sharp and `&` for a flat; `_` rests",
        };
        diagnostics.error(self.span_from(start), "expected a note, a rest, a chord or a tag", help);
        Lexeme::Fault
    }
}

fn ends_word(character: char) -> bool {
    character.is_whitespace() || "[]{}(),|\\$%".contains(character)
}

/// The text that a scanner passed between two of its states.
fn read_since<'a>(earlier: Scanner<'a>, later: Scanner<'a>) -> Scanner<'a> {
    let length = later.offset().saturating_sub(earlier.offset());
    Scanner::new(earlier.rest().get(..length).unwrap_or_default(), earlier.offset())
}
