//! Colours, from the same lexemes that the compiler reads.

use std::collections::HashSet;

use super::lex::{Declaration, Lexeme, Lexer};
use super::parse::Variable;
use super::syntax::Head;
use super::tag::{Kind, Tag, Value};
use crate::notation::{Token, TokenKind};
use crate::score::{Diagnostics, Span};

/// A variable's string is coloured as music if anything uses it as music.
pub fn classify(text: &str) -> Vec<Token> {
    let mut painter = Painter::default();
    let declarations = painter.paint(Lexer::over(text));
    let variables: Vec<_> = declarations.iter().map(|&found| Variable::new(found)).collect();
    let mut strings = Vec::new();
    for variable in &variables {
        let mut inside = Painter { used: painter.used, ..Painter::default() };
        inside.paint(variable.lexer());
        painter.used = inside.used;
        strings.push(inside.stretches);
    }
    for (Declaration { name, value, body }, inside) in declarations.into_iter().zip(strings) {
        if painter.used.contains(name) {
            painter.stretches.extend(inside);
        } else {
            let is_text = matches!(value, Value::Text(_));
            painter.add(body.span(), if is_text { TokenKind::Text } else { TokenKind::Value });
        }
    }
    painter.stretches.sort_by_key(|&(span, _)| span);
    with_comments(text, painter.stretches)
}

/// What no lexeme claims is a comment.
fn with_comments(text: &str, stretches: Vec<(Span, Option<TokenKind>)>) -> Vec<Token> {
    let (mut tokens, mut reached) = (Vec::with_capacity(stretches.len()), 0);
    for (span, kind) in stretches.into_iter().chain([(Span::new(text.len(), text.len()), None)]) {
        let gap = Span::new(reached, span.start);
        if text.get(gap.range()).is_some_and(|gap| gap.contains(['%', '*'])) {
            tokens.push(Token { span: gap, kind: TokenKind::Comment });
        }
        tokens.extend(kind.filter(|_| span.start < span.end).map(|kind| Token { span, kind }));
        reached = span.end;
    }
    tokens
}

#[derive(Default)]
struct Painter<'a> {
    /// A fault has no colour.
    stretches: Vec<(Span, Option<TokenKind>)>,
    /// The variables that stand among notes.
    used: HashSet<&'a str>,
}

impl<'a> Painter<'a> {
    fn add(&mut self, span: Span, kind: TokenKind) {
        self.stretches.push((span, Some(kind)));
    }

    /// Leaves the values of declarations blank, and gives those declarations.
    fn paint(&mut self, mut lexer: Lexer<'a>) -> Vec<Declaration<'a>> {
        let (ignored, mut declarations) = (&mut Diagnostics::default(), Vec::new());
        while let Some((lexeme, span)) = lexer.next(ignored) {
            match lexeme {
                Lexeme::Event(event) if matches!(event.head, Head::Rest | Head::Empty) => {
                    self.add(span, TokenKind::Rest);
                }
                Lexeme::Event(_) | Lexeme::Suffix(_) => self.add(span, TokenKind::Note),
                Lexeme::Tag(tag) => self.paint_tag(&tag, span),
                Lexeme::Sign('[' | ']') => self.add(span, TokenKind::Structure),
                Lexeme::Sign(_) => self.add(span, TokenKind::Grouping),
                Lexeme::Use(name) => {
                    self.used.insert(name);
                    self.add(span, TokenKind::Keyword);
                }
                Lexeme::Declaration(declaration) => {
                    let body = lexer.span_of(declaration.body);
                    self.add(Span::new(span.start, body.start.min(span.end)), TokenKind::Keyword);
                    self.add(Span::new(body.end.min(span.end), span.end), TokenKind::Keyword);
                    declarations.push(declaration);
                }
                Lexeme::Fault => self.stretches.push((span, None)),
            }
        }
        declarations
    }

    fn paint_tag(&mut self, tag: &Tag<'_>, span: Span) {
        let (own, strings) = colours(tag.kind);
        let mut reached = span.start;
        for parameter in &tag.parameters {
            self.add(Span::new(reached, parameter.span.start), own);
            let is_text = matches!(parameter.value, Value::Text(_));
            self.add(parameter.span, if is_text { strings } else { TokenKind::Value });
            reached = parameter.span.end;
        }
        self.add(Span::new(reached, span.end), own);
    }
}

/// The colour of a tag, and of its strings.
fn colours(kind: Kind) -> (TokenKind, TokenKind) {
    use TokenKind::{ChordSymbol, Decoration, Grouping, Keyword, Structure, Text, Value};
    match kind {
        Kind::Tempo | Kind::Meter | Kind::Key | Kind::Clef | Kind::Instrument | Kind::Alter => {
            (Keyword, Value)
        }
        Kind::Lyrics | Kind::Title | Kind::Composer | Kind::Mark => (Keyword, Text),
        Kind::Engraving | Kind::Unknown => (Keyword, Text),
        Kind::Harmony => (Keyword, ChordSymbol),
        Kind::Tie | Kind::Bracket | Kind::Cue => (Grouping, Text),
        Kind::Bar | Kind::DoubleBar | Kind::RepeatBegin | Kind::RepeatEnd => (Structure, Text),
        Kind::Volta | Kind::Navigation(_) => (Structure, Value),
        Kind::Intensity | Kind::Crescendo | Kind::Diminuendo | Kind::Accent | Kind::Staccato => {
            (Decoration, Value)
        }
        Kind::Grace | Kind::Fermata | Kind::Trill | Kind::Mordent | Kind::Turn => {
            (Decoration, Value)
        }
        Kind::Unplayed(_) => (Decoration, Text),
    }
}
