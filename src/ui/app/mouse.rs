//! Clicks, drags and the wheel.

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::App;
use crate::playback::Command;
use crate::score::{Beats, Seconds};
use crate::ui::actions::{Direction, Pane, RollAction, SoundAction};

/// What a drag began on.
#[derive(Clone, Copy, Debug)]
pub(super) enum Drag {
    Text,
    Divider,
    Ruler(Beats),
}

impl App {
    pub(super) fn mouse(&mut self, event: MouseEvent) {
        let position = Position::new(event.column, event.row);
        match event.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                self.message = None;
                self.press(position, event.modifiers.contains(KeyModifiers::SHIFT));
            }
            MouseEventKind::Drag(MouseButton::Left) => self.drag(position),
            MouseEventKind::Up(_) => self.panes.drag = None,
            MouseEventKind::ScrollUp | MouseEventKind::ScrollLeft => {
                self.wheel(position, true, event.modifiers)
            }
            MouseEventKind::ScrollDown | MouseEventKind::ScrollRight => {
                self.wheel(position, false, event.modifiers)
            }
            _ => {}
        }
    }

    fn press(&mut self, position: Position, extends: bool) {
        let regions = self.panes.regions;
        if let Some(dialog) = &mut self.dialog {
            let decision = dialog.click(position);
            self.conclude(decision);
        } else if regions.divider.contains(position) {
            self.panes.drag = Some(Drag::Divider);
        } else if regions.text.contains(position) {
            self.close_search();
            (self.panes.focus, self.panes.drag) = (Pane::Text, Some(Drag::Text));
            self.click_text(position, extends);
        } else if self.roll.is_on_ruler(position) {
            let beat = self.roll.beat_at(position.x).unwrap_or_default();
            self.panes.drag = Some(Drag::Ruler(beat));
            self.playing.send(Command::Seek(beat));
        } else if regions.roll.contains(position) {
            self.close_search();
            self.panes.focus = Pane::Roll;
            let note =
                self.music.as_ref().and_then(|music| self.roll.note_at(position, &music.blocks));
            note.into_iter().for_each(|note| self.pick(note));
        } else if let (true, Some(music)) = (regions.progress.contains(position), &self.music) {
            let share =
                f64::from(position.x - regions.progress.x) / f64::from(regions.progress.width);
            let time = Seconds(music.performance.duration().0 * share);
            self.playing.send(Command::Seek(music.performance.tempo.beats_at(time)));
        } else if regions.state.contains(position) {
            self.perform_sound(SoundAction::PlayOrPause);
        }
    }

    fn click_text(&mut self, position: Position, selects: bool) {
        self.edit(|text| {
            text.click(position, selects);
            false
        });
    }

    fn drag(&mut self, position: Position) {
        match (self.panes.drag, &self.music) {
            (Some(Drag::Text), _) => self.click_text(position, true),
            (Some(Drag::Divider), _) => self.panes.divide_at(position),
            // Dragging along the ruler loops whole bars.
            (Some(Drag::Ruler(from)), Some(music)) => {
                let to = self.roll.beat_at(position.x).unwrap_or(from);
                let [first, last] =
                    [from.min(to), from.max(to)].map(|beat| music.score.measure_at(beat));
                self.playing.set_loop(first.zip(last).map(|(first, last)| first.start..last.end()));
            }
            _ => {}
        }
    }

    fn wheel(&mut self, position: Position, is_back: bool, modifiers: KeyModifiers) {
        const ROWS: isize = 3;
        if let Some(dialog) = &mut self.dialog {
            dialog.key(if is_back { KeyCode::Up } else { KeyCode::Down }.into());
        } else if self.panes.regions.text.contains(position) {
            self.playing.text_follows = false;
            self.text.scroll(if is_back { -ROWS } else { ROWS });
        } else {
            let [back, on] = match modifiers {
                KeyModifiers::CONTROL => [RollAction::Wider, RollAction::Narrower],
                KeyModifiers::NONE => [Direction::Left, Direction::Right].map(RollAction::Scroll),
                _ => [Direction::Up, Direction::Down].map(RollAction::Scroll),
            };
            self.move_roll(if is_back { back } else { on });
        }
    }
}
