//! What lies behind the notes: lanes, bar lines, the ruler, the loop and the playhead.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::keyboard;
use super::scene::{Areas, Scene, column};
use super::viewport::Viewport;
use crate::config::Colour;
use crate::playback::PlayMode;
use crate::score::{Beats, Measure};
use crate::ui::frame;

/// Lines on a cell's left edge, where a note on the beat starts.
pub(super) const RULE: char = '▏';
const PLAYHEAD: char = '▎';

impl Scene<'_> {
    /// White keys are lighter where each has its row, and otherwise every other octave.
    pub(super) fn draw_lanes(&self, grid: Rect, view: &Viewport, buffer: &mut Buffer) {
        let light = self.theme.background.towards(self.theme.surface, 0.55);
        for (row, cells) in (0..).zip(grid.rows().rev()) {
            let key = *view.keys_in_row(row).start();
            let is_light =
                if view.has_whole_rows() { !keyboard::is_black(key) } else { key / 12 % 2 == 1 };
            if is_light && key <= 127 {
                frame::fill(buffer, cells, Style::new().bg(light.into()));
            }
        }
    }

    /// The bars in view, carried on by the last meter beyond the end of the music.
    fn bars(&self, view: &Viewport) -> impl Iterator<Item = Measure> {
        let (score, time) = (self.score, view.time());
        let meter = score.meters.last().and_then(|change| change.value);
        let duration = meter.unwrap_or_default().bar();
        let after = move |bar: &Measure| {
            Some(Measure { number: bar.number + 1, start: bar.end(), duration, meter })
        };
        let before_any = Measure { number: 0, start: Beats::ZERO, duration: Beats::ZERO, meter };
        let unwritten =
            std::iter::successors(after(score.measures.last().unwrap_or(&before_any)), after);
        let written = score.measures.iter().skip(score.measure_index(time.start)).copied();
        written
            .chain(unwritten.take(view.width as usize))
            .take_while(move |bar| bar.start < time.end)
    }

    pub(super) fn draw_bars(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        const CELLS_A_NUMBER: f64 = 5.0;
        const CELLS_A_BEAT_LINE: f64 = 4.0;
        let (theme, score) = (self.theme, self.score);
        for bar in self.bars(view) {
            let meter = bar.meter.unwrap_or_default();
            let pulse = meter.pulse();
            if self.look.has_shades() && pulse.to_f64() * view.cells_a_beat() >= CELLS_A_BEAT_LINE {
                let first =
                    bar.downbeat() + pulse.part(bar.beat_at(view.time().start.max(bar.start)), 1);
                let beats = std::iter::successors(Some(first), |&beat| Some(beat + pulse));
                for beat in beats.take_while(|&beat| beat < bar.end() && view.shows(beat)) {
                    rule(
                        column(areas.grid, view, beat),
                        RULE,
                        theme.faded(theme.border, 0.55),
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
            let fade = if bar.start < score.length { 0.0 } else { 0.4 };
            rule(
                column(areas.grid, view, bar.start),
                RULE,
                theme.faded(theme.border, fade),
                buffer,
            );
            let number = bar.number.to_string().fg(theme.faded(theme.muted, fade));
            let start = column(areas.ruler, view, bar.start);
            let room = Rect { width: areas.ruler.right().saturating_sub(start.x), ..start };
            if !start.is_empty() && number.width() <= room.width.into() {
                let marker = score
                    .markers
                    .get(score.markers.partition_point(|marker| marker.at < bar.start));
                let cells = (view.x(bar.end()) - view.x(bar.start)) as usize * every as usize;
                let part = marker.filter(|marker| marker.at < bar.end());
                let part = part.map(|marker| {
                    frame::shortened(&marker.text, cells.saturating_sub(number.width() + 2))
                });
                Line::from(vec![number, format!(" {}", part.unwrap_or_default()).fg(theme.accent)])
                    .render(room, buffer);
            }
        }
    }

    pub(super) fn draw_loop(&self, ruler: Rect, view: &Viewport, buffer: &mut Buffer) {
        let Some(looped) = &self.looped else { return };
        let cells = view.x(looped.start).floor()..view.x(looped.end.min(self.score.length)) - 0.01;
        for (_, cell) in (0..).zip(ruler.columns()).filter(|&(x, _)| cells.contains(&f64::from(x)))
        {
            buffer.set_style(
                cell,
                Style::new().fg(self.theme.text.into()).bg(self.theme.selection.into()),
            );
        }
    }

    pub(super) fn draw_playhead(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        if self.mode == PlayMode::Stopped {
            return;
        }
        let theme = self.theme;
        rule(column(areas.grid, view, self.playhead), PLAYHEAD, theme.playhead, buffer);
        for position in column(areas.ruler, view, self.playhead).positions() {
            // Over a bar's number, the number itself lights up.
            match buffer.cell_mut(position) {
                Some(cell) if cell.symbol() == " " => {
                    cell.set_char('▼').set_fg(theme.playhead.into())
                }
                Some(cell) => cell.set_fg(theme.black_key.into()).set_bg(theme.playhead.into()),
                None => continue,
            };
        }
    }
}

fn rule(cells: Rect, symbol: char, colour: Colour, buffer: &mut Buffer) {
    for position in cells.positions() {
        if let Some(cell) = buffer.cell_mut(position) {
            cell.set_char(symbol).set_fg(colour.into());
        }
    }
}
