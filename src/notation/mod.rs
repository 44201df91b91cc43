//! The notations: each turns any text into a score and diagnostics.

mod abc;
mod scan;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;

use crate::score::{Score, Span};

/// Every notation. Where a text fits several, the earlier wins.
static LANGUAGES: &[&dyn Language] = &[&abc::Abc];

/// What a notation implements.
trait Language: Sync {
    /// The name for `--notation`, in lower case.
    fn name(&self) -> &'static str;
    /// The name as people write it.
    fn label(&self) -> &'static str;
    fn extension(&self) -> &'static str;
    fn recognises(&self, text: &str) -> bool;
    /// At least one piece, in the order of the text.
    fn pieces(&self, text: &str) -> Vec<Piece>;
    fn compile(&self, text: &str, piece: &Piece) -> Score;
    /// Sorted, and not overlapping.
    fn tokens(&self, text: &str) -> Vec<Token>;
    /// The text that a new piece starts from.
    fn template(&self) -> &'static str;
}

/// A way of writing music as text.
///
/// ```
/// use noteroll::Notation;
///
/// let score = Notation::named("abc").unwrap().compile("X:1\nT:Up\nK:D\nDEF|");
/// let pitches: Vec<String> = score.notes.iter().map(|note| note.pitch.to_string()).collect();
/// assert_eq!(pitches, ["D4", "E4", "F#4"]);
/// ```
#[derive(Clone, Copy)]
pub struct Notation(&'static dyn Language);

impl Notation {
    /// Every notation that this version reads.
    pub fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.iter().copied().map(Self)
    }

    /// The notation with this [name](Self::name), in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|notation| notation.name().eq_ignore_ascii_case(name))
    }

    /// The notation of a file: by its extension, else by its content.
    pub fn detect(path: Option<&Path>, text: &str) -> Option<Self> {
        let extension = path.and_then(Path::extension).unwrap_or_default();
        Self::all()
            .find(|notation| extension.eq_ignore_ascii_case(notation.extension()))
            .or_else(|| Self::all().find(|notation| notation.0.recognises(text)))
    }

    /// The name that `--notation` takes, such as `abc`.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The pieces in a text: the tunes of a book, or else just one.
    pub fn pieces(self, text: &str) -> Vec<Piece> {
        self.0.pieces(text)
    }

    /// Compiles the first piece. Faults in the text become the score's diagnostics.
    pub fn compile(self, text: &str) -> Score {
        let pieces = self.pieces(text);
        pieces.first().map(|piece| self.compile_piece(text, piece)).unwrap_or_default()
    }

    /// Compiles one of the [pieces](Self::pieces) of `text`.
    pub fn compile_piece(self, text: &str, piece: &Piece) -> Score {
        self.0.compile(text, piece)
    }

    pub(crate) fn label(self) -> &'static str {
        self.0.label()
    }

    pub(crate) fn extension(self) -> &'static str {
        self.0.extension()
    }

    pub(crate) fn tokens(self, text: &str) -> Vec<Token> {
        self.0.tokens(text)
    }

    pub(crate) fn template(self) -> &'static str {
        self.0.template()
    }

    /// The notation of a text that gives no sign of any.
    pub(crate) fn fallback() -> Self {
        Self(&abc::Abc)
    }
}

impl PartialEq for Notation {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Notation {}

impl fmt::Debug for Notation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.label())
    }
}

/// One piece of a text, found without compiling it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// Its number in a book, such as ABC's `X:`. Numbers may repeat.
    pub number: Option<u32>,
    /// Its text.
    pub span: Span,
    /// Text that holds for every piece, such as the header of a book.
    preamble: Span,
}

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
