//! The boxes that open over the panes.

mod field;
mod help;
mod picker;
mod prompt;
mod question;

use std::path::PathBuf;

use crate::ui::frame::Frame;
use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Constraint, Position, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Padding};

pub(super) use self::field::Field;
pub(super) use self::help::Help;
pub(super) use self::picker::{Entry, Picker, Topic};
pub(super) use self::prompt::{Ask, Prompt};
pub(super) use self::question::Question;
use super::actions::Action;
use super::examples::Starter;
use super::frame;
use crate::config::Theme;
use crate::document::Saving;
use crate::notation::{Notation, Setting};
use crate::playback::Choice;

/// What the user has decided. It closes the dialog.
#[derive(Clone, Debug)]
pub(super) enum Decision {
    Cancel,
    Perform(Action),
    Answer(Ask, String),
    /// Asks first if there are unsaved changes.
    Leave(Next),
    Proceed(Next),
    /// Without a path, to the document's own.
    Save(Option<PathBuf>, Saving, Next),
    AskForName(Next),
    Reload,
    Export(PathBuf),
    DiscardDraft(usize),
    Connect(Choice),
    GoToPiece(usize),
    UseTheme(String),
    UseNotation(Notation),
    ChangeSetting(&'static Setting),
    Mute(usize),
    Solo(usize),
}

/// What follows once the present text is safe.
#[derive(Clone, Debug)]
pub(super) enum Next {
    Stay,
    Quit,
    /// A folder opens in the file picker.
    Open(PathBuf),
    Begin(Starter),
    Recover(usize),
}

pub(super) enum Dialog {
    Picker(Picker),
    Prompt(Prompt),
    Question(Question),
    Help(Help),
}

impl Dialog {
    pub fn topic(&self) -> Option<&Topic> {
        match self {
            Self::Picker(picker) => Some(&picker.topic),
            _ => None,
        }
    }

    /// Whether it keeps the screen until the user is done with it.
    pub fn must_be_answered(&self) -> bool {
        !matches!(self, Self::Picker(_))
    }

    pub fn key(&mut self, key: KeyEvent) -> Option<Decision> {
        match self {
            _ if key.code == KeyCode::Esc => Some(Decision::Cancel),
            Self::Picker(picker) => picker.key(key),
            Self::Prompt(prompt) => prompt.key(key),
            Self::Question(question) => question.key(key),
            Self::Help(help) => help.key(key),
        }
    }

    pub fn paste(&mut self, text: &str) {
        match self {
            Self::Picker(picker) => picker.paste(text),
            Self::Prompt(prompt) => prompt.field.paste(text),
            Self::Question(_) | Self::Help(_) => {}
        }
    }

    pub fn click(&mut self, position: Position) -> Option<Decision> {
        match self {
            Self::Picker(picker) => picker.click(position),
            Self::Question(question) => question.click(position),
            Self::Help(help) => help.key(KeyCode::Tab.into()),
            Self::Prompt(_) => None,
        }
    }

    pub fn draw(&mut self, screen: &mut Frame, theme: &Theme) {
        match self {
            Self::Picker(picker) => picker.draw(screen, theme),
            Self::Prompt(prompt) => prompt.draw(screen, theme),
            Self::Question(question) => question.draw(screen, theme),
            Self::Help(help) => help.draw(screen, theme),
        }
    }
}

/// The outline that all dialogs share.
struct Outline<'a> {
    title: &'a str,
    /// A paragraph above the body.
    note: &'a str,
    footer: &'a str,
    /// Of the body.
    width: u16,
    height: usize,
}

impl Outline<'_> {
    const USUAL_WIDTH: u16 = 56;

    /// Gives the area of the body, which has its rows before the note does.
    fn draw(&self, screen: &mut Frame, theme: &Theme) -> Rect {
        const MARGINS: u16 = 6;
        // The transport bar and the line for messages stay in sight.
        let whole = Rect { height: screen.area().height.saturating_sub(2), ..screen.area() };
        let width = self.width.saturating_add(MARGINS).min(whole.width);
        let mut note = frame::wrapped(self.note, width.saturating_sub(MARGINS).into());
        note.push(String::new());
        note.truncate(if self.note.is_empty() { 0 } else { note.len() });
        let rows = |count: usize| u16::try_from(count).unwrap_or(u16::MAX);
        let padding = u16::from(rows(note.len() + self.height + 4) <= whole.height);
        let height =
            rows(note.len() + self.height + 2).saturating_add(2 * padding).min(whole.height);
        let area = whole.centered(Constraint::Length(width), Constraint::Length(height));
        let block = frame::pane(theme, true)
            .title(frame::title(self.title, width.saturating_sub(2).into(), theme))
            .title_bottom(Line::from(format!(" {} ", self.footer).fg(theme.muted)).right_aligned())
            .padding(Padding::symmetric(2, padding))
            .fg(theme.text)
            .bg(theme.surface);
        let inner = block.inner(area);
        screen.render_widget(Clear, area);
        screen.render_widget(block, area);
        let note_height =
            rows(note.len()).min(inner.height.saturating_sub(rows(self.height.min(3))));
        for (line, row) in note.into_iter().zip(inner.rows()).take(note_height.into()) {
            screen.render_widget(line, row);
        }
        Rect { y: inner.y + note_height, height: inner.height - note_height, ..inner }
    }
}
