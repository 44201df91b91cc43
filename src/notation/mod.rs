//! The notations: each turns any text into a score and diagnostics.

mod abc;
mod detect;
mod guido;
pub mod lml;
mod mml;
mod preferences;
mod ratioscore;
mod rewrite;
mod scan;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::fmt;

use self::detect::Likeness;
pub(crate) use self::preferences::{Preferences, Setting};
pub(crate) use self::rewrite::NoteEdit;
use self::rewrite::Rewrite;
use crate::score::{Score, Span};

static LANGUAGES: &[&dyn Language] =
    &[&abc::Abc, &guido::Guido, &lml::Lml, &mml::Mml, &ratioscore::Ratioscore];

/// What a notation implements.
trait Language: Sync {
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
        self.compile_source(Source { text, piece, preferences: &Preferences::default() })
    }

    pub(crate) fn compile_source(self, source: Source<'_>) -> Score {
        self.0.compile(source)
    }

    pub(crate) fn template_cursor(self) -> usize {
        self.0.template_cursor()
    }

    pub(crate) fn card(self) -> &'static [(&'static str, &'static str)] {
        self.0.card()
    }

    pub(crate) fn settings(self) -> &'static [Setting] {
        self.0.settings()
    }

    pub(crate) fn declared_encoding(file: &[u8]) -> Option<&[u8]> {
        LANGUAGES.iter().find_map(|language| language.declared_encoding(file))
    }

    pub(crate) fn has_columns(self) -> bool {
        self.0.has_columns()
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
    /// Its title, where a text has several pieces.
    pub title: Option<String>,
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
