//! The music that a command is given.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};

use super::args::Reading;
use crate::config::Settings;
use crate::document::Document;
use crate::notation::{Notation, Piece, Preferences, Source};
use crate::score::{LineIndex, Score};

pub struct Input {
    document: Document,
    notation: Notation,
    preferences: Preferences,
    pub lines: LineIndex,
}

/// Reads standard input for `-`, and anything else with `open`.
pub fn read(file: &Path, open: fn(&Path) -> anyhow::Result<Document>) -> anyhow::Result<Document> {
    if file == Path::new("-") { Document::from_standard_input() } else { open(file) }
}

impl Input {
    pub fn open(file: &Path, reading: &Reading, settings: &Settings) -> anyhow::Result<Self> {
        Self::new(read(file, Document::open)?, reading, settings)
    }

    pub fn new(document: Document, reading: &Reading, settings: &Settings) -> anyhow::Result<Self> {
        // A MIDI file has no text, so any notation reads it as one piece.
        let given = reading.notation.or(document.recording().map(|_| Notation::fallback()));
        let candidates = given.map_or_else(
            || Notation::candidates(document.path(), document.text()),
            |given| vec![given],
        );
        let names = |notations: &[Notation]| {
            notations.iter().map(|notation| notation.name()).collect::<Vec<_>>().join(", ")
        };
        let notation = match candidates[..] {
            [only] => only,
            [] => {
                let all = names(&Vec::from_iter(Notation::all()));
                bail!(
                    "cannot tell the notation of {}; name it with --notation ({all})",
                    name(&document)
                )
            }
            _ => bail!(
                "the notation of {} is ambiguous: it could be {}; choose with --notation",
                name(&document),
                names(&candidates)
            ),
        };
        Ok(Self {
            lines: LineIndex::new(document.text()),
            document,
            notation,
            preferences: settings.preferences.clone(),
        })
    }

    pub fn name(&self) -> String {
        name(&self.document)
    }

    pub fn notation_name(&self) -> &'static str {
        if self.has_text() { self.notation.name() } else { "midi" }
    }

    pub fn has_text(&self) -> bool {
        self.document.recording().is_none()
    }

    pub fn path(&self) -> Option<&Path> {
        self.document.path()
    }

    pub fn text(&self) -> &str {
        self.document.text()
    }

    pub fn pieces(&self) -> Vec<Piece> {
        self.notation.pieces(self.text())
    }

    /// The first with that number, or the first of all.
    pub fn piece(&self, number: Option<u32>) -> anyhow::Result<Piece> {
        let pieces = self.pieces();
        let found = pieces.iter().find(|piece| number.is_none() || piece.number == number);
        found.cloned().with_context(|| {
            let numbers = || pieces.iter().filter_map(|piece| piece.number);
            let present = match numbers().min().zip(numbers().max()) {
                None => "its music has no number".to_owned(),
                Some((lowest, highest)) if lowest == highest => {
                    format!("it has only tune {lowest}")
                }
                Some((lowest, highest)) => format!("its numbers run from {lowest} to {highest}"),
            };
            format!("{} has no tune {}; {present}", self.name(), number.unwrap_or(1))
        })
    }

    pub fn compile(&self, piece: &Piece) -> Score {
        let source = Source { text: self.text(), piece, preferences: &self.preferences };
        self.document
            .recording()
            .cloned()
            .map_or_else(|| self.notation.compile_source(source), Arc::unwrap_or_clone)
    }

    /// The tune that `--tune` names.
    pub fn score(&self, reading: &Reading) -> anyhow::Result<Score> {
        Ok(self.compile(&self.piece(reading.tune)?))
    }
}

fn name(document: &Document) -> String {
    document.path().map_or_else(|| "<stdin>".to_owned(), |path| path.display().to_string())
}
