//! The piano roll: where it looks, and when it moves by itself.

mod blocks;
mod border;
mod canvas;
mod grid;
mod index;
mod keyboard;
mod notes;
mod print;
mod scene;
mod viewport;
mod words;

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::widgets::Widget;

pub(super) use self::blocks::{Blocks, NoteBlock};
pub(super) use self::index::{BlockKind, NoteIndex};
pub(crate) use self::print::Sheet;
use self::scene::Areas;
pub(super) use self::scene::Scene;
use self::viewport::Viewport;
use super::actions::{Direction, RollAction};
use crate::playback::PlayMode;
use crate::score::{Beats, Score};

/// An edit alone never moves the view. Only a playhead or a cursor that leaves it does.
#[derive(Debug, Default)]
pub(super) struct Roll {
    /// `None` until it has been fitted to the music.
    view: Option<Viewport>,
    areas: Areas,
    /// Whether the user has zoomed or scrolled, which a resize then respects.
    is_adjusted: bool,
    /// Whether the user has scrolled away from the playhead.
    is_off_playhead: bool,
    pending: Option<Reveal>,
}

/// What the next frame must bring into view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reveal {
    /// The current note, unless the playhead is being followed.
    Cursor,
    Playhead,
}

impl Roll {
    pub fn reveal(&mut self, what: Reveal) {
        self.pending = Some(what);
    }

    /// Zooming keeps `anchor` in its place if it is in view.
    pub fn perform(&mut self, action: RollAction, score: &Score, playhead: Beats, anchor: Beats) {
        let Some(view) = &mut self.view else { return };
        let step = i64::from(view.width / 8).max(1);
        let anchor = if view.shows(anchor) { anchor } else { view.time().start };
        match action {
            RollAction::Scroll(Direction::Left) => view.scroll_cells(-step, score.length),
            RollAction::Scroll(Direction::Right) => view.scroll_cells(step, score.length),
            RollAction::Scroll(Direction::Up) => view.scroll_rows(2),
            RollAction::Scroll(Direction::Down) => view.scroll_rows(-2),
            RollAction::ToStart => view.start_at(Beats::ZERO),
            RollAction::ToEnd => view.scroll_cells(i64::MAX, score.length),
            RollAction::Wider => view.zoom_time(2.0, anchor),
            RollAction::Narrower => view.zoom_time(0.5, anchor),
            RollAction::Taller => view.zoom_pitch(1),
            RollAction::Shorter => view.zoom_pitch(-1),
            RollAction::Fit => {
                return *self = Self { pending: Some(Reveal::Cursor), ..Self::default() };
            }
        }
        self.is_off_playhead = !view.shows(playhead);
        self.is_adjusted = true;
    }

    pub fn first_beat(&self) -> Beats {
        self.view.map(|view| view.time().start).unwrap_or_default()
    }

    pub fn shows(&self, at: Beats) -> bool {
        self.view.is_some_and(|view| view.shows(at))
    }

    pub fn is_on_ruler(&self, position: Position) -> bool {
        self.areas.ruler.contains(position)
    }

    /// The moment at the left edge of a column of the screen.
    pub fn beat_at(&self, x: u16) -> Option<Beats> {
        Some(self.view?.beat_at(f64::from(x) - f64::from(self.areas.grid.x)).max(Beats::ZERO))
    }

    /// The written note in a cell, or in the row next to it.
    pub fn note_at(&self, position: Position, blocks: Blocks<'_>) -> Option<NoteBlock> {
        let (view, grid) =
            (self.view?, Some(self.areas.grid).filter(|grid| grid.contains(position))?);
        let row = i32::from(grid.bottom() - 1 - position.y);
        let distance = |block: &NoteBlock| {
            let half_rows = view.half_rows(block.key);
            (half_rows.start.div_euclid(2) - row)
                .max(row - (half_rows.end - 1).div_euclid(2))
                .max(0)
        };
        let in_column = blocks.within(self.beat_at(position.x)?..self.beat_at(position.x + 1)?);
        let near =
            in_column.filter(|block| block.kind == BlockKind::Written && distance(block) <= 1);
        near.min_by_key(|block| (distance(block), block.end - block.start))
    }

    pub fn draw(
        &mut self,
        area: Rect,
        buffer: &mut Buffer,
        scene: &Scene<'_>,
        corner: &str,
        is_focused: bool,
    ) {
        let border = scene.border(area.width, corner, is_focused);
        self.areas = Areas::within(border.inner(area));
        border.render(area, buffer);
        if !self.areas.grid.is_empty() {
            let view = self.updated_view(
                self.areas.grid.width.into(),
                self.areas.grid.height.into(),
                scene,
            );
            scene.draw(&self.areas, &view, buffer);
        }
    }

    fn updated_view(&mut self, width: i32, height: i32, scene: &Scene<'_>) -> Viewport {
        let Scene { score, blocks, .. } = *scene;
        let mut view =
            self.view.unwrap_or_else(|| Viewport::fitted(score, blocks.index, width, height));
        if (view.width, view.height) != (width, height) && !self.is_adjusted {
            let start = view.time().start;
            view = Viewport::fitted(score, blocks.index, width, height);
            if !view.shows(score.length) {
                view.start_at(start);
            }
        }
        (view.width, view.height) = (width, height);

        let pending = mem::take(&mut self.pending);
        self.is_off_playhead &= !view.shows(scene.playhead) && pending != Some(Reveal::Playhead);
        match (scene.mode, pending) {
            (PlayMode::Playing, _) if self.is_off_playhead => {}
            (PlayMode::Stopped, Some(_)) if scene.current.is_some() => {
                self.show_current(&mut view, scene)
            }
            (PlayMode::Playing, _) | (_, Some(Reveal::Playhead)) => {
                turn_page(&mut view, score, scene.playhead)
            }
            (_, Some(Reveal::Cursor)) => self.show_current(&mut view, scene),
            (_, None) => {}
        }
        *self.view.insert(view)
    }

    fn show_current(&self, view: &mut Viewport, scene: &Scene<'_>) {
        let Some(note) = scene.current.or(scene.nearby) else { return };
        view.reveal_key(note.key, scene.blocks.index.range.as_ref().filter(|_| !self.is_adjusted));
        if !view.shows(note.start) {
            // The bar before stays in sight, to write on from.
            let before =
                scene.score.measures.get(scene.score.measure_index(note.start).saturating_sub(1));
            start_page(view, before.map_or(note.start, |bar| bar.start), note.start);
        }
    }
}

/// Turns to the playhead's bar as soon as that bar is not all in view, as one turns a page.
fn turn_page(view: &mut Viewport, score: &Score, playhead: Beats) {
    let Some(bar) = score.measure_at(playhead) else { return };
    let is_cut = view.x(bar.end()) > f64::from(view.width) + 0.5;
    let would_fit = view.x(bar.end()) - view.x(bar.start) <= f64::from(view.width);
    if !view.shows(playhead) || is_cut && would_fit {
        start_page(view, bar.start, playhead);
    }
}

/// Starts the view at `start`, or at `wanted` if that would otherwise be too far to the right.
fn start_page(view: &mut Viewport, start: Beats, wanted: Beats) {
    view.start_at(start);
    if view.x(wanted) > 0.75 * f64::from(view.width) {
        view.start_at(wanted);
    }
}
