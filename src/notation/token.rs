//! The colours of a text.

use crate::score::Span;

/// A stretch of text to colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub span: Span,
    pub kind: TokenKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Comment,
    /// The name of a field or command.
    Keyword,
    /// A value that changes the music.
    Value,
    /// Titles, lyrics and other prose.
    Text,
    Note,
    Rest,
    /// Bar lines, repeats and endings.
    Structure,
    /// Ties, slurs and tuplets.
    Grouping,
    /// Dynamics, ornaments and grace notes.
    Decoration,
    ChordSymbol,
}
