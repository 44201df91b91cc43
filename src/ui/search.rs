//! Find and replace. Case counts, since it is an octave in some notations.

use crate::ui::frame::Frame;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;

use super::dialog::Field;
use super::text_pane::Buffer;
use crate::config::Theme;
use crate::score::Span;

pub(super) struct Search {
    wanted: Field,
    replacement: Option<Field>,
    is_on_replacement: bool,
    /// Where the search began, and starts again as the words change.
    origin: usize,
    status: String,
}

#[derive(Clone, Copy, Debug)]
enum Way {
    From(usize),
    Before(usize),
}

impl Search {
    pub fn new(wanted: &str, replaces: bool, buffer: &Buffer) -> Self {
        let replacement = replaces.then(|| Field::new(""));
        let origin = buffer.selection().start;
        Self {
            wanted: Field::new(wanted),
            replacement,
            is_on_replacement: false,
            origin,
            status: String::new(),
        }
    }

    pub fn wanted(&self) -> &str {
        self.wanted.text()
    }

    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match self.is_on_replacement {
            true => &[
                ("Enter", "Replace"),
                ("^A", "Replace all"),
                ("↓ ↑", "Skip"),
                ("Tab", "Find"),
                ("Esc", "Close"),
            ],
            false => {
                &[("Enter ↓", "Next"), ("↑", "Previous"), ("Tab", "Replace"), ("Esc", "Close")]
            }
        }
    }

    pub fn paste(&mut self, text: &str, buffer: &mut Buffer) {
        self.field().paste(text);
        self.find(Way::From(self.origin), buffer);
    }

    fn field(&mut self) -> &mut Field {
        self.replacement.as_mut().filter(|_| self.is_on_replacement).unwrap_or(&mut self.wanted)
    }

    /// Says whether the text changed.
    pub fn key(&mut self, key: KeyEvent, buffer: &mut Buffer) -> bool {
        let selection = buffer.selection();
        let replacement = self
            .replacement
            .as_ref()
            .filter(|_| !self.wanted().is_empty())
            .map(|field| field.text().to_owned());
        match (key.code, replacement) {
            (KeyCode::Tab | KeyCode::BackTab, _) => {
                self.replacement.get_or_insert_with(|| Field::new(""));
                self.is_on_replacement = !self.is_on_replacement;
            }
            (KeyCode::Char('a'), Some(replacement))
                if key.modifiers == KeyModifiers::CONTROL && self.is_on_replacement =>
            {
                let text = buffer.text();
                self.status = format!("{} replaced", text.matches(self.wanted()).count());
                return buffer.rewrite(&text.replace(self.wanted(), &replacement));
            }
            (KeyCode::Enter, Some(replacement))
                if self.is_on_replacement && buffer.selected_text() == self.wanted() =>
            {
                buffer.paste(&replacement);
                self.find(Way::From(buffer.cursor()), buffer);
                return true;
            }
            (KeyCode::Enter | KeyCode::Down, _) => self.find(Way::From(selection.end), buffer),
            (KeyCode::Up, _) => self.find(Way::Before(selection.start), buffer),
            _ => {
                if self.field().key(key) && !self.is_on_replacement {
                    self.find(Way::From(self.origin), buffer);
                }
            }
        }
        false
    }

    /// Selects a match, going round the ends of the text.
    fn find(&mut self, way: Way, buffer: &mut Buffer) {
        let (text, wanted) = (buffer.text(), self.wanted());
        let starts: Vec<usize> = text
            .match_indices(wanted)
            .map(|(start, _)| start)
            .take_while(|_| !wanted.is_empty())
            .collect();
        let (Way::From(offset) | Way::Before(offset)) = way;
        let next = starts.partition_point(|&start| start < offset) + starts.len();
        let index = next
            .saturating_sub(usize::from(matches!(way, Way::Before(_))))
            .checked_rem(starts.len());
        match index.and_then(|index| Some((index, *starts.get(index)?))) {
            Some((index, start)) => {
                buffer.select(Span::new(start, start + wanted.len()));
                self.status = format!("{} of {}", index + 1, starts.len());
            }
            None => {
                buffer.set_selecting(false);
                self.status = if wanted.is_empty() { String::new() } else { "no match".to_owned() };
            }
        }
    }

    pub fn height(&self) -> u16 {
        1 + u16::from(self.replacement.is_some())
    }

    pub fn draw(&mut self, screen: &mut Frame, area: Rect, theme: &Theme) {
        screen.buffer.set_style(area, Style::new().bg(theme.surface.into()));
        let columns = Layout::horizontal([
            Constraint::Length(9),
            Constraint::Fill(1),
            Constraint::Length(12),
        ]);
        let fields = [(" Find", Some(&mut self.wanted)), (" Replace", self.replacement.as_mut())];
        for (index, ((label, field), row)) in fields.into_iter().zip(area.rows()).enumerate() {
            let [name, input, status] = columns.areas(row);
            screen.render_widget(label.fg(theme.accent), name);
            field.into_iter().for_each(|field| {
                field.draw(screen, input, index == usize::from(self.is_on_replacement), theme)
            });
            if index == 0 {
                screen.render_widget(
                    Line::from(format!("{} ", self.status).fg(theme.muted)).right_aligned(),
                    status,
                );
            }
        }
    }
}
