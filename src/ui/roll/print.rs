//! The whole roll as lines of text, wrapped into systems.

use std::io::{self, Write};
use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::blocks::Blocks;
use super::index::{BlockKind, NoteIndex, range_of};
use super::keyboard;
use super::scene::{Areas, Scene};
use super::viewport::Viewport;
use crate::config::{Depth, Theme};
use crate::performance::Arrangement;
use crate::playback::PlayMode;
use crate::score::{Beats, Score};
use crate::ui::ansi::{Pen, write_change};
use crate::ui::frame;
use crate::ui::look::Look;

pub(crate) struct Sheet<'a> {
    pub score: &'a Score,
    /// The stretch to print.
    pub time: Range<Beats>,
    /// Which tracks the legend lists as shown.
    pub arrangement: &'a Arrangement,
    pub width: u16,
    pub theme: &'a Theme,
    pub look: Look,
}

impl Sheet<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { score, arrangement, theme, look, .. } = *self;
        let index = &NoteIndex::of(score);
        let blocks = Blocks { score, index };
        let (mode, playhead) = (PlayMode::Stopped, Beats::ZERO);
        let scene = Scene {
            score,
            blocks,
            arrangement,
            mode,
            playhead,
            looped: None,
            selection: None,
            current: None,
            nearby: None,
            theme,
            look,
        };

        if let Some(title) = &score.title {
            self.write_rows(self.width, 1, out, |area, buffer| {
                frame::shortened(title, self.width.into()).bold().render(area, buffer)
            })?;
        }
        let legend = scene.legend(self.width.into());
        if legend.width() > 0 {
            self.write_rows(self.width, 1, out, |area, buffer| legend.render(area, buffer))?;
        }
        let mut view = Viewport::for_print(
            score,
            index,
            self.width.saturating_sub(keyboard::WIDTH).max(1).into(),
        );
        let (full_width, mut start) = (view.width, self.time.start);
        while start < self.time.end {
            view.width = full_width;
            view.start_at(start);
            let end = self.end_of_system(start, view.time().end);
            let notes = blocks.within(start..end).filter(|block| {
                block.kind != BlockKind::Accompaniment
                    || index.range.is_none()
                    || arrangement.soloed.contains(&block.track)
            });
            let keys = range_of(notes.filter_map(|block| block.note(score)));
            view.width = (view.x(end).round() as i32).clamp(1, full_width);
            view.frame(
                keys.unwrap_or(60..=60),
                i32::from(!score.chord_symbols.is_empty()),
                i32::from(!score.lyrics.is_empty()),
            );
            writeln!(out)?;
            self.write_rows(
                keyboard::WIDTH + view.width as u16,
                1 + view.height as u16,
                out,
                |area, buffer| {
                    scene.draw(&Areas::within(area), &view, buffer);
                },
            )?;
            start = end;
        }
        Ok(())
    }

    /// At the last bar line that fits, or at the edge if none does.
    fn end_of_system(&self, start: Beats, edge: Beats) -> Beats {
        let bar_line = self.score.measure_at(edge + Beats::note_value(1024)).map(|bar| bar.start);
        match bar_line.filter(|&line| line > start) {
            _ if edge >= self.time.end => self.time.end,
            Some(line) => line,
            None => edge.max(start + Beats::note_value(1024)),
        }
    }

    fn write_rows(
        &self,
        width: u16,
        height: u16,
        out: &mut impl Write,
        draw: impl FnOnce(Rect, &mut Buffer),
    ) -> io::Result<()> {
        let mut buffer = Buffer::empty(Rect::new(0, 0, width, height));
        buffer.set_style(
            buffer.area,
            Style::new().fg(self.theme.text.into()).bg(self.theme.background.into()),
        );
        draw(buffer.area, &mut buffer);
        self.look.finish(&mut buffer, self.theme);
        for row in buffer.content.chunks(width.max(1).into()) {
            let is_blank = |cell: &&Cell| cell.symbol() == " " && cell.bg == Color::Reset;
            let mut cells = row[..row.len() - row.iter().rev().take_while(is_blank).count()].iter();
            // Each line ends in plain style, since a pager may start anywhere.
            let mut pen = Pen::default();
            while let Some(cell) = cells.next() {
                if self.look.depth > Depth::None {
                    write_change(out, &mut pen, Pen::of(cell))?;
                }
                out.write_all(cell.symbol().as_bytes())?;
                cells.by_ref().take(cell.symbol().width().saturating_sub(1)).count();
            }
            write_change(out, &mut pen, Pen::default())?;
            writeln!(out)?;
        }
        Ok(())
    }
}
