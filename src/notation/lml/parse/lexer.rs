//! The text cut into commands, braces and comments.

use super::lexeme::{Lexed, Lexeme, ends_word};
use super::{string, word};
use crate::notation::lml::{Command, Timing};
use crate::notation::scan::{Scanner, is_line_end};
use crate::score::{Diagnostic, Span};

pub struct Lexer<'a>(Scanner<'a>);

impl<'a> Lexer<'a> {
    pub fn new(text: Scanner<'a>) -> Self {
        Self(text)
    }

    fn sign(&mut self, lexeme: Lexeme) -> Lexed {
        let start = self.0.offset();
        self.0.bump();
        Lexed { span: self.0.span_from(start), lexeme, fault: None }
    }

    fn comment(&mut self) -> Lexed {
        let span = self.0.split_while(|next| !is_line_end(next)).span();
        Lexed { span, lexeme: Lexeme::Comment, fault: None }
    }

    fn word(&mut self) -> Lexed {
        let word = self.0.split_while(|next| !ends_word(next));
        let span = word.span();
        let (command, fault) = word::command(word);
        let mut fault = fault.map(|fault| fault.at(span));
        if fault.is_none() && self.0.peek() == Some('#') {
            let span = Span::new(span.start, span.end + 1);
            fault = command.as_ref().and_then(help_with_sharp).map(|help| {
                Box::new(Diagnostic::warning(span, "`#` starts a comment; it is no sharp", help))
            });
        }
        Lexed { span, lexeme: command.map_or(Lexeme::Unknown, Lexeme::Command), fault }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexed;

    fn next(&mut self) -> Option<Lexed> {
        self.0.skip_spaces();
        Some(match self.0.peek()? {
            '{' => self.sign(Lexeme::Open),
            '}' => self.sign(Lexeme::Close),
            '|' => self.sign(Lexeme::Command(Command::Rewind)),
            '#' => self.comment(),
            '"' | '\'' => string::string(&mut self.0),
            _ => self.word(),
        })
    }
}

/// Advice, if a `#` that touches this command was probably meant as a sharp.
fn help_with_sharp(command: &Command) -> Option<&'static str> {
    match command {
        Command::Note(note) if note.accidental.is_none() && note.timing == Timing::PLAIN => {
            Some("write `f+` for F sharp, or put a space before a comment")
        }
        Command::Chord(name) if name.len() == 1 => {
            Some("name the root as a flat: `$Gbm` for F sharp minor")
        }
        _ => None,
    }
}
