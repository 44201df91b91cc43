//! One frame.

use std::time::Instant;

use crate::ui::frame::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Clear, Paragraph};

use super::App;
use crate::config::Theme;
use crate::playback::Mode;
use crate::score::{Beats, Span};
use crate::ui::actions::Pane;
use crate::ui::analysis::Music;
use crate::ui::roll::{Kind, Scene};
use crate::ui::search::Search;
use crate::ui::status::{self, TransportBar};
use crate::ui::text_pane::Chrome;

impl App {
    pub fn draw(&mut self, screen: &mut Frame, now: Instant) {
        let (whole, theme) =
            (screen.area(), &self.previewed.as_ref().unwrap_or(&self.theme).clone());
        screen.buffer.set_style(whole, base_style(theme));
        let [panes, transport_row, hint_row] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)])
                .areas(whole);
        self.panes.lay_out(panes);

        let playhead = self.playing.playhead();
        let (mode, time) = (playhead.mode(), playhead.heard(now));
        let beat = self
            .music
            .as_ref()
            .map(|music| music.performance.tempo.beats_at(time))
            .unwrap_or_default();
        self.draw_text(screen, (mode == Mode::Playing).then_some(beat), theme);

        let (unparsed, current) = (Music::default(), self.current_note());
        let (music, playing) = (self.music.as_ref().unwrap_or(&unparsed), &self.playing);
        let (score, blocks, arrangement, looped) =
            (&*music.score, &music.blocks, &playing.arrangement, playing.looped.clone());
        let selection = Some(self.text.buffer.selection());
        let scene = Scene {
            score,
            blocks,
            arrangement,
            mode,
            playhead: beat,
            looped,
            selection,
            current,
            nearby: current.or_else(|| self.note_on_line()),
            theme,
            look: self.look,
        };
        let corner = match self.markup.pieces.len() {
            _ if self.is_read_only() => " MIDI, read-only ".to_owned(),
            0 | 1 => String::new(),
            count => format!(" {} of {count} ", self.markup.piece + 1),
        };
        self.roll.draw(
            self.panes.regions.roll,
            &mut screen.buffer,
            &scene,
            &corner,
            self.panes.focus == Pane::Roll,
        );

        let (speed, is_looping, connection) =
            (playing.speed, playing.looped.is_some(), playing.connection.as_ref());
        let bar = TransportBar {
            music,
            mode,
            time,
            beat,
            speed,
            is_looping,
            arrangement,
            connection,
            theme,
        };
        let (line, progress) = bar.line(whole.width.into());
        let cells =
            |x: usize, width: usize| Rect { x: x as u16, width: width as u16, ..transport_row };
        self.panes.regions.state = cells(0, line.spans.first().map_or(0, |state| state.width()));
        self.panes.regions.progress = cells(progress.start, progress.len());
        screen.render_widget(line, transport_row);

        if let Some(dialog) = &mut self.dialog {
            dialog.draw(screen, theme);
        }
        self.draw_foot(screen, panes, hint_row, mode, theme);
        self.look.finish(&mut screen.buffer, theme);
    }

    fn draw_text(&mut self, screen: &mut Frame, playhead: Option<Beats>, theme: &Theme) {
        let search_rows = Constraint::Length(self.search.as_ref().map_or(0, Search::height));
        let [area, search_area] =
            Layout::vertical([Constraint::Fill(1), search_rows]).areas(self.panes.regions.text);
        if area.is_empty() {
            return;
        }
        let sounding = playhead.map(|beat| self.sounding_text(beat)).unwrap_or_default();
        let followed_track = self.current_note().map(|note| note.track);
        let followed = sounding.iter().find(|&&(_, track)| track == followed_track.unwrap_or(0));
        if let Some((span, _)) = followed.filter(|_| self.playing.text_follows) {
            let at = self.markup.lines.position(span.start);
            self.text.glance_at((at.line - 1, at.column - 1));
        }
        let is_focused = self.panes.focus == Pane::Text;
        let (name, notation, markup) = (&self.name(), self.notation.label(), &self.markup);
        let chrome = Chrome {
            name,
            is_modified: self.is_modified,
            notation,
            is_focused,
            markup,
            sounding: &sounding,
            theme,
        };
        let cursor = self.text.draw(area, &mut screen.buffer, &chrome);
        match (&mut self.search, cursor) {
            (Some(search), _) => search.draw(screen, search_area, theme),
            (None, Some(cursor)) if is_focused && self.dialog.is_none() => {
                screen.cursor = Some(cursor)
            }
            (None, _) => {}
        }
    }

    fn sounding_text(&self, beat: Beats) -> Vec<(Span, usize)> {
        const MOST_NOTES: usize = 128;
        let blocks = self.music.iter().flat_map(|music| music.blocks.sounding_at(beat));
        let heard = blocks.filter(|block| {
            block.kind == Kind::Written && self.playing.arrangement.sounds(block.track)
        });
        heard.map(|block| (block.span, block.track)).take(MOST_NOTES).collect()
    }

    fn draw_foot(&self, screen: &mut Frame, panes: Rect, row: Rect, mode: Mode, theme: &Theme) {
        let width = usize::from(row.width);
        let lines = match (&self.message, &self.search) {
            (Some(message), _) => message.lines(width, theme),
            _ if self.dialog.is_some() => return,
            (None, Some(search)) => vec![status::fixed_hints(search.hints(), theme)],
            (None, None) => vec![status::hints(&self.keymap, self.panes.focus, mode, width, theme)],
        };
        // A long message covers the foot of the panes, since resizing them would move the roll.
        let height = (lines.len() as u16).min(panes.height);
        let area =
            if height > 1 { Rect { y: panes.bottom() - height, height, ..panes } } else { row };
        screen.render_widget(Clear, area);
        screen.render_widget(Paragraph::new(lines).style(base_style(theme)), area);
    }
}

fn base_style(theme: &Theme) -> Style {
    Style::new().fg(theme.text.into()).bg(theme.background.into())
}
