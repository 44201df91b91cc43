//! The music that a command is given.

use std::borrow::Cow;
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, bail, ensure};
use itertools::{Either, Itertools};

use super::args::Reading;
use crate::config::Settings;
use crate::convert::Origin;
use crate::document::{Content, Document};
use crate::notation::{Notation, Piece, Preferences, Source};
use crate::performance::Recording;
use crate::score::{Diagnostic, LineIndex, Score, limits};

pub struct Input {
    /// `None` for standard input.
    path: Option<PathBuf>,
    content: InputContent,
}

enum InputContent {
    Text(InputText),
    Recording(Arc<Recording>),
}

pub struct InputText {
    pub text: String,
    pub notation: Notation,
    preferences: Preferences,
    encoding_warning: Option<Diagnostic>,
    lines: OnceLock<LineIndex>,
}

/// One piece of an input. A recording is one piece.
pub enum InputPiece<'a> {
    Written(&'a InputText, Piece),
    Recorded(&'a Score),
}

/// `None` for `-`, which is standard input.
pub fn path(file: &Path) -> Option<&Path> {
    Some(file).filter(|&file| file != Path::new("-"))
}

/// Reads standard input for `-`, and anything else with `open`.
pub fn read(file: &Path, open: fn(&Path) -> anyhow::Result<Document>) -> anyhow::Result<Document> {
    path(file).map_or_else(Document::from_standard_input, open)
}

impl Input {
    pub fn open(file: &Path, reading: &Reading, settings: &Settings) -> anyhow::Result<Self> {
        Self::new(read(file, Document::open)?, reading, settings)
    }

    pub fn new(document: Document, reading: &Reading, settings: &Settings) -> anyhow::Result<Self> {
        let path = document.path().map(Path::to_owned);
        let encoding_warning = document.warning().cloned();
        let content = match document.into_content() {
            Content::Recording(recording) => InputContent::Recording(recording),
            Content::Text(text) => InputContent::Text(InputText {
                notation: reading.notation.map_or_else(|| detect(path.as_deref(), &text), Ok)?,
                text,
                preferences: settings.preferences.clone(),
                encoding_warning,
                lines: OnceLock::new(),
            }),
        };
        Ok(Self { path, content })
    }

    pub fn name(&self) -> String {
        name(self.path())
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// `None` for a recording.
    pub fn text(&self) -> Option<&InputText> {
        match &self.content {
            InputContent::Text(text) => Some(text),
            InputContent::Recording(_) => None,
        }
    }

    /// `None` for a text.
    pub fn recording(&self) -> Option<&Recording> {
        match &self.content {
            InputContent::Text(_) => None,
            InputContent::Recording(recording) => Some(recording),
        }
    }

    pub fn tunes(&self) -> anyhow::Result<Vec<InputPiece<'_>>> {
        let tunes = Vec::from_iter(self.each_tune());
        ensure!(
            !matches!(tunes.last(), Some(InputPiece::Written(_, last)) if last.is_at_limit),
            "{} has more than {} tunes; choose one with --tune",
            self.name(),
            limits::PIECES
        );
        Ok(tunes)
    }

    fn each_tune(&self) -> impl Iterator<Item = InputPiece<'_>> {
        match &self.content {
            InputContent::Text(text) => {
                let pieces = text.notation.pieces(&text.text).into_iter();
                Either::Left(pieces.map(|piece| InputPiece::Written(text, piece)))
            }
            InputContent::Recording(recording) => {
                Either::Right(iter::once(InputPiece::Recorded(&recording.score)))
            }
        }
    }

    /// The first with that number, or the first of all.
    pub fn tune(&self, number: Option<u32>) -> anyhow::Result<InputPiece<'_>> {
        let found = self.each_tune().find(|tune| number.is_none() || tune.number() == number);
        found.with_context(|| {
            let numbers = self.each_tune().filter_map(|tune| tune.number());
            let present = match numbers.minmax().into_option() {
                None => "its music has no number".to_owned(),
                Some((lowest, highest)) if lowest == highest => {
                    format!("it has only tune {lowest}")
                }
                Some((lowest, highest)) => format!("its numbers run from {lowest} to {highest}"),
            };
            format!("{} has no tune {}; {present}", self.name(), number.unwrap_or(1))
        })
    }
}

impl InputText {
    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }
}

impl<'a> InputPiece<'a> {
    /// Its number in a book.
    pub fn number(&self) -> Option<u32> {
        match self {
            Self::Written(_, piece) => piece.number,
            Self::Recorded(_) => None,
        }
    }

    /// Its title in a book.
    pub fn title(&self) -> Option<&str> {
        match self {
            Self::Written(_, piece) => piece.title.as_deref(),
            Self::Recorded(_) => None,
        }
    }

    /// Counted from 1.
    pub fn first_line(&self) -> usize {
        match self {
            Self::Written(text, piece) => text.lines().position(piece.span.start).line,
            Self::Recorded(_) => 1,
        }
    }

    pub fn origin(&self) -> Origin<'_> {
        match self {
            Self::Written(InputText { text, notation, preferences, .. }, piece) => {
                Origin::Text(*notation, Source { text, piece, preferences })
            }
            Self::Recorded(_) => Origin::Recording,
        }
    }

    pub fn score(&self) -> Cow<'a, Score> {
        match self {
            Self::Written(
                InputText { text, notation, preferences, encoding_warning, .. },
                piece,
            ) => {
                let mut score = notation.compile_source(Source { text, piece, preferences });
                if let Some(warning) = encoding_warning {
                    score.add_diagnostic(warning.clone());
                }
                Cow::Owned(score)
            }
            Self::Recorded(score) => Cow::Borrowed(score),
        }
    }
}

fn detect(path: Option<&Path>, text: &str) -> anyhow::Result<Notation> {
    let names =
        |notations: &[Notation]| notations.iter().map(|notation| notation.name()).join(", ");
    match Notation::candidates(path, text).as_slice() {
        [only] => Ok(*only),
        [] => bail!(
            "cannot tell the notation of {}; name it with --notation ({})",
            name(path),
            names(&Vec::from_iter(Notation::all()))
        ),
        several => bail!(
            "the notation of {} is ambiguous: it could be {}; choose with --notation",
            name(path),
            names(several)
        ),
    }
}

fn name(path: Option<&Path>) -> String {
    path.map_or_else(|| "<stdin>".to_owned(), |path| path.display().to_string())
}
