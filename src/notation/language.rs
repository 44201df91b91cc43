//! What each notation is given, and what it answers.

use super::{NoteEdit, Preferences, Rewrite, Setting, Token};
use crate::score::{Score, Span};

/// What a notation implements.
pub(super) trait Language: Sync {
    /// The name for `--notation`, in lower case.
    fn name(&self) -> &'static str;
    /// The name as people write it.
    fn label(&self) -> &'static str;
    fn extension(&self) -> &'static str;
    fn likeness(&self, text: &str) -> Likeness;
    /// At least one piece, in the order of the text.
    fn pieces(&self, text: &str) -> Vec<Piece> {
        vec![Piece {
            number: None,
            title: None,
            span: Span::new(0, text.len()),
            preamble: Span::default(),
        }]
    }
    fn compile(&self, source: Source<'_>) -> Score;
    /// Sorted, and not overlapping.
    fn tokens(&self, text: &str) -> Vec<Token>;
    /// `targets` are sorted spans of written notes. The error tells the user why it cannot be done.
    fn rewrite(
        &self,
        source: Source<'_>,
        targets: &[Span],
        edit: NoteEdit,
    ) -> Result<Rewrite, String>;
    /// The text that a new piece starts from.
    fn template(&self) -> &'static str;
    /// The offset in the template at which the first note goes.
    fn template_cursor(&self) -> usize {
        self.template().len()
    }
    /// The syntax on one screen: at most 17 rows of an example (26 cells) and its meaning (38).
    fn card(&self) -> &'static [(&'static str, &'static str)];
    fn settings(&self) -> &'static [Setting] {
        &[]
    }
    /// The name of the encoding that a file says it is in.
    fn declared_encoding<'a>(&self, _file: &'a [u8]) -> Option<&'a [u8]> {
        None
    }
    /// Whether tabs separate columns, which the editor then lines up.
    fn has_columns(&self) -> bool {
        false
    }
}

/// One piece of a text, and how its player wants it read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    pub text: &'a str,
    pub piece: &'a Piece,
    pub preferences: &'a Preferences,
}

/// One piece of a text, found without compiling it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// Its number in a book, such as ABC's `X:`. Numbers may repeat.
    pub number: Option<u32>,
    /// Its title, where a text has several pieces.
    pub title: Option<String>,
    /// Its text.
    pub span: Span,
    /// Text that holds for every piece, such as the header of a book.
    pub(super) preamble: Span,
}

/// How much a text resembles a notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    Unlike,
    /// Nothing rules it out. It counts only if the text then compiles without a fault.
    Conceivable,
    /// It bears signs that only this notation has, so it counts even with errors.
    Marked,
}
