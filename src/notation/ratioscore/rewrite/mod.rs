//! Musical edits, written as a person would write them.

mod edited;
mod length;
mod rests;
mod spelling;
mod transpose;

use self::edited::{EditedSegment, SpineNote};
use super::build::{self, TracedScore};
use crate::notation::NoteEdit;
use crate::notation::rewrite::Rewrite;
use crate::score::Span;

pub(super) fn edit(text: &str, targets: &[Span], edit: NoteEdit) -> Result<Rewrite, String> {
    let TracedScore { score, parts, sources } = build::text(text);
    let mut tables: Vec<_> = parts.iter().map(EditedSegment::of).collect();
    for note in &score.notes {
        if let Some(source) = sources.get(note.track)
            && let Some(table) = tables.get_mut(source.part)
        {
            let is_target = targets.binary_search(&note.span).is_ok();
            let list = if is_target { &mut table.targets } else { &mut table.others };
            list.push(SpineNote { note, column: source.column });
        }
    }
    let mut rewrite = Rewrite::default();
    for table in tables.iter().filter(|table| !table.targets.is_empty()) {
        rewrite.replacements.extend(match edit {
            NoteEdit::Transpose(semitones) => transpose::transposed(table, semitones)?,
            NoteEdit::Halve | NoteEdit::Double => length::resized(table, edit)?,
        });
    }
    Ok(rewrite)
}
