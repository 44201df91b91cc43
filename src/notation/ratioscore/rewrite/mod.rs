//! Musical edits, written as a person would write them.

mod length;
mod rests;
mod spelling;
mod transpose;

use super::lay_out::part::{Line, Part};
use super::syntax::Row;
use super::{lay_out, parse};
use crate::notation::NoteEdit;
use crate::notation::rewrite::Rewrite;
use crate::score::{Beats, Diagnostics, Note, Span};

pub(super) fn edit(text: &str, targets: &[Span], edit: NoteEdit) -> Result<Rewrite, String> {
    let ignored = &mut Diagnostics::default();
    let document = parse::document(text, ignored);
    let layout = lay_out::document(&document, ignored);
    let mut tables: Vec<Table<'_>> =
        layout.parts.iter().map(|part| Table::of(text, part)).collect();
    for note in &layout.score.notes {
        if let Some(origin) = layout.origins.get(note.track)
            && let Some(table) = tables.get_mut(origin.part)
        {
            let is_target = targets.binary_search(&note.span).is_ok();
            let list = if is_target { &mut table.targets } else { &mut table.others };
            list.push(Placed { note, column: origin.column });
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

/// One segment under an edit.
struct Table<'s> {
    text: &'s str,
    part: &'s Part<'s>,
    /// The data lines, in playing order.
    lines: Vec<Line<'s>>,
    targets: Vec<Placed<'s>>,
    others: Vec<Placed<'s>>,
}

#[derive(Clone, Copy)]
struct Placed<'s> {
    note: &'s Note,
    column: usize,
}

impl<'s> Table<'s> {
    fn of(text: &'s str, part: &'s Part<'s>) -> Self {
        let lines = part.lines.iter().filter(|line| line.row.is_data()).copied().collect();
        Self { text, part, lines, targets: Vec::new(), others: Vec::new() }
    }

    /// The index of the first line played at or after `at`.
    fn index_at(&self, at: Beats) -> usize {
        self.lines.partition_point(|line| line.onset() < at)
    }

    fn lines_under(&self, note: &Note) -> &[Line<'s>] {
        self.lines.get(self.index_at(note.start)..self.index_at(note.end())).unwrap_or_default()
    }

    /// How long the timeline makes a line.
    fn length(&self, index: usize) -> Beats {
        let at = |index| self.lines.get(index).map_or(self.part.end, |line: &Line<'_>| line.at);
        at(index + 1) - at(index)
    }

    /// A row's text with other cells, keeping what stands between them.
    fn refilled<'c>(&self, row: &Row, cell_at: impl Fn(usize) -> Option<&'c str>) -> String {
        let slice = |start, end| self.text.get(start..end).unwrap_or_default();
        let (mut text, mut copied) = (String::new(), row.span.start);
        for (column, cell) in self.part.segment.cells(row).iter().enumerate() {
            text.extend([slice(copied, cell.offset()), cell_at(column).unwrap_or(cell.rest())]);
            copied = cell.span().end;
        }
        text + slice(copied, row.span.end)
    }

    /// The line end to put after a row, for a new line under it.
    fn line_end(&self, row: &Row) -> &'static str {
        let before = self.text.get(..row.span.start).unwrap_or_default();
        if before.ends_with("\r\n") { "\r\n" } else { "\n" }
    }
}
