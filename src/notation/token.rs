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

/// Sorts the tokens, and adds a comment for each gap between them that `is_comment`. The text
/// that is `uncoloured` is no gap.
pub(super) fn with_comments(
    text: &str,
    mut tokens: Vec<Token>,
    mut uncoloured: Vec<Span>,
    is_comment: impl Fn(&str) -> bool,
) -> Vec<Token> {
    let sort = |tokens: &mut [Token]| tokens.sort_by_key(|token| token.span);
    sort(&mut tokens);
    uncoloured.push(Span::new(text.len(), text.len()));
    uncoloured.sort_unstable();

    let (mut comments, mut reached) = (Vec::new(), 0);
    let mut coloured = tokens.iter().map(|token| token.span).peekable();
    for last in uncoloured {
        for span in std::iter::from_fn(|| coloured.next_if(|&span| span < last)).chain([last]) {
            let gap = Span::new(reached, span.start);
            if gap.start < gap.end && text.get(gap.range()).is_some_and(&is_comment) {
                comments.push(Token { span: gap, kind: TokenKind::Comment });
            }
            reached = span.end;
        }
    }
    tokens.append(&mut comments);
    sort(&mut tokens);
    tokens
}
