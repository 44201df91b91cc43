//! Halves or doubles notes. A line's length is that of every note on it, so the timeline changes
//! only where the targets sound alone.

use std::collections::BTreeMap;

use super::edited::EditedSegment;
use super::rests;
use crate::notation::NoteEdit;
use crate::notation::ratioscore::read::DEFAULT_LENGTH;
use crate::notation::ratioscore::syntax::{NULL, REST, SpineKind, SpineRow, TimeFormat};
use crate::notation::rewrite::Replacement;
use crate::score::{Beats, Span};

pub(super) fn resized(
    table: &EditedSegment<'_>,
    edit: NoteEdit,
) -> Result<Vec<Replacement>, String> {
    // The rows under the targets, each with the index of one of its playings.
    let mut rows = BTreeMap::<Span, usize>::new();
    for target in &table.targets {
        if table.part.segment.kind(target.column) == SpineKind::Drum {
            return Err("a drum hit has no length".to_owned());
        }
        let (first, next) = (table.index_at(target.note.start), table.index_at(target.note.end()));
        let mut edges = [first, next].into_iter().filter_map(|index| table.lines.get(index));
        if edges.any(|line| line.is_early()) {
            return Err("a grace note takes a fixed time, which `*grace` sets".to_owned());
        }
        let lines = table.lines_under(target.note);
        if lines.iter().any(|line| line.row.is_faulty()) {
            return Err("one of its lines has the wrong number of fields".to_owned());
        }
        rows.extend(lines.iter().map(|line| line.row.span()).zip(first..));
    }

    if table.companions().next().is_some() {
        return rests::moved(table, edit);
    }
    match table.part.timeline {
        Some((timeline, column)) if timeline.is_absolute() => {
            Ok(with_positions(table, &rows, timeline, column, edit))
        }
        Some((timeline, _)) => Ok(with_lengths(table, &rows, timeline, edit)),
        None if edit == NoteEdit::Double => {
            let lines = rows.values().filter_map(|&index| table.lines.get(index));
            Ok(lines.map(|line| line_under(table, &line.row, |_| NULL)).collect())
        }
        None => rests::moved(table, edit),
    }
}

fn with_lengths(
    table: &EditedSegment<'_>,
    rows: &BTreeMap<Span, usize>,
    timeline: TimeFormat,
    edit: NoteEdit,
) -> Vec<Replacement> {
    let resized = rows.values().filter_map(|&index| {
        let cell = table.part.time_cell(&table.lines.get(index)?.row)?;
        let length = Some(table.length(index)).filter(|&length| length > Beats::ZERO)?;
        Some(Replacement {
            span: cell.span(),
            text: timeline.write(edit.length(length), cell.rest()),
        })
    });
    resized.collect()
}

/// Every later line moves by what the targets gain or lose.
fn with_positions(
    table: &EditedSegment<'_>,
    rows: &BTreeMap<Span, usize>,
    timeline: TimeFormat,
    column: usize,
    edit: NoteEdit,
) -> Vec<Replacement> {
    let mut replacements = Vec::new();
    let mut shift = Beats::ZERO;
    for (index, line) in table.lines.iter().enumerate() {
        let Some(cell) = table.part.time_cell(&line.row) else { continue };
        let written = |at| timeline.write(at, cell.rest());
        if shift != Beats::ZERO && timeline.read(cell) == Ok(line.at) {
            replacements.push(Replacement { span: cell.span(), text: written(line.at + shift) });
        }
        if !rows.contains_key(&line.row.span()) {
            continue;
        }
        if index + 1 == table.lines.len() {
            // The last line's length is fixed, so a new line has to end its notes.
            let end = written(line.at + shift + edit.length(DEFAULT_LENGTH));
            replacements.push(line_under(table, &line.row, |other| match other {
                _ if other == column => &end,
                _ if table.part.segment.kind(other) == SpineKind::Ratio => REST,
                _ => NULL,
            }));
        }
        shift += edit.length(table.length(index)) - table.length(index);
    }
    replacements
}

fn line_under<'c>(
    table: &EditedSegment<'_>,
    row: &SpineRow,
    cell_at: impl Fn(usize) -> &'c str,
) -> Replacement {
    let line = table.refilled(row, |column| Some(cell_at(column)));
    Replacement {
        span: Span::new(row.span().end, row.span().end),
        text: [table.line_end(row), &line].concat(),
    }
}
