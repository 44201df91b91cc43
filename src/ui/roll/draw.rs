//! The roll's picture: lanes, bar lines, ruler, notes and playhead.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Block as Border, Widget};

use super::blocks::{Block, Kind};
use super::canvas::Canvas;
use super::keyboard;
use super::viewport::Viewport;
use crate::config::{Rgb, Theme};
use crate::playback::Mode;
use crate::score::{Beats, Measure};
use crate::ui::analysis::Music;
use crate::ui::frame;

/// A line on a cell's left edge, where a note on the beat starts.
const RULE: char = '▏';

/// Everything that the roll shows.
pub struct Scene<'a> {
    pub music: &'a Music,
    /// The piece's place in its book, from 1, and the book's length.
    pub place: (usize, usize),
    pub mode: Mode,
    pub playhead: Beats,
    /// The text cursor's offset.
    pub cursor: usize,
    pub is_focused: bool,
    pub theme: &'a Theme,
}

pub struct Areas {
    pub ruler: Rect,
    pub keyboard: Rect,
    pub grid: Rect,
}

impl Areas {
    pub fn within(pane: Rect) -> Self {
        let rows = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]);
        let columns =
            Layout::horizontal([Constraint::Length(keyboard::WIDTH), Constraint::Fill(1)]);
        let [top, body] = rows.areas(Border::bordered().inner(pane));
        let ([_, ruler], [keyboard, grid]) = (columns.areas(top), columns.areas(body));
        Self { ruler, keyboard, grid }
    }
}

impl Scene<'_> {
    pub(super) fn draw_border(&self, area: Rect, buffer: &mut Buffer) {
        let (theme, score) = (self.theme, &self.music.score);
        let place = match self.place {
            (_, 0 | 1) => String::new(),
            (number, of) => format!(" {number} of {of} "),
        };
        let room = usize::from(area.width).saturating_sub(place.len() + 3);
        let mut used = 3;
        let legend = score.tracks.iter().enumerate().filter(|_| score.tracks.len() > 1).map_while(
            |(index, track)| {
                let kind = if track.accompaniment { Kind::Accompaniment } else { Kind::Written };
                let name = frame::shortened(&track.name, 14);
                let entry = Line::from(vec![
                    " ■ ".fg(self.track_colour(index, kind)),
                    name.fg(theme.muted),
                ]);
                used += entry.width();
                (used <= usize::from(area.width)).then_some(entry.spans)
            },
        );
        let mut legend: Vec<_> = legend.flatten().collect();
        legend.extend((!legend.is_empty()).then(|| " ".into()));
        frame::pane(theme, self.is_focused)
            .title(frame::title(score.title.as_deref().unwrap_or("Piano roll"), room, theme))
            .title(Line::from(place.fg(theme.muted)).right_aligned())
            .title_bottom(Line::from(legend))
            .render(area, buffer);
    }

    pub(super) fn draw(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        self.draw_lanes(areas.grid, view, buffer);
        self.draw_bars(areas, view, buffer);
        self.draw_playhead(areas, view, buffer);
        self.draw_notes(areas.grid, view, buffer);

        let now = self.playhead..self.playhead + Beats::note_value(1024);
        let sounding: Vec<&Block> =
            self.music.blocks.within(now).filter(|block| self.is_sounding(block)).collect();
        let lit = |key| {
            let block =
                sounding.iter().filter(|block| block.key == key).max_by_key(|block| block.kind)?;
            Some(self.theme.track(block.track))
        };
        keyboard::draw(areas.keyboard, buffer, view, self.theme, lit);
    }

    /// White keys are lighter where each has its row, and otherwise every other octave.
    fn draw_lanes(&self, grid: Rect, view: &Viewport, buffer: &mut Buffer) {
        let light = self.theme.background.towards(self.theme.surface, 0.55);
        for (row, cells) in (0..).zip(grid.rows().rev()) {
            let key = *view.keys_in_row(row).start();
            let is_light =
                if view.has_whole_rows() { !keyboard::is_black(key) } else { key / 12 % 2 == 1 };
            if is_light && key <= 127 {
                buffer.set_style(cells, Style::new().bg(light.into()));
            }
        }
    }

    /// The bars in view, carried on by the last meter beyond the end of the music.
    fn bars(&self, view: &Viewport) -> impl Iterator<Item = Measure> {
        let (score, time) = (&self.music.score, view.time());
        let meter = score.meters.last().and_then(|change| change.value);
        let after = move |bar: &Measure| {
            Some(Measure {
                number: bar.number + 1,
                start: bar.end(),
                duration: meter.unwrap_or_default().bar(),
                meter,
            })
        };
        let before_any = Measure { number: 0, start: Beats::ZERO, duration: Beats::ZERO, meter };
        let unwritten =
            std::iter::successors(after(score.measures.last().unwrap_or(&before_any)), after);
        let written = score.measures.iter().skip(score.measure_index(time.start)).copied();
        written
            .chain(unwritten.take(view.width as usize))
            .take_while(move |bar| bar.start < time.end)
    }

    fn draw_bars(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        const CELLS_A_NUMBER: f64 = 5.0;
        const CELLS_A_BEAT_LINE: f64 = 4.0;
        let (theme, score) = (self.theme, &self.music.score);
        for bar in self.bars(view) {
            let meter = bar.meter.unwrap_or_default();
            let pulse = meter.pulse();
            if pulse.to_f64() * view.cells_a_beat() >= CELLS_A_BEAT_LINE {
                let first =
                    bar.downbeat() + pulse.part(bar.beat_at(view.time().start.max(bar.start)), 1);
                let beats = std::iter::successors(Some(first), |&beat| Some(beat + pulse));
                for beat in beats.take_while(|&beat| beat < bar.end() && view.shows(beat)) {
                    rule(
                        column(areas.grid, view, beat),
                        theme.surface.towards(theme.border, 0.15),
                        buffer,
                    );
                }
            }
            // Zoomed far out, only every second, fourth, eighth… bar is marked.
            let bars_a_number =
                (CELLS_A_NUMBER / (meter.bar().to_f64() * view.cells_a_beat())).ceil();
            let every = (bars_a_number as u32).clamp(1, 1 << 30).next_power_of_two();
            if bar.number == 0 || (bar.number - 1) % every != 0 {
                continue;
            }
            let is_written = bar.start < score.length;
            let fade = if is_written { 0.0 } else { 0.5 };
            rule(
                column(areas.grid, view, bar.start),
                theme.border.towards(theme.background, fade),
                buffer,
            );
            let number = bar.number.to_string().fg(theme.muted.towards(theme.background, fade));
            let marker =
                score.markers.get(score.markers.partition_point(|marker| marker.at < bar.start));
            let part = marker
                .filter(|marker| marker.at == bar.start)
                .map(|marker| frame::shortened(&marker.text, 12));
            let label = Line::from(vec![
                number,
                format!(" {} ", part.unwrap_or_default()).fg(theme.accent),
            ]);
            let start = column(areas.ruler, view, bar.start);
            let room = Rect { width: areas.ruler.right().saturating_sub(start.x), ..start };
            if !start.is_empty() && bar.number.to_string().len() <= room.width.into() {
                label.render(room, buffer);
            }
        }
    }

    fn draw_playhead(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        if self.mode == Mode::Stopped {
            return;
        }
        let theme = self.theme;
        let line = column(areas.grid, view, self.playhead);
        buffer.set_style(
            line,
            Style::new().bg(theme.background.towards(theme.playhead, 0.16).into()),
        );
        rule(line, theme.playhead, buffer);
        for position in column(areas.ruler, view, self.playhead).positions() {
            // Over a bar's number, the number itself lights up.
            match buffer.cell_mut(position) {
                Some(cell) if cell.symbol() == " " => {
                    cell.set_char('▼').set_fg(theme.playhead.into())
                }
                Some(cell) => cell.set_fg(theme.background.into()).set_bg(theme.playhead.into()),
                None => continue,
            };
        }
    }

    fn draw_notes(&self, grid: Rect, view: &Viewport, buffer: &mut Buffer) {
        let blocks = &self.music.blocks;
        let at_cursor = blocks.at_offset(self.cursor).next().map(|block| block.span);
        let mut canvas = Canvas::new(view.width, view.height);
        for kind in [Kind::Accompaniment, Kind::Grace, Kind::Written] {
            for block in blocks.within(view.time()).filter(|block| block.kind == kind) {
                let is_at_cursor = kind == Kind::Written && Some(block.span) == at_cursor;
                self.draw_note(block, is_at_cursor, view, &mut canvas);
            }
        }
        for (row, cells) in (0..).zip(grid.rows().rev()) {
            for (column, position) in (0..).zip(cells.positions()) {
                buffer
                    .cell_mut(position)
                    .into_iter()
                    .for_each(|cell| canvas.paint(column, row, cell));
            }
        }
        // An arrow on the edge stands for each note that is scrolled out of sight.
        for block in blocks.within(view.time()).filter(|block| block.kind == Kind::Written) {
            let (half_rows, line) = (view.half_rows(block.key), column(grid, view, block.start));
            let (arrow, cell) = match () {
                () if half_rows.end <= 0 => ("▾", line.rows().next_back()),
                () if half_rows.start >= 2 * view.height => ("▴", line.rows().next()),
                () => continue,
            };
            arrow.fg(self.theme.track(block.track)).render(cell.unwrap_or_default(), buffer);
        }
    }

    fn draw_note(&self, block: &Block, is_at_cursor: bool, view: &Viewport, canvas: &mut Canvas) {
        let theme = self.theme;
        let half_cell =
            |at| (2.0 * view.x(at)).round().clamp(-4.0, f64::from(2 * view.width + 4)) as i32;
        let start = half_cell(block.start);
        let mut end = half_cell(block.end).max(start + 1);
        let mut colour = self.track_colour(block.track, block.kind);

        // Repeated notes are parted by the finest gap that can be drawn, or failing that by shade.
        let has_thin_gap = view.has_whole_rows() && end - start >= 2 && end % 2 == 0;
        if end - start < 2 && block.is_odd {
            colour = colour.towards(theme.background, 0.4);
        } else if (block.is_struck_again || view.crowds_keys()) && !has_thin_gap && end - start >= 2
        {
            end -= 1;
        }
        if self.is_sounding(block) {
            colour = colour.towards(
                theme.highlight,
                if block.kind == Kind::Accompaniment { 0.2 } else { 0.6 },
            );
        } else if is_at_cursor {
            colour = colour.towards(theme.highlight, 0.8);
        }
        canvas.fill(start..end, view.half_rows(block.key), colour, has_thin_gap);
    }

    fn track_colour(&self, track: usize, kind: Kind) -> Rgb {
        let fade = match kind {
            Kind::Accompaniment => 0.68,
            Kind::Grace => 0.45,
            Kind::Written => 0.0,
        };
        self.theme.track(track).towards(self.theme.background, fade)
    }

    fn is_sounding(&self, block: &Block) -> bool {
        self.mode == Mode::Playing && (block.start..block.end).contains(&self.playhead)
    }
}

/// The cells of `area` at a moment: none if it is out of view.
fn column(area: Rect, view: &Viewport, at: Beats) -> Rect {
    let cells = view.shows(at).then(|| area.columns().nth(view.x(at) as usize));
    cells.flatten().unwrap_or_default()
}

fn rule(cells: Rect, colour: Rgb, buffer: &mut Buffer) {
    for position in cells.positions() {
        if let Some(cell) = buffer.cell_mut(position) {
            cell.set_char(RULE).set_fg(colour.into());
        }
    }
}
