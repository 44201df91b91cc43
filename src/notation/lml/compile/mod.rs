//! A syntax tree to a score.

mod autochords;
mod header;
mod meters;
mod pattern;
mod reader;
mod tracks;

use self::reader::Reader;
use super::{Options, Tree};
use crate::score::{self, Beats, Change, Diagnostic, Diagnostics, Score, Span, limits};
use crate::theory::Key;

impl Tree {
    /// The score that this tree plays, with the tree's diagnostics and any that arise on the way.
    pub fn compile(&self, options: &Options) -> Score {
        let mut diagnostics = Diagnostics::default();
        self.diagnostics.iter().cloned().for_each(|diagnostic| diagnostics.push(diagnostic));

        let mut reader = Reader::new(options, &mut diagnostics);
        reader.read(&self.nodes);
        let Reader { mut score, tracks, meters, last_to_end, .. } = reader;

        header::add(self, &mut score, &mut diagnostics);
        score.notes.sort_by_key(|note| note.start);
        tracks.add(self, &mut score, &mut diagnostics);
        let grid;
        (score.meters, grid) = meters.finish();
        autochords::add(&mut score, &grid, options, &mut diagnostics);

        score.keys = key_changes(score.keys, score.length);
        score.measures = score::measures(grid.changes(), &[], score.length);
        if score.measures.last().is_some_and(|last| last.end() < score.length) {
            let message = format!("the piece has more than {} measures", limits::MEASURES);
            diagnostics.error(last_to_end, message, "use longer measures, or split the piece");
        }
        score.sort();
        score.diagnostics = diagnostics.into_sorted();
        score
    }
}

pub(super) fn is_chord(name: &str) -> bool {
    autochords::chord(name).is_some()
}

/// The changes that last for any time, starting with C major.
fn key_changes(mut keys: Vec<Change<Key>>, length: Beats) -> Vec<Change<Key>> {
    keys.insert(0, Change { at: Beats::ZERO, value: Key::default() });
    keys.retain(|change| change.at < length || change.at == Beats::ZERO);
    settle(&mut keys, |_, later| later);
    keys.dedup_by_key(|change| change.value);
    keys
}

/// Sorts changes by time, and merges those at one moment in the order of the text.
fn settle<T: Copy>(changes: &mut Vec<Change<T>>, merge: impl Fn(T, T) -> T) {
    changes.sort_by_key(|change| change.at);
    changes.dedup_by(|later, earlier| {
        let coincide = later.at == earlier.at;
        if coincide {
            earlier.value = merge(earlier.value, later.value);
        }
        coincide
    });
}

fn too_many_notes(span: Span) -> Diagnostic {
    let message = format!("the piece has more than {} notes", limits::NOTES);
    Diagnostic::error(span, message, "split the piece")
}
