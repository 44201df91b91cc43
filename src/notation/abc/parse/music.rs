//! One line of music.

use std::ops::ControlFlow;

use super::{bar, note};
use crate::notation::abc::syntax::{Element, Field, Item, ItemSink, NoteSyntax};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Diagnostics, Span};

/// As many as MIDI has keys.
const MOST_NOTES_TOGETHER: usize = 128;

pub(super) fn line<'a>(
    line: Scanner<'a>,
    diagnostics: &mut Diagnostics,
    sink: &mut impl ItemSink<'a>,
) -> ControlFlow<()> {
    let flow = ControlFlow::Continue(());
    let mut parser = Parser { scanner: line, sink, flow, diagnostics, continued: false };
    while parser.flow.is_continue() {
        match parser.scanner.peek() {
            None | Some('%') => break,
            Some(' ') => drop(parser.scanner.bump()),
            Some(first) if note::starts_note(first) => parser.note(),
            Some(_) => parser.item(),
        }
    }
    if !parser.continued {
        parser.push(parser.scanner.offset(), Element::LineEnd);
    }
    parser.flow
}

/// An element, or `None` for text that means nothing to a player.
type Parsed<'a> = Result<Option<Element<'a>>, Diagnostic>;

struct Parser<'a, 'out, Sink> {
    scanner: Scanner<'a>,
    sink: &'out mut Sink,
    /// Whether the sink wants more.
    flow: ControlFlow<()>,
    diagnostics: &'out mut Diagnostics,
    continued: bool,
}

impl<'a, Sink: ItemSink<'a>> Parser<'a, '_, Sink> {
    fn push(&mut self, start: usize, element: Element<'a>) {
        if self.flow.is_continue() {
            let item = Item { span: self.scanner.span_from(start), element };
            self.flow = self.sink.item(&item, self.diagnostics);
        }
    }

    /// As `item`, for the one that most of a tune is made of.
    #[inline(always)]
    fn note(&mut self) {
        match note::note(&mut self.scanner) {
            Ok(note) => self.flow = self.sink.note(&note, self.diagnostics),
            Err(fault) => self.diagnostics.push(fault),
        }
    }

    /// Reads at least one character.
    fn item(&mut self) {
        let start = self.scanner.offset();
        let parsed = self.element();
        let Some(element) = self.diagnostics.accept(parsed).flatten() else { return };
        let is_bar_line = matches!(element, Element::Bar(_));
        self.push(start, element);
        if is_bar_line && self.scanner.peek().is_some_and(|next| next.is_ascii_digit()) {
            let start = self.scanner.offset();
            if let Some(passes) = self.diagnostics.accept(bar::passes(&mut self.scanner)) {
                self.push(start, Element::Ending(passes));
            }
        }
    }

    fn element(&mut self) -> Parsed<'a> {
        let start = self.scanner.offset();
        if self.scanner.peek().is_some_and(note::starts_note) {
            return Ok(Some(Element::Note(note::note(&mut self.scanner)?)));
        }
        if bar::starts_bar_line(&self.scanner) {
            return Ok(Some(Element::Bar(bar::bar_line(&mut self.scanner))));
        }
        let Some(first) = self.scanner.bump() else { return Ok(None) };
        let next = self.scanner.peek();
        Ok(Some(match first {
            'z' | 'x' => Element::Rest(note::length(&mut self.scanner)?),
            'Z' | 'X' => Element::BarsOfRest(self.scanner.unsigned().unwrap_or(1)),
            'y' => return note::length(&mut self.scanner).map(|_| None),
            '[' => return self.bracket(start),
            '{' => self.graces(start)?,
            '"' => self.quoted(start)?,
            '!' => return Ok(self.decoration_name('!').map(Element::Decoration)),
            '+' => return self.between_pluses(start),
            '(' if next.is_some_and(|next| next.is_ascii_digit()) => self.tuplet(start)?,
            '(' if self.scanner.eat('&') => {
                return Err(Diagnostic::warning(
                    self.scanner.span_from(start),
                    "overlays of several bars, `(& … &)`, are not supported",
                    "put a `&` in each bar, or use a second voice",
                ));
            }
            '&' if self.scanner.eat(')') => return Ok(None),
            '&' => Element::Overlay,
            '(' => Element::SlurStart,
            ')' => Element::SlurEnd,
            '-' => Element::Tie,
            '>' => Element::Broken(1 + self.scanner.count('>').min(8) as i32),
            '<' => Element::Broken(-1 - self.scanner.count('<').min(8) as i32),
            // The dot only makes the tie, slur or bar line a dotted one.
            '.' if matches!(next, Some('-' | '|')) => return Ok(None),
            '.' if next == Some('(')
                && !self.scanner.peek_second().is_some_and(char::is_numeric) =>
            {
                return Ok(None);
            }
            'H'..='W' | 'h'..='w' if next.is_some_and(|next| next.is_ascii_digit()) => {
                note::length(&mut self.scanner)?;
                return Err(Diagnostic::warning(
                    self.scanner.span_from(start),
                    format!("expected a note before the length; `{first}` is none, and is skipped"),
                    "the notes are A to G and a to g, and `z` is a rest",
                ));
            }
            '.' | '~' | 'H'..='W' | 'h'..='w' => Element::Shorthand(first),
            '\\' => {
                self.continued = matches!(self.scanner.trimmed().peek(), None | Some('%'));
                return Ok(None);
            }
            '`' | '$' => return Ok(None),
            _ if first.is_whitespace() => return Ok(None),
            _ => return Err(self.stray(start, first)),
        }))
    }

    fn stray(&mut self, start: usize, character: char) -> Diagnostic {
        let help = match character {
            '#' | '♯' => "a sharp goes before the note, as in `^F`",
            '♭' => "a flat goes before the note, as in `_B`",
            '0'..='9' | '/' => {
                self.scanner.take_while(|next| next.is_ascii_digit() || next == '/');
                "a length touches its note, after any octave marks, as in `c'2`"
            }
            ',' | '\'' => "an octave mark touches its letter, before any length, as in `C,2`",
            ':' => "a repeat sign is `|:` or `:|`, with no space inside",
            ']' => "remove it, or open the chord with `[`",
            '}' => "remove it, or open the grace notes with `{`",
            _ => "remove it, or put remarks after `%`",
        };
        Diagnostic::warning(
            self.scanner.span_from(start),
            format!("expected a note, rest or bar line; `{character}` is skipped"),
            help,
        )
    }

    /// What follows a `[` that is no bar line.
    fn bracket(&mut self, start: usize) -> Parsed<'a> {
        Ok(Some(match (self.scanner.peek(), self.scanner.peek_second()) {
            (Some('0'..='9'), _) => Element::Ending(bar::passes(&mut self.scanner)?),
            (Some(letter), Some(':')) if letter.is_ascii_alphabetic() => {
                self.inline_field(start, letter)?
            }
            _ => {
                let notes = self.notes_until(']').map_err(|reached| {
                    Diagnostic::error(
                        Span::new(start, reached),
                        "expected `]` to close this chord",
                        "close it within its bar and before any other `[`, as in `[CEG]2`",
                    )
                })?;
                Element::Chord { notes, length: note::length(&mut self.scanner)? }
            }
        }))
    }

    fn inline_field(&mut self, start: usize, letter: char) -> Result<Element<'a>, Diagnostic> {
        let mut ahead = self.scanner;
        ahead.bump();
        ahead.bump();
        let value = ahead.split_while(|next| !matches!(next, '[' | ']')).trimmed();
        if !ahead.eat(']') {
            return Err(self.unclosed(
                start,
                "expected `]` to close this field",
                "close it on the same line, as in `[K:G]`",
            ));
        }
        self.scanner = ahead;
        Ok(Element::Field(Field { letter, value, continuations: Vec::new() }))
    }

    fn quoted(&mut self, start: usize) -> Result<Element<'a>, Diagnostic> {
        let mut ahead = self.scanner;
        let mut escaped = false;
        let text = ahead.take_while(|next| {
            let closes = next == '"' && !escaped;
            escaped = next == '\\' && !escaped;
            !closes
        });
        if !ahead.eat('"') {
            return Err(self.unclosed(
                start,
                "expected a second `\"` to close this chord symbol or text",
                "close it on the same line, as in `\"Am\"`",
            ));
        }
        self.scanner = ahead;
        Ok(Element::Quoted(text))
    }

    /// Gives up only the word being typed, so that the rest of the line still plays.
    fn unclosed(&mut self, start: usize, message: &str, help: &str) -> Diagnostic {
        self.scanner.take_while(|next| !next.is_whitespace() && !matches!(next, '|' | '['));
        Diagnostic::error(self.scanner.span_from(start), message, help)
    }

    fn graces(&mut self, start: usize) -> Result<Element<'a>, Diagnostic> {
        self.scanner.eat('/');
        self.notes_until('}').map(Element::Graces).map_err(|reached| {
            Diagnostic::error(
                Span::new(start, reached),
                "expected `}` to close these grace notes",
                "close them before the main note, as in `{ga}b`",
            )
        })
    }

    /// The notes of a chord or a grace group. If the group is never closed, nothing is read and
    /// the error is the offset reached: its notes then play one by one, as they did before the
    /// opening bracket was typed.
    fn notes_until(&mut self, closer: char) -> Result<Vec<NoteSyntax>, usize> {
        let mut ahead = self.scanner;
        let mut in_quotes = false;
        let inside = ahead.split_while(|next| {
            in_quotes ^= next == '"';
            let ends_chord = closer == ']' && next == '[';
            let ends_graces = closer == '}' && next == '{';
            in_quotes || !(next == closer || ends_chord || ends_graces || matches!(next, '|' | '%'))
        });
        if !ahead.eat(closer) {
            return Err(inside.trimmed().span().end);
        }
        let notes = self.notes_in(inside, closer == ']');
        self.scanner = ahead;
        Ok(notes)
    }

    /// Decorations and chord symbols inside a chord count as standing before it.
    fn notes_in(&mut self, inside: Scanner<'a>, is_chord: bool) -> Vec<NoteSyntax> {
        self.scanner = inside;
        let mut notes: Vec<NoteSyntax> = Vec::new();
        while let Some(next) = self.scanner.peek() {
            let start = self.scanner.offset();
            if matches!(next, '[' | ']' | '{' | '}' | '+') {
                self.scanner.bump();
                continue;
            }
            let parsed = self.element();
            match self.diagnostics.accept(parsed).flatten() {
                Some(Element::Note(_)) if notes.len() == MOST_NOTES_TOGETHER => {
                    let message =
                        format!("expected at most {MOST_NOTES_TOGETHER} notes in one bracket");
                    self.diagnostics.error(inside.span(), message, "leave some out");
                    break;
                }
                Some(Element::Note(note)) => notes.push(note),
                Some(Element::Tie) => {
                    if let Some(note) = notes.last_mut() {
                        note.tied = true;
                    }
                }
                Some(
                    element @ (Element::Quoted(_)
                    | Element::Decoration(_)
                    | Element::Shorthand(_)
                    | Element::SlurStart
                    | Element::SlurEnd),
                ) if is_chord => self.push(start, element),
                _ => {}
            }
        }
        notes
    }

    fn decoration_name(&mut self, delimiter: char) -> Option<&'a str> {
        let mut ahead = self.scanner;
        let name = ahead.take_while(|next| {
            next != delimiter && !next.is_whitespace() && !matches!(next, '|' | '[' | ']' | ':')
        });
        (!name.is_empty() && ahead.eat(delimiter)).then(|| {
            self.scanner = ahead;
            name
        })
    }

    /// The old forms of a chord, `+CE+`, and of a decoration, `+trill+`.
    fn between_pluses(&mut self, start: usize) -> Parsed<'a> {
        let mut ahead = self.scanner;
        let inside = ahead.split_while(|next| {
            note::starts_note(next) || matches!(next, '0'..='9' | '/' | ',' | '\'' | '-' | ' ')
        });
        let letters = inside.rest().matches(char::is_alphabetic).count();
        let is_dynamic = inside.rest().bytes().all(|byte| byte == b'f');
        if letters > 1 && !is_dynamic && ahead.eat('+') {
            let notes = self.notes_in(inside, true);
            self.scanner = ahead;
            return Ok(Some(Element::Chord { notes, length: note::length(&mut self.scanner)? }));
        }
        match self.decoration_name('+') {
            Some(name) => Ok(Some(Element::Decoration(name))),
            None => Err(self.stray(start, '+')),
        }
    }

    fn tuplet(&mut self, start: usize) -> Result<Element<'a>, Diagnostic> {
        let notes = self.scanner.unsigned().unwrap_or(0);
        let mut after_colon = || {
            // In `(3:|` the colon belongs to the repeat sign.
            let has_colon = self.scanner.peek_second() != Some('|') && self.scanner.eat(':');
            has_colon.then(|| self.scanner.unsigned()).flatten()
        };
        let (in_time_of, count) = (after_colon(), after_colon());
        let fault = |message, help| Diagnostic::error(self.scanner.span_from(start), message, help);
        if in_time_of.is_none() && !(2..=9).contains(&notes) {
            return Err(fault(
                "expected a tuplet of 2 to 9 notes",
                "give other tuplets their time too: `(12:8` is 12 notes in the time of 8",
            ));
        }
        if [Some(notes), in_time_of, count].into_iter().flatten().any(|n| !(1..=1000).contains(&n))
        {
            return Err(fault(
                "expected the numbers of a tuplet to lie between 1 and 1000",
                "`(3:2:4` plays the next 4 notes at 3 in the time of 2",
            ));
        }
        Ok(Element::Tuplet { notes, in_time_of, count })
    }
}
