//! A score made ready for showing.

use std::sync::Arc;

use super::roll::{Blocks, NoteIndex};
use crate::document::Import;
use crate::performance::Recording;
use crate::score::{Beats, Score, Seconds, TempoMap};

#[derive(Debug)]
pub(super) struct IndexedScore {
    pub score: Arc<Score>,
    /// The MIDI file that the score shows.
    pub recording: Option<Arc<Recording>>,
    index: NoteIndex,
    /// As it is played, with fermatas.
    pub tempo: Arc<TempoMap>,
    pub written_tempo: TempoMap,
    /// To the end of the last note, rest or control.
    pub length: Beats,
}

impl IndexedScore {
    pub fn new(score: Arc<Score>) -> Self {
        let index = NoteIndex::of(&score);
        let last_control = score.controls.last().map(|control| control.at).unwrap_or_default();
        Self {
            tempo: Arc::new(score.performed_tempo_map()),
            written_tempo: score.tempo_map(),
            length: score.length.max(index.end).max(last_control),
            index,
            score,
            recording: None,
        }
    }

    pub fn of_import(import: &Import) -> Self {
        let shown = Self::new(Arc::clone(import.score()));
        Self { recording: import.recording().cloned(), ..shown }
    }

    pub fn blocks(&self) -> Blocks<'_> {
        Blocks { score: &self.score, index: &self.index }
    }

    pub fn duration(&self) -> Seconds {
        self.tempo.seconds_at(self.length)
    }
}

impl Default for IndexedScore {
    fn default() -> Self {
        Self::new(Arc::default())
    }
}
