//! A segment in playing order, with a time for each line.

use crate::notation::ratioscore::parse::interpretation::{self, Interpretation};
use crate::notation::ratioscore::syntax::{
    Cell, RowKind, Segment, SpineKind, SpineRow, TimeFormat,
};
use crate::score::{Beats, Change, Diagnostic, Diagnostics, Span, limits};

/// A line's length where no timeline says, and the last line's in a timeline of positions.
pub const DEFAULT_LENGTH: Beats = Beats::whole(1);

/// Fails with the index of the first line that would make the piece too long.
type Placing = Result<(), (usize, Diagnostic)>;

#[derive(Debug)]
pub struct TimedSegment<'s> {
    /// Its rows have moved to `lines`.
    pub segment: Segment<'s>,
    /// The spines that the filters keep.
    pub columns: Vec<usize>,
    /// The timeline in use, and its column.
    pub timeline: Option<(TimeFormat, usize)>,
    pub lines: Vec<TimedRow>,
    /// The written bar lines, with their numbers.
    pub bar_lines: Vec<Change<Option<u32>>>,
    pub end: Beats,
    /// Whether any line takes no time.
    pub(super) has_graces: bool,
}

/// One playing of a row. Any other than a data row has the time of the next data row, or of the
/// start of the piece if it stands above them all.
#[derive(Clone, Copy, Debug)]
pub struct TimedRow {
    pub row: SpineRow,
    pub onset: Beats,
    /// Whether it is played ahead of where the timeline puts it, as a grace note.
    pub is_early: bool,
}

impl TimedRow {
    /// What one of its cells sets, if it is a line of settings and the cell is a valid one.
    pub fn setting<'s>(
        &self,
        cell: Option<Cell<'s>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Interpretation<'s>> {
        let cell = cell.filter(|_| self.row.kind == RowKind::Interpretation)?;
        self.row.accept(interpretation::setting(cell), diagnostics)?
    }
}

impl<'s> TimedSegment<'s> {
    pub(super) fn new(
        mut segment: Segment<'s>,
        columns: Vec<usize>,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let timeline = columns.iter().find_map(|&column| match segment.kind(column) {
            SpineKind::Timeline(timeline) => Some((timeline, column)),
            _ => None,
        });
        let untimed = |row| TimedRow { row, onset: Beats::ZERO, is_early: false };
        let mut lines: Vec<_> =
            std::mem::take(&mut segment.rows).into_iter().map(untimed).collect();
        let mut part = Self {
            segment,
            columns,
            timeline,
            lines: Vec::new(),
            bar_lines: Vec::new(),
            end: Beats::ZERO,
            has_graces: false,
        };
        let placed = match timeline {
            Some((timeline, _)) if timeline.is_absolute() => {
                part.place_by_position(&mut lines, diagnostics)
            }
            _ => part.place_by_length(&mut lines, diagnostics),
        };
        if let Err((index, limit)) = placed {
            lines.truncate(index);
            diagnostics.push(limit);
        }
        part.lines = lines;
        part.align_with_data();
        let bars = part.lines.iter().filter(|line| line.row.kind == RowKind::Bar);
        let numbered =
            |line: &TimedRow| Change { at: line.onset, value: part.segment.bar_number(&line.row) };
        part.bar_lines = bars.map(numbered).collect();
        part
    }

    /// The cell of a row that stands in the timeline.
    pub fn time_cell(&self, row: &SpineRow) -> Option<Cell<'s>> {
        self.segment.cell(row, self.timeline?.1)
    }

    /// The timeline's cell in a row, or else the row.
    pub(super) fn time_span(&self, row: &SpineRow) -> Span {
        self.time_cell(row).map_or(row.span(), |cell| cell.span())
    }

    pub(super) fn align_with_data(&mut self) {
        let mut next = self.end;
        let opening = self.lines.iter().take_while(|line| !line.row.is_data()).count();
        for line in self.lines.iter_mut().skip(opening).rev() {
            if line.row.is_data() {
                next = line.onset;
            }
            line.onset = next;
        }
    }

    /// `latest` is the last value that was read, with its text, since the next is often the same.
    fn time(
        &self,
        row: &SpineRow,
        latest: &mut Option<(&'s str, Beats)>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Beats> {
        let cell = self.time_cell(row)?;
        if latest.is_none_or(|(text, _)| text != cell.rest()) {
            *latest = Some((cell.rest(), row.accept(self.timeline?.0.read(cell), diagnostics)?));
        }
        latest.map(|(_, value)| value)
    }

    /// Makes the segment last until `end`, where the line with this index ends.
    fn reach(&mut self, end: Beats, index: usize, row: &SpineRow) -> Placing {
        self.has_graces |= end == self.end;
        let at_row = |limit| (index, Diagnostic { span: self.time_span(row), ..limit });
        self.end = limits::within_length(end, row.span()).map_err(at_row)?;
        Ok(())
    }

    /// A line whose length cannot be read is as long as the one before.
    fn place_by_length(
        &mut self,
        lines: &mut [TimedRow],
        diagnostics: &mut Diagnostics,
    ) -> Placing {
        let (mut usual, mut latest, mut is_rounded) = (DEFAULT_LENGTH, None, false);
        for (index, line) in lines.iter_mut().enumerate().filter(|(_, line)| line.row.is_data()) {
            let length = self.time(&line.row, &mut latest, diagnostics).unwrap_or(usual);
            usual = if length > Beats::ZERO { length } else { usual };
            let exact = self.end.checked_add(length);
            if exact.is_none() && !std::mem::replace(&mut is_rounded, true) {
                let message = "these lengths are too fine to add exactly, so they are rounded";
                let help = "use fewer different denominators";
                diagnostics.warn(self.time_span(&line.row), message, help);
            }
            line.onset = self.end;
            self.reach(exact.unwrap_or_else(|| self.end + length), index, &line.row)?;
        }
        Ok(())
    }

    /// Lines without a usable position are spread evenly between their neighbours.
    fn place_by_position(
        &mut self,
        lines: &mut [TimedRow],
        diagnostics: &mut Diagnostics,
    ) -> Placing {
        let mut known = self.rising_positions(lines, diagnostics).into_iter().peekable();
        let mut previous: Option<Beats> = None;
        let data = lines.iter_mut().enumerate().filter(|(_, line)| line.row.is_data());
        for (count, (index, line)) in data.enumerate() {
            line.onset = match (known.next_if(|&(next, _)| next == count), previous, known.peek()) {
                (Some((_, at)), ..) => at,
                (None, None, _) => Beats::ZERO,
                (None, Some(from), None) => from + DEFAULT_LENGTH,
                (None, Some(from), Some(&(next, to))) => {
                    from + (to - from).part(1, (next - count + 1) as u32)
                }
            };
            previous = Some(line.onset);
            self.reach(line.onset + DEFAULT_LENGTH, index, &line.row)?;
        }
        Ok(())
    }

    /// The positions that can be read and are in order, each with its index among the data lines.
    fn rising_positions(
        &self,
        lines: &[TimedRow],
        diagnostics: &mut Diagnostics,
    ) -> Vec<(usize, Beats)> {
        let mut known: Vec<(usize, Beats)> = Vec::new();
        let mut previous = Beats::ZERO;
        for (index, line) in lines.iter().filter(|line| line.row.is_data()).enumerate() {
            let Some(at) = self.time(&line.row, &mut None, diagnostics) else { continue };
            if at < std::mem::replace(&mut previous, at) {
                let message = "this time is earlier than that of the line before";
                let help = "sort the times, or give lengths in a `**dtime` spine";
                diagnostics.error(self.time_span(&line.row), message, help);
                // If only the line before is too late, it is the one that was mistyped.
                if known.iter().rev().nth(1).is_none_or(|&(_, earlier)| earlier < at) {
                    known.pop();
                }
            }
            if known.last().is_none_or(|&(_, last)| last <= at) {
                known.push((index, at));
            }
        }
        known
    }
}
