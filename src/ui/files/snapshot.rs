//! The music in the editor, for a thread that works on it while the user goes on.

use crate::convert::{Music, Origin};
use crate::document::Import;
use crate::notation::Source;
use crate::performance::Recording;
use crate::ui::open_document::{OpenDocument, SourceText};

pub(super) enum Snapshot {
    Text(SourceText),
    Import(Import),
}

impl Snapshot {
    pub fn of(document: &OpenDocument) -> Option<Self> {
        let import = || document.file().import().cloned().map(Self::Import);
        document.source().cloned().map(Self::Text).or_else(import)
    }

    pub fn recording(&self) -> Option<&Recording> {
        match self {
            Self::Text(_) => None,
            Self::Import(import) => import.recording().map(AsRef::as_ref),
        }
    }

    /// Of a text, the piece under the cursor is compiled.
    pub fn with_music<T>(&self, work: impl FnOnce(Music<'_>) -> T) -> T {
        match self {
            Self::Import(import) => work(Music { score: import.score(), origin: import.origin() }),
            Self::Text(source) => {
                let (text, analysis) = (source.buffer.text(), source.analysis());
                let origin = analysis.pieces.get(analysis.piece).map_or(Origin::Score, |piece| {
                    let preferences = &source.preferences;
                    Origin::Text(source.notation, Source { text: &text, piece, preferences })
                });
                work(Music { score: &analysis.music.score, origin })
            }
        }
    }
}
