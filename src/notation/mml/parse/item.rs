//! An item: prefixes, a body and suffixes.

use super::parser::{Parser, is_music, look_past_blanks, name};
use super::statement::DollarForm;
use crate::notation::TokenKind;
use crate::notation::mml::alphabet::SymbolClass;
use crate::notation::mml::length::LengthSign;
use crate::notation::mml::syntax::{
    Body, Item, ItemSign, ItemSuffix, Statement, StatementKind, Suffixes,
};
use crate::notation::scan::Scanner;
use crate::theory::Letter;

impl Parser<'_> {
    pub(super) fn is_at_item(&self) -> bool {
        self.meaning_as(SymbolClass::Prefix).is_some() || self.is_at_body()
    }

    fn is_at_body(&self) -> bool {
        let meaning = self.meaning_as(SymbolClass::Other);
        matches!(meaning, Some('a'..='g' | 'A'..='G' | 'r' | 'R' | '{' | '[' | '$' | ' '))
    }

    pub(super) fn is_at_suffix(&self) -> bool {
        self.meaning_as(SymbolClass::Suffix).is_some()
    }

    /// That of the next character, if it is of this class.
    #[inline]
    fn meaning_as(&self, class: SymbolClass) -> Option<char> {
        self.symbol().filter(|symbol| symbol.class == class).map(|symbol| symbol.meaning)
    }

    pub(super) fn item(&mut self) -> Option<Statement> {
        let start = self.offset();
        let (mut octaves, mut other_signs) = (0_i32, Vec::new());
        while let Some(meaning) = self.meaning_as(SymbolClass::Prefix) {
            let span = self.here();
            match self.sign(meaning, TokenKind::Note) {
                Some(ItemSign::Octave(by)) => octaves = octaves.saturating_add(by),
                other => other_signs.extend(other.map(|sign| ItemSuffix { span, sign })),
            }
        }
        let prefixes = self.span_from(start);
        let report_prefixes = |parser: &mut Self| {
            let message = "expected a note or a group after `^` or `_`";
            parser.diagnostics.error(prefixes, message, "write `^c` or `_{cde}`");
        };
        if self.offset() > start && (!self.is_at_body() || self.assignment_ahead().is_some()) {
            report_prefixes(self);
            return None;
        }
        let body = match self.symbol()?.meaning {
            ' ' => {
                self.bump(TokenKind::Comment);
                Body::Sequence(Box::default())
            }
            '{' => Body::Sequence(self.block()),
            '[' => Body::Together(self.block()),
            '$' => match self.dollar_form()? {
                DollarForm::Body(body) => body,
                DollarForm::Statement(kind) => {
                    report_prefixes(self);
                    return Some(Statement { span: self.span_from(start), kind });
                }
            },
            meaning => self.note_or_rest(start, meaning),
        };
        let mut statement = self.finish_item(start, octaves, body);
        if !other_signs.is_empty()
            && let StatementKind::Item(item) = &mut statement.kind
        {
            item.suffixes.insert_many(0, other_signs);
        }
        Some(statement)
    }

    fn note_or_rest(&mut self, start: usize, meaning: char) -> Body {
        let Some(letter) = Letter::from_char(meaning) else {
            self.bump(TokenKind::Rest);
            return Body::Rest;
        };
        let mut ahead = self.scanner;
        let is_capital = matches!(ahead.bump(), Some('A'..='G'));
        let flats = if is_capital { ahead.count('b') } else { 0 };
        self.advance_to(ahead, TokenKind::Note);
        let flats = i32::try_from(flats).unwrap_or(i32::MAX);
        Body::Note { letter, flats, end: self.span_from(start).end }
    }

    pub(super) fn finish_item(&mut self, start: usize, octaves: i32, body: Body) -> Statement {
        let mut span = self.span_from(start);
        let suffixes = self.suffixes(match body {
            Body::Note { .. } => TokenKind::Note,
            Body::Rest => TokenKind::Rest,
            _ => TokenKind::Grouping,
        });
        let last = suffixes.iter().take_while(|suffix| !suffix.sign.is_after_body()).last();
        span.end = last.map_or(span.end, |suffix| suffix.span.end);
        Statement { span, kind: StatementKind::Item(Item { octaves, body, suffixes }) }
    }

    /// Signs of pitch and length get the colour `kind`.
    pub(super) fn suffixes(&mut self, kind: TokenKind) -> Suffixes {
        let mut suffixes = Suffixes::new();
        while let Some(meaning) = self.meaning_as(SymbolClass::Suffix) {
            let start = self.offset();
            if let Some(sign) = self.sign(meaning, kind) {
                suffixes.push(ItemSuffix { span: self.span_from(start), sign });
            }
        }
        suffixes
    }

    fn sign(&mut self, meaning: char, kind: TokenKind) -> Option<ItemSign> {
        let (sign, kind) = match meaning {
            '\'' | '^' => (ItemSign::Octave(1), kind),
            ',' | '_' => (ItemSign::Octave(-1), kind),
            '+' | '#' => (ItemSign::Accidental(1), kind),
            '-' => (ItemSign::Accidental(-1), kind),
            '%' => (ItemSign::Accidental(0), kind),
            '*' => (ItemSign::Length(LengthSign::Double), kind),
            '.' => (ItemSign::Length(LengthSign::Dot), kind),
            '~' => (ItemSign::Length(LengthSign::Add), kind),
            '`' => (ItemSign::Accent(1), TokenKind::Decoration),
            '?' => (ItemSign::Accent(-1), TokenKind::Decoration),
            '!' => (ItemSign::Staccato, TokenKind::Decoration),
            '>' => (ItemSign::Shift(1), TokenKind::Decoration),
            '<' => (ItemSign::Shift(-1), TokenKind::Decoration),
            '&' => (ItemSign::Overlap, TokenKind::Structure),
            ' ' => {
                self.bump(kind);
                return None;
            }
            '(' => return Some(ItemSign::Statements(self.block())),
            '/' => return self.division(kind),
            '@' => return self.repeat(),
            '|' => return self.effector(),
            '0'..='9' => return self.token(kind, Scanner::unsigned).map(ItemSign::Number),
            _ => {
                self.report_expected("a note or a sign", "it has no meaning here: delete it");
                self.scanner.bump();
                self.finish_unknown();
                return None;
            }
        };
        self.bump(kind);
        Some(sign)
    }

    fn division(&mut self, kind: TokenKind) -> Option<ItemSign> {
        let start = self.offset();
        self.bump(kind);
        let parts = self.token(kind, Scanner::unsigned).unwrap_or(2);
        if parts == 0 {
            let help = "`/3` makes it a third as long";
            self.diagnostics.error(self.span_from(start), "expected a divisor above 0", help);
            return None;
        }
        Some(ItemSign::Length(LengthSign::Divide(parts)))
    }

    fn repeat(&mut self) -> Option<ItemSign> {
        let span = self.here();
        self.bump(TokenKind::Structure);
        if self.eat('@', TokenKind::Structure) {
            return Some(ItemSign::Repeat(None));
        }
        let count = self.token(TokenKind::Structure, Scanner::unsigned);
        if count.is_none() {
            self.diagnostics.error(span, "expected a count after `@`", "`{cd}@4` plays four times");
        }
        count.map(|count| ItemSign::Repeat(Some(count)))
    }

    fn effector(&mut self) -> Option<ItemSign> {
        let span = self.here();
        self.bump(TokenKind::Decoration);
        let (start, mut ahead) = (self.offset(), self.scanner);
        if let Some(found) = name(&mut ahead) {
            let after_name = ahead;
            look_past_blanks(&mut ahead);
            let is_call = ahead.peek() == Some('(');
            if is_call || start == self.place.end && !is_music(found) {
                self.advance_to(after_name, TokenKind::Decoration);
            }
            if is_call {
                return Some(ItemSign::Effector(Box::new(self.call(start, found))));
            }
        }
        let help = "write one as `|Transpose(2)`; MML has no bar lines";
        self.diagnostics.error(span, "expected an effector after `|`", help);
        None
    }
}
