//! Halves or doubles notes by moving the rests that end them, while other spines keep their time.

use std::collections::{BTreeMap, BTreeSet};

use super::edited::{EditedSegment, SpineNote};
use crate::notation::NoteEdit;
use crate::notation::ratioscore::syntax::{NULL, REST, SpineRow};
use crate::notation::rewrite::Replacement;
use crate::score::{Beats, Span};

pub(super) fn moved(table: &EditedSegment<'_>, edit: NoteEdit) -> Result<Vec<Replacement>, String> {
    let mut plan = RestMoves { table, drafts: BTreeMap::new() };
    for target in &table.targets {
        plan.end_at(target, target.note.start + edit.length(target.note.duration))?;
    }
    plan.drop_emptied_lines();
    Ok(plan.drafts.values().map(|draft| plan.written(draft)).collect())
}

struct RestMoves<'s> {
    table: &'s EditedSegment<'s>,
    /// By the span of the row.
    drafts: BTreeMap<Span, RowEdit<'s>>,
}

/// What becomes of one row.
struct RowEdit<'s> {
    row: &'s SpineRow,
    /// One of its playings, as an index into [`EditedSegment::lines`].
    index: usize,
    length: Beats,
    /// New cells, by column.
    cells: BTreeMap<usize, &'static str>,
    /// New lines under it: how long after it each comes, and the columns that rest there.
    splits: BTreeMap<Beats, BTreeSet<usize>>,
    /// Where the row above ends, if that takes over its time.
    merged_from: Option<usize>,
}

impl<'s> RestMoves<'s> {
    fn end_at(
        &mut self,
        &SpineNote { note, column }: &SpineNote<'_>,
        end: Beats,
    ) -> Result<(), String> {
        let (table, part) = (self.table, self.table.part);
        if !note.slide().is_empty() {
            return Err("the points of its slide share their lines with other notes".to_owned());
        }
        let token = |index: usize| Some(table.datum(table.lines.get(index)?, column)?.rest());
        let (old, new) = (table.index_at(note.end()), table.index_at(end));
        if end > part.end || (old..new).filter_map(token).any(|token| token != REST) {
            return Err("no rest follows to grow into, and other spines share its time".to_owned());
        }
        // Ties past the new end go, and so do rests that it covers or repeats.
        let last = if end < note.end() && token(old) == Some(REST) { old + 1 } else { old };
        for index in (new.min(last)..new.max(last)).filter(|&index| token(index).is_some()) {
            self.draft(index)?.cells.insert(column, NULL);
        }

        if table.lines.get(new).map_or(part.end, |line| line.onset) != end {
            return self.split(new.saturating_sub(1), end, column);
        }
        if new < table.lines.len() && (new < old || token(new).is_none()) {
            self.draft(new)?.cells.insert(column, REST);
        }
        Ok(())
    }

    /// Adds a line with a rest at `at`, within the time of another.
    fn split(&mut self, index: usize, at: Beats, column: usize) -> Result<(), String> {
        let table = self.table;
        let Some((timeline, _)) = table.part.timeline else {
            return Err(
                "without a timeline every line is one beat: add a `**dtime` spine".to_owned()
            );
        };
        if timeline.is_absolute() && index + 1 == table.lines.len() {
            return Err("a new last line would lengthen the other notes at the end".to_owned());
        }
        let start = table.lines.get(index).filter(|line| !line.is_early());
        let start = start.ok_or("it would end during a grace note")?.at;
        self.draft(index)?.splits.entry(at - start).or_default().insert(column);
        Ok(())
    }

    fn draft(&mut self, index: usize) -> Result<&mut RowEdit<'s>, &'static str> {
        let line = self.table.lines.get(index).filter(|line| !line.row.is_faulty());
        let row = &line.ok_or("one of its lines has the wrong number of fields")?.row;
        Ok(self.drafts.entry(row.span()).or_insert_with(|| RowEdit {
            row,
            index,
            length: self.table.length(index),
            cells: BTreeMap::new(),
            splits: BTreeMap::new(),
            merged_from: None,
        }))
    }

    /// A line that held nothing but a rest now gone gives its time to the line above.
    fn drop_emptied_lines(&mut self) {
        let emptied = self.drafts.values().rev().filter(|draft| self.can_merge(draft));
        for index in emptied.map(|draft| draft.index).collect::<Vec<_>>() {
            let Ok(length) = self.draft(index).map(|draft| draft.length) else { continue };
            let Ok(above) = self.draft(index - 1) else { continue };
            above.length += length;
            let end = above.row.span().end;
            if let Ok(draft) = self.draft(index) {
                draft.merged_from = Some(end);
            }
        }
    }

    fn can_merge(&self, draft: &RowEdit<'_>) -> bool {
        let EditedSegment { part, lines, .. } = self.table;
        let Some((timeline, time_column)) = part.timeline else { return false };
        let is_empty = part.segment.cells(draft.row).0.iter().enumerate().all(|(column, cell)| {
            column == time_column || draft.cells.get(&column).unwrap_or(&cell.rest()) == &NULL
        });
        let above = draft.index.checked_sub(1).and_then(|index| lines.get(index));
        let is_adjacent = above.is_some_and(|above| {
            let between = part.segment.text.get(above.row.span().end..draft.row.span().start);
            !above.is_early() && matches!(between, Some("\n" | "\r\n"))
        });
        let sets_the_end = timeline.is_absolute() && draft.index + 1 == lines.len();
        is_empty && is_adjacent && draft.splits.is_empty() && !sets_the_end
    }

    fn written(&self, draft: &RowEdit<'_>) -> Replacement {
        let (table, row) = (self.table, draft.row);
        if let Some(start) = draft.merged_from {
            return Replacement { span: Span::new(start, row.span().end), text: String::new() };
        }
        let starts = [Beats::ZERO].into_iter().chain(draft.splits.keys().copied());
        let ends = draft.splits.keys().copied().chain([draft.length]);
        let lines = starts.zip(ends).map(|(start, end)| {
            let time = self.time(draft, start, end);
            table.refilled(row, |column| match (&time, draft.splits.get(&start)) {
                (Some((time_column, text)), _) if *time_column == column => Some(text),
                (_, Some(resting)) => Some(if resting.contains(&column) { REST } else { NULL }),
                (_, None) => draft.cells.get(&column).copied(),
            })
        });
        Replacement { span: row.span(), text: lines.collect::<Vec<_>>().join(table.line_end(row)) }
    }

    /// The timeline's column and its value for a stretch of a row, unless the written one will do.
    fn time(&self, draft: &RowEdit<'_>, start: Beats, end: Beats) -> Option<(usize, String)> {
        let (timeline, column) = self.table.part.timeline?;
        let cell = self.table.part.time_cell(draft.row)?;
        let value = match timeline.is_absolute() {
            true => self.table.lines.get(draft.index)?.at + start,
            false => end - start,
        };
        let is_written = start == Beats::ZERO && timeline.read(cell) == Ok(value);
        (!is_written).then(|| (column, timeline.write(value, cell.rest())))
    }
}
