//! The music that a command is given.

use std::path::Path;

use anyhow::{Context, ensure};

use super::args::Reading;
use crate::document::Document;
use crate::notation::{Notation, Piece};
use crate::score::{LineIndex, Score};

pub struct Input {
    document: Document,
    pub notation: Notation,
    pub lines: LineIndex,
}

/// Reads standard input for `-`, and anything else with `open`.
pub fn read(file: &Path, open: fn(&Path) -> anyhow::Result<Document>) -> anyhow::Result<Document> {
    if file == Path::new("-") { Document::from_standard_input() } else { open(file) }
}

/// Refuses to write over the music that is being read, under whatever name.
pub fn ensure_is_not(output: &Path, music: Option<&Path>) -> anyhow::Result<()> {
    let is_same =
        music.is_some_and(|music| same_file::is_same_file(output, music).unwrap_or(false));
    ensure!(!is_same, "{} is the music itself; choose another name", output.display());
    Ok(())
}

impl Input {
    pub fn open(file: &Path, reading: &Reading) -> anyhow::Result<Self> {
        let document = read(file, Document::open)?;
        let notation =
            reading.notation.or_else(|| Notation::detect(document.path(), document.text()));
        let notation = notation.with_context(|| {
            let names: Vec<&str> = Notation::all().map(Notation::name).collect();
            format!(
                "cannot tell the notation of {}; name it with --notation ({})",
                name(&document),
                names.join(", ")
            )
        })?;
        Ok(Self::new(document, notation))
    }

    pub fn new(document: Document, notation: Notation) -> Self {
        Self { lines: LineIndex::new(document.text()), document, notation }
    }

    pub fn name(&self) -> String {
        name(&self.document)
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
        self.notation.compile_piece(self.text(), piece)
    }
}

fn name(document: &Document) -> String {
    document.path().map_or_else(|| "<stdin>".to_owned(), |path| path.display().to_string())
}
