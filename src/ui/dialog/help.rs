//! The keys, a page to a group, and the notation's syntax card.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::Decision;
use super::outline::DialogOutline;
use crate::config::Theme;
use crate::notation::Notation;
use crate::ui::actions::Keymap;
use crate::ui::frame::ScreenFrame;

pub struct Help {
    /// Each page's name, and its rows of keys or examples and their meanings.
    pages: Vec<(&'static str, Vec<(String, &'static str)>)>,
    page: usize,
    scroll: usize,
}

impl Help {
    /// A MIDI file has no notation.
    pub fn new(keymap: &Keymap, notation: Option<Notation>) -> Self {
        let keys = Keymap::groups().map(|group| {
            let bindings = keymap.bindings().iter().filter(|binding| binding.group == group);
            (group, bindings.map(|binding| (binding.key_names(), binding.description)).collect())
        });
        let card = notation.map(|notation| {
            let rows = notation.card().iter();
            let rows = rows.map(|&(example, meaning)| (example.replace('\t', "  "), meaning));
            (notation.label(), rows.collect())
        });
        Self { pages: keys.chain(card).collect(), page: 0, scroll: 0 }
    }

    pub(super) fn key(&mut self, key: KeyEvent) -> Option<Decision> {
        let count = self.pages.len();
        match key.code {
            KeyCode::Enter | KeyCode::Char('q') => return Some(Decision::Cancel),
            KeyCode::Right | KeyCode::Tab | KeyCode::F(1) | KeyCode::Char(' ' | 'l') => {
                (self.page, self.scroll) = ((self.page + 1) % count, 0);
            }
            KeyCode::Left | KeyCode::BackTab | KeyCode::Char('h') => {
                (self.page, self.scroll) = ((self.page + count - 1) % count, 0)
            }
            KeyCode::Up | KeyCode::Char('k') => self.scroll = self.scroll.saturating_sub(1),
            KeyCode::Down | KeyCode::Char('j') => self.scroll += 1,
            _ => {}
        }
        None
    }

    pub(super) fn draw(&mut self, screen: &mut ScreenFrame, theme: &Theme) {
        let height = 2 + self.pages.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
        let footer = "^ is Ctrl  Plain keys work in the roll  ←→ Page  Esc Close";
        let body = DialogOutline { title: "Help", note: "", footer, width: 68, height }
            .draw(screen, theme);
        let tabs = self.pages.iter().enumerate().map(|(page, (name, _))| match page == self.page {
            true => format!(" {name} ").bg(theme.selection).bold(),
            false => format!(" {name} ").fg(theme.muted),
        });
        screen.render_widget(Line::from_iter(tabs), body);
        let Some((_, rows)) = self.pages.get(self.page) else { return };
        self.scroll = self.scroll.min((rows.len() + 2).saturating_sub(body.height.into()));
        let column = 2 + rows.iter().map(|(keys, _)| keys.chars().count()).max().unwrap_or(0);
        for ((keys, meaning), row) in rows.iter().skip(self.scroll).zip(body.rows().skip(2)) {
            screen.render_widget(
                Line::from(vec![format!(" {keys:column$}").fg(theme.accent), (*meaning).into()]),
                row,
            );
        }
    }
}
