//! The notations that there are, behind one public type.

use std::fmt;

use super::{
    Language, Piece, Preferences, Setting, Source, Token, Writer, abc, guido, lml, mml, ratioscore,
};
use crate::score::Score;
use crate::written::WrittenScore;

static LANGUAGES: &[&Language] =
    &[&abc::LANGUAGE, &guido::LANGUAGE, &lml::LANGUAGE, &mml::LANGUAGE, &ratioscore::LANGUAGE];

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
pub struct Notation(pub(super) &'static Language);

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
        self.0.name
    }

    /// The pieces in a text: the tunes of a book, or else just one.
    pub fn pieces(self, text: &str) -> Vec<Piece> {
        (self.0.pieces)(text)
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
        (self.0.compile)(source)
    }

    pub(crate) fn written(self, source: Source<'_>) -> Option<WrittenScore> {
        self.0.written.map(|read| read(source))
    }

    pub(crate) fn writer(self) -> Option<Writer> {
        self.0.write
    }

    pub(crate) fn template_cursor(self) -> usize {
        (self.0.template_cursor)(self.0.template)
    }

    pub(crate) fn card(self) -> &'static [(&'static str, &'static str)] {
        self.0.card
    }

    pub(crate) fn settings(self) -> &'static [Setting] {
        self.0.settings
    }

    pub(crate) fn declared_encoding(file: &[u8]) -> Option<&[u8]> {
        LANGUAGES.iter().find_map(|language| (language.declared_encoding)(file))
    }

    pub(crate) fn has_columns(self) -> bool {
        self.0.has_columns
    }

    pub(crate) fn label(self) -> &'static str {
        self.0.label
    }

    pub(crate) fn extension(self) -> &'static str {
        self.0.extension
    }

    pub(crate) fn tokens(self, text: &str) -> Vec<Token> {
        (self.0.tokens)(text)
    }

    pub(crate) fn template(self) -> &'static str {
        self.0.template
    }

    /// The notation of a text that gives no sign of any.
    pub(crate) fn fallback() -> Self {
        Self(&abc::LANGUAGE)
    }
}

impl Preferences {
    /// Changes a setting of any notation. The error says what would have been right.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let settings = || Notation::all().flat_map(Notation::settings);
        let setting = settings().find(|setting| setting.name == name).ok_or_else(|| {
            let names: Vec<&str> = settings().map(|setting| setting.name).collect();
            format!("there is no setting `{name}`; the notations have {}", names.join(", "))
        })?;
        self.set_value(setting, value)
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
