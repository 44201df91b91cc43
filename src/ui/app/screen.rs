//! Where the panes go.

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Clear, Paragraph};

use super::App;
use crate::ui::actions::Pane;
use crate::ui::analysis::Music;
use crate::ui::roll::Scene;
use crate::ui::status::{self, TransportBar};
use crate::ui::text_pane::Chrome;

impl App {
    pub fn draw(&mut self, screen: &mut Frame<'_>, now: Instant) {
        let (whole, theme) = (screen.area(), &self.theme);
        let base = Style::new().fg(theme.text.into()).bg(theme.background.into());
        screen.buffer_mut().set_style(whole, base);
        let [panes, transport_row, hint_row] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)])
                .areas(whole);
        let [text_area, roll_area] = split(panes);

        let chrome = Chrome {
            name: &self.name(),
            is_modified: self.is_modified,
            notation: self.notation.label(),
            is_focused: self.focus == Pane::Text,
            markup: &self.markup,
            theme,
        };
        let cursor = self.text.draw(text_area, screen.buffer_mut(), &chrome);

        let unparsed = Music::default();
        let music = self.music.as_ref().unwrap_or(&unparsed);
        let playhead = self.sound.player.playhead();
        let (mode, time) = (playhead.mode(), playhead.position(now));
        let beat = music.performance.tempo.beats_at(time);
        let scene = Scene {
            music,
            place: (self.markup.piece + 1, self.markup.pieces.len()),
            mode,
            playhead: beat,
            cursor: self.text.cursor(),
            is_focused: self.focus == Pane::Roll,
            theme,
        };
        self.roll.draw(roll_area, screen.buffer_mut(), &scene);

        let width = usize::from(whole.width);
        let bar =
            TransportBar { music, mode, time, beat, connection: self.connection.as_ref(), theme };
        screen.render_widget(bar.line(width), transport_row);
        match &self.message {
            None => screen.render_widget(status::hints(self.focus, mode, width, theme), hint_row),
            Some(message) => {
                // A long one covers the foot of the panes, since resizing them would move the roll.
                let lines = message.lines(width, theme);
                let height = (lines.len() as u16).min(panes.height);
                let area = if height > 1 {
                    Rect { y: panes.bottom() - height, height, ..panes }
                } else {
                    hint_row
                };
                screen.render_widget(Clear, area);
                screen.render_widget(Paragraph::new(lines).style(base), area);
            }
        }

        match (&mut self.dialog, cursor) {
            (Some(dialog), _) => dialog.draw(screen, theme),
            (None, Some(cursor)) if self.focus == Pane::Text => screen.set_cursor_position(cursor),
            (None, _) => {}
        }
    }
}

/// Side by side, which gives the roll the most octaves, unless the window is narrow or tall.
fn split(area: Rect) -> [Rect; 2] {
    const NARROWEST_SIDE_BY_SIDE: u16 = 72;
    const WIDEST_TEXT: u16 = 84;
    let is_tall = area.width < 120 && area.height >= 38;
    if area.width < NARROWEST_SIDE_BY_SIDE || is_tall {
        Layout::vertical([Constraint::Percentage(38), Constraint::Fill(1)]).areas(area)
    } else {
        let text = (area.width / 20 * 9).min(WIDEST_TEXT);
        Layout::horizontal([Constraint::Length(text), Constraint::Fill(1)]).areas(area)
    }
}
