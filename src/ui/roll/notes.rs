//! The notes themselves.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::blocks::NoteBlock;
use super::canvas::{Canvas, Ink, InkedCell};
use super::grid::RULE;
use super::index::{BlockKind, key_of};
use super::scene::{Scene, column};
use super::viewport::Viewport;
use crate::config::{Colour, Depth};
use crate::document::printable;
use crate::score::Note;

impl Scene<'_> {
    pub(super) fn draw_notes(&self, grid: Rect, view: &Viewport, buffer: &mut Buffer) {
        let chosen = self.selection.map(|selection| self.blocks.chosen_by(selection));
        let chosen = chosen
            .and_then(|mut blocks| Some(blocks.clone().next()?.span..=blocks.next_back()?.span));
        let colour = |block: &NoteBlock| {
            self.note_colour(
                block,
                chosen.as_ref().is_some_and(|spans| spans.contains(&block.span)),
            )
        };
        let in_view =
            |kind| self.blocks.within(view.time()).filter(move |block| block.kind == kind);

        let mut canvas = Canvas::new(view.width, view.height);
        let all = [BlockKind::Accompaniment, BlockKind::Grace, BlockKind::Written]
            .into_iter()
            .flat_map(in_view);
        // The current note comes again last, in case another lies on top of it.
        for block in all.chain(self.current.filter(|block| view.x(block.end) > 0.0)) {
            self.draw_note(&block, colour(&block), view, &mut canvas);
        }
        let paint =
            if self.uses_letters() { InkedCell::paint_letters } else { InkedCell::paint_blocks };
        for inked in canvas.inked() {
            let position = (grid.x + inked.column as u16, grid.bottom() - 1 - inked.row as u16);
            if let Some(cell) = buffer.cell_mut(position) {
                paint(inked, cell);
            }
        }
        for block in in_view(BlockKind::Written) {
            self.annotate(&block, colour(&block), grid, view, buffer);
        }
    }

    fn note_colour(&self, block: &NoteBlock, is_chosen: bool) -> Colour {
        let light = match block.kind {
            BlockKind::Accompaniment if self.is_sounding(block) => 0.2,
            _ if self.is_sounding(block) => 0.6,
            _ if self.current == Some(*block) => 0.9,
            BlockKind::Written if is_chosen => 0.6,
            _ => 0.0,
        };
        // The terminal's own colours have no lighter shade, and its text colour cannot be a background.
        let highlight = if self.look.depth <= Depth::Sixteen {
            self.theme.white_key
        } else {
            self.theme.highlight
        };
        self.track_colour(block.track, block.kind).towards(highlight, light)
    }

    fn half_cells(&self, block: &NoteBlock, view: &Viewport) -> Range<i32> {
        let half_cell =
            |at| (2.0 * view.x(at)).round().clamp(-4.0, f64::from(2 * view.width + 4)) as i32;
        let start = half_cell(block.start);
        start..half_cell(block.end).max(start + 1)
    }

    fn draw_note(
        &self,
        block: &NoteBlock,
        mut colour: Colour,
        view: &Viewport,
        canvas: &mut Canvas,
    ) {
        let Range { start, mut end } = self.half_cells(block, view);
        // Repeated notes are parted by the finest gap that can be drawn, or failing that by shade.
        let gap = view.has_whole_rows() && end - start >= 2 && end % 2 == 0;
        if end - start < 2 && block.is_odd {
            colour = self.theme.faded(colour, 0.39);
        } else if (block.is_struck_again || view.crowds_keys()) && !gap && end - start >= 2 {
            end -= 1;
        }
        let ink = Ink { colour, head: Some(Self::track_letter(block.track)), gap };
        match block.note(self.score).filter(|note| !note.slide().is_empty()) {
            None => canvas.fill(start..end, view.half_rows(block.key), ink),
            Some(note) => draw_slide(note, start..end, ink, view, canvas),
        }
    }

    /// An arrow on the edge for a note that is scrolled out of sight, or else its ratio and cents
    /// where they fit: on it, or above a note of half a row.
    fn annotate(
        &self,
        block: &NoteBlock,
        colour: Colour,
        grid: Rect,
        view: &Viewport,
        buffer: &mut Buffer,
    ) {
        let (half_rows, line) = (view.half_rows(block.key), column(grid, view, block.start));
        if half_rows.end <= 0 {
            return "▾".fg(colour).render(line.rows().next_back().unwrap_or_default(), buffer);
        }
        if half_rows.start >= 2 * view.height {
            return "▴".fg(colour).render(line.rows().next().unwrap_or_default(), buffer);
        }
        let Some(note) = block.note(self.score).filter(|note| note.slide().is_empty()) else {
            return;
        };
        let label = note
            .expression
            .as_ref()
            .and_then(|expression| expression.label.as_deref())
            .unwrap_or_default();
        let cents = note.pitch.cents().round();
        if label.is_empty() && cents == 0.0 {
            return;
        }
        let cells = self.half_cells(block, view);
        let first = (cells.start.max(0) + 1) / 2 + i32::from(self.uses_letters());
        let room = (cells.end / 2).min(view.width) - first;
        let both = if cents == 0.0 { label.to_owned() } else { format!("{label} {cents:+}c") };
        let fitting = [both.trim(), label]
            .into_iter()
            .map(printable)
            .find(|text| (text.width() as i32) < room);
        let row = half_rows.start.max(0) as usize / 2 + usize::from(!view.has_whole_rows());
        let (Some(text), Some(row)) = (fitting, grid.rows().nth_back(row)) else { return };
        let area =
            Rect { x: row.x + first as u16, width: text.width() as u16, ..row }.intersection(row);
        let is_free =
            |at| buffer.cell(at).is_some_and(|cell| cell.symbol().starts_with([' ', RULE]));
        if view.has_whole_rows() {
            text.fg(self.theme.black_key).bg(colour).render(area, buffer);
        } else if area.positions().all(is_free) {
            text.fg(self.theme.faded(colour, 0.25)).render(area, buffer);
        }
    }
}

/// A ribbon through the pitches, unbroken however steep.
fn draw_slide(note: &Note, half_cells: Range<i32>, ink: Ink, view: &Viewport, canvas: &mut Canvas) {
    let mut previous: Option<Range<i32>> = None;
    for x in half_cells.start.max(0)..half_cells.end {
        let pitch = note.pitch_after(view.beat_at(f64::from(x) / 2.0) - note.start);
        let rows = view.half_rows(key_of(pitch));
        let lift = (pitch.cents() / 100.0 * f64::from(rows.end - rows.start - 1).max(0.0) * 2.0)
            .round() as i32;
        let rows = rows.start + lift..rows.end + lift;
        let joined = previous
            .as_ref()
            .map_or(rows.clone(), |last| rows.start.min(last.end)..rows.end.max(last.start));
        canvas.fill(
            x..x + 1,
            joined,
            Ink { head: ink.head.filter(|_| previous.is_none()), gap: false, ..ink },
        );
        previous = Some(rows);
    }
}
