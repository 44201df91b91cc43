//! The piano roll: where it looks, and when it moves by itself.

mod blocks;
mod canvas;
mod draw;
mod keyboard;
mod viewport;

use std::mem;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

pub(super) use self::blocks::Blocks;
use self::draw::Areas;
pub(super) use self::draw::Scene;
use self::viewport::Viewport;
use super::actions::RollAction;
use super::analysis::Music;
use crate::playback::Mode;
use crate::score::{Beats, Score};

/// An edit alone never moves the view. Only a playhead or a cursor that leaves it does.
#[derive(Debug, Default)]
pub(super) struct Roll {
    /// `None` until it has been fitted to the music.
    view: Option<Viewport>,
    /// Whether the user has zoomed, or scrolled up or down, which a resize then respects.
    is_adjusted: bool,
    /// Whether the user has scrolled away from the playhead.
    has_strayed: bool,
    pending: Option<Reveal>,
}

/// What the next frame must bring into view.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reveal {
    Cursor,
    Playhead,
}

impl Roll {
    pub fn reveal(&mut self, what: Reveal) {
        self.pending = Some(what);
    }

    pub fn perform(&mut self, action: RollAction, music: &Music, playhead: Beats) {
        let Some(view) = &mut self.view else { return };
        let (end, step) = (music.score.length, i64::from(view.width / 8).max(1));
        let anchor = if view.shows(playhead) { playhead } else { view.time().start };
        match action {
            RollAction::Earlier => view.scroll_cells(-step, end),
            RollAction::Later => view.scroll_cells(step, end),
            RollAction::ToStart => view.start_at(Beats::ZERO),
            RollAction::ToEnd => view.scroll_cells(i64::MAX, end),
            RollAction::Higher => view.scroll_rows(2),
            RollAction::Lower => view.scroll_rows(-2),
            RollAction::Wider => view.zoom_time(2.0, anchor),
            RollAction::Narrower => view.zoom_time(0.5, anchor),
            RollAction::Taller => view.zoom_pitch(1),
            RollAction::Shorter => view.zoom_pitch(-1),
            RollAction::Fit => {
                return *self = Self { pending: Some(Reveal::Playhead), ..Self::default() };
            }
        }
        self.has_strayed = !view.shows(playhead);
        self.is_adjusted = true;
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, scene: &Scene<'_>) {
        scene.draw_border(area, buffer);
        let areas = Areas::within(area);
        if !areas.grid.is_empty() {
            let view = self.aim(areas.grid.width.into(), areas.grid.height.into(), scene);
            scene.draw(&areas, &view, buffer);
        }
    }

    fn aim(&mut self, width: i32, height: i32, scene: &Scene<'_>) -> Viewport {
        let Music { score, blocks, .. } = scene.music;
        let mut view = self.view.unwrap_or_else(|| Viewport::fitted(score, blocks, width, height));
        if (view.width, view.height) != (width, height) && !self.is_adjusted {
            let start = view.time().start;
            view = Viewport::fitted(score, blocks, width, height);
            if !view.shows(score.length) {
                view.start_at(start);
            }
        }
        (view.width, view.height) = (width, height);

        let pending = mem::take(&mut self.pending);
        self.has_strayed &=
            !view.shows(scene.playhead) && !matches!(pending, Some(Reveal::Playhead));
        match (scene.mode, pending) {
            (Mode::Playing, _) if self.has_strayed => {}
            (Mode::Playing, _) | (_, Some(Reveal::Playhead)) => {
                turn_page(&mut view, score, scene.playhead)
            }
            (_, Some(Reveal::Cursor)) => self.show_cursor(&mut view, scene),
            (_, None) => {}
        }
        *self.view.insert(view)
    }

    fn show_cursor(&self, view: &mut Viewport, scene: &Scene<'_>) {
        let Music { score, blocks, .. } = scene.music;
        let playings = blocks.at_offset(scene.cursor);
        let Some(first) = playings.clone().last() else { return };
        view.reveal_key(first.key, blocks.range.as_ref().filter(|_| !self.is_adjusted));
        if !playings.clone().any(|block| view.shows(block.start)) {
            // The bar before stays in sight, to write on from.
            let before = score.measures.get(score.measure_index(first.start).saturating_sub(1));
            start_page(view, before.map_or(first.start, |bar| bar.start), first.start);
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
