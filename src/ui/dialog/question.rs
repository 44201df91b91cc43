//! A question with a key for each answer.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::{Position, Rect};
use ratatui::style::Stylize;
use ratatui::text::Line;

use super::Decision;
use super::outline::DialogOutline;
use crate::config::{Keystroke, Theme};
use crate::ui::frame::ScreenFrame;

pub struct Question {
    title: &'static str,
    note: String,
    answers: Vec<(char, &'static str, Decision)>,
    body: Rect,
}

impl Question {
    pub fn new(
        title: &'static str,
        note: String,
        answers: Vec<(char, &'static str, Decision)>,
    ) -> Self {
        Self { title, note, answers, body: Rect::default() }
    }

    pub(super) fn key(&self, key: KeyEvent) -> Option<Decision> {
        let is_pressed = |letter: char| {
            [letter, letter.to_ascii_uppercase()].map(KeyCode::Char).contains(&key.code)
        };
        // Ctrl-N, struck out of habit, must not answer no.
        let is_plain = Keystroke::from(key).is_plain();
        self.answers
            .iter()
            .find(|&&(letter, ..)| is_plain && is_pressed(letter))
            .map(|(.., decision)| decision.clone())
    }

    pub(super) fn click(&self, position: Position) -> Option<Decision> {
        let (_, (.., decision)) =
            self.body.rows().zip(&self.answers).find(|(row, _)| row.contains(position))?;
        Some(decision.clone())
    }

    pub(super) fn draw(&mut self, screen: &mut ScreenFrame, theme: &Theme) {
        let (title, note, height) = (self.title, &self.note, self.answers.len());
        self.body = DialogOutline {
            title,
            note,
            footer: "Esc Cancel",
            width: DialogOutline::USUAL_WIDTH,
            height,
        }
        .draw(screen, theme);
        for (row, &(letter, label, _)) in self.body.rows().zip(&self.answers) {
            screen.render_widget(
                Line::from(vec![format!("{letter}  ").fg(theme.accent).bold(), label.into()]),
                row,
            );
        }
    }
}
