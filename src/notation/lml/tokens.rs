//! Colours, from the same lexemes that the parser reads.

use super::parse::{Lexeme, Lexer, frontmatter};
use super::syntax::Command;
use crate::notation::scan::Scanner;
use crate::notation::{Token, TokenKind};
use crate::score::{Span, limits};

pub(super) fn classify(text: &str) -> Vec<Token> {
    let mut rest = Scanner::new(text, 0);
    let mut tokens = Vec::new();
    let mut reached = 0;
    for field in frontmatter(&mut rest) {
        let key = Scanner::over(text, Span::new(reached, field.span.start)).trimmed().span();
        let is_musical = matches!(field.key.as_str(), "bpm" | "tempo");
        let kind = if is_musical { TokenKind::Value } else { TokenKind::Text };
        tokens.push(Token { span: key, kind: TokenKind::Keyword });
        tokens.extend((!field.value.is_empty()).then_some(Token { span: field.span, kind }));
        reached = field.span.end;
    }
    let lexemes = Lexer::new(rest).take(limits::TOKENS);
    tokens.extend(lexemes.map(|lexed| Token { span: lexed.span, kind: kind(&lexed.lexeme) }));
    tokens
}

fn kind(lexeme: &Lexeme) -> TokenKind {
    match lexeme {
        Lexeme::Comment => TokenKind::Comment,
        Lexeme::Unknown => TokenKind::Text,
        Lexeme::Open | Lexeme::Close => TokenKind::Grouping,
        Lexeme::Command(command) => match command {
            Command::Note(_) => TokenKind::Note,
            Command::Rest(_) => TokenKind::Rest,
            Command::Speed(..) | Command::Block(_) => TokenKind::Grouping,
            Command::Rewind | Command::Measure(_) => TokenKind::Structure,
            Command::Key(_) | Command::Meter(_) => TokenKind::Value,
            Command::Track(_) | Command::Clef(_) => TokenKind::Keyword,
            Command::Chord(_) => TokenKind::ChordSymbol,
            Command::Text(_) => TokenKind::Text,
        },
    }
}
