//! A segment in playing order, with a time for each line.

use super::filter::{self, View};
use crate::notation::ratioscore::allowance::{Allowance, LINE_COST};
use crate::notation::ratioscore::read::interpretation::{self, Interpretation};
use crate::notation::ratioscore::syntax::{Row, RowKind, Segment, SpineKind, Timeline};
use crate::score::{Beats, Diagnostics, Span, limits};

/// A line's length where no timeline says, and the last line's in a timeline of positions.
pub const DEFAULT_LENGTH: Beats = Beats::whole(1);

#[derive(Debug)]
pub struct Part<'s> {
    pub segment: &'s Segment<'s>,
    /// The spines that the filters keep.
    pub columns: Vec<usize>,
    /// The timeline in use, and its column.
    pub timeline: Option<(Timeline, usize)>,
    pub lines: Vec<Line<'s>>,
    pub end: Beats,
}

/// One playing of a row. Any other than a data row has the time of the next data row, or of the
/// start of the piece if it stands above them all.
#[derive(Clone, Copy, Debug)]
pub struct Line<'s> {
    pub row: &'s Row,
    /// Where the timeline puts it.
    pub at: Beats,
    /// How far ahead of that it is played, as a grace note.
    pub early: Beats,
}

impl Line<'_> {
    pub fn onset(&self) -> Beats {
        if self.early == Beats::ZERO { self.at } else { self.at - self.early }
    }
}

impl<'s> Part<'s> {
    pub(super) fn of(
        segment: &'s Segment<'s>,
        allowance: &mut Allowance,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let View { columns, rows } = filter::apply(segment, allowance, diagnostics);
        let timeline = columns.iter().find_map(|&column| match segment.kind(column) {
            SpineKind::Timeline(timeline) => Some((timeline, column)),
            _ => None,
        });
        let cost = |row: &Row| {
            let width = |&column| segment.cell(row, column).map_or(0, |cell| cell.rest().len()) + 1;
            LINE_COST + columns.iter().map(width).sum::<usize>()
        };
        let lines = (rows.into_iter())
            .take_while(|row| allowance.spend(cost(row), row.span, diagnostics))
            .map(|row| Line { row, at: Beats::ZERO, early: Beats::ZERO })
            .collect();
        let mut part = Self { segment, columns, timeline, lines, end: Beats::ZERO };
        match timeline {
            Some((timeline, _)) if timeline.is_absolute() => part.place_by_position(diagnostics),
            _ => part.place_by_length(diagnostics),
        }
        part.align_with_data();
        part
    }

    /// The setting in one spine of a line, if it has a valid one.
    pub(super) fn setting(
        &self,
        row: &Row,
        column: usize,
        diagnostics: &mut Diagnostics,
    ) -> Option<Interpretation<'s>> {
        let cell =
            self.segment.cell(row, column).filter(|_| row.kind == RowKind::Interpretation)?;
        row.accept(interpretation::read(cell), diagnostics)?
    }

    /// The timeline's cell in a row, or else the row.
    pub(super) fn time_span(&self, row: &Row) -> Span {
        let cell = self.timeline.and_then(|(_, column)| self.segment.cell(row, column));
        cell.map_or(row.span, |cell| cell.span())
    }

    pub(super) fn align_with_data(&mut self) {
        let mut next = (self.end, Beats::ZERO);
        let opening = self.lines.iter().take_while(|line| !line.row.is_data()).count();
        for line in self.lines.iter_mut().skip(opening).rev() {
            if line.row.is_data() {
                next = (line.at, line.early);
            }
            (line.at, line.early) = next;
        }
    }

    fn time(&self, row: &Row, diagnostics: &mut Diagnostics) -> Option<Beats> {
        let (timeline, column) = self.timeline?;
        row.accept(timeline.read(self.segment.cell(row, column)?), diagnostics)
    }

    /// A line whose length cannot be read is as long as the one before.
    fn place_by_length(&mut self, diagnostics: &mut Diagnostics) {
        let (mut usual, mut is_rounded) = (DEFAULT_LENGTH, false);
        let mut lines = std::mem::take(&mut self.lines);
        let mut kept = 0;
        for line in &mut lines {
            if line.row.is_data() {
                let length = self.time(line.row, diagnostics).unwrap_or(usual);
                usual = if length > Beats::ZERO { length } else { usual };
                let exact = self.end.checked_add(length);
                if exact.is_none() && !std::mem::replace(&mut is_rounded, true) {
                    let message = "these lengths are too fine to add exactly, so they are rounded";
                    let help = "use fewer different denominators";
                    diagnostics.warn(self.time_span(line.row), message, help);
                }
                let end = exact.unwrap_or_else(|| self.end + length);
                if end.to_f64() > limits::BEATS as f64 {
                    let message = format!("a piece lasts at most {} beats", limits::BEATS);
                    diagnostics.error(self.time_span(line.row), message, "shorten it");
                    break;
                }
                line.at = std::mem::replace(&mut self.end, end);
            }
            kept += 1;
        }
        lines.truncate(kept);
        self.lines = lines;
    }

    /// Lines without a usable position are spread evenly between their neighbours.
    fn place_by_position(&mut self, diagnostics: &mut Diagnostics) {
        let known = self.rising_positions(diagnostics);
        let mut known = known.into_iter().peekable();
        let mut previous: Option<Beats> = None;
        let data = self.lines.iter_mut().filter(|line| line.row.is_data());
        for (index, line) in data.enumerate() {
            line.at = match (known.next_if(|&(next, _)| next == index), previous, known.peek()) {
                (Some((_, at)), ..) => at,
                (None, None, _) => Beats::ZERO,
                (None, Some(from), None) => from + DEFAULT_LENGTH,
                (None, Some(from), Some(&(next, to))) => {
                    from + (to - from).part(1, (next - index + 1) as u32)
                }
            };
            previous = Some(line.at);
        }
        self.end = previous.map_or(Beats::ZERO, |last| last + DEFAULT_LENGTH);
    }

    /// The positions that can be read and are in order, each with its index among the data lines.
    fn rising_positions(&self, diagnostics: &mut Diagnostics) -> Vec<(usize, Beats)> {
        let mut known: Vec<(usize, Beats)> = Vec::new();
        let mut previous = Beats::ZERO;
        for (index, line) in self.lines.iter().filter(|line| line.row.is_data()).enumerate() {
            let Some(at) = self.time(line.row, diagnostics) else { continue };
            if at < std::mem::replace(&mut previous, at) {
                let message = "this time is earlier than that of the line before";
                let help = "sort the times, or give lengths in a `**dtime` spine";
                diagnostics.error(self.time_span(line.row), message, help);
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
