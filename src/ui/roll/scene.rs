//! Everything that the roll shows, and the order in which it is drawn.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

use super::blocks::{Blocks, NoteBlock};
use super::index::BlockKind;
use super::keyboard;
use super::viewport::Viewport;
use crate::config::{Colour, Depth, Theme};
use crate::performance::Arrangement;
use crate::playback::PlayMode;
use crate::score::{Beats, Score, Span};
use crate::ui::look::Look;

pub struct Scene<'a> {
    pub score: &'a Score,
    pub blocks: Blocks<'a>,
    pub arrangement: &'a Arrangement,
    pub mode: PlayMode,
    pub playhead: Beats,
    pub looped: Option<Range<Beats>>,
    /// The text's selection, or its cursor.
    pub selection: Option<Span>,
    /// The one playing of a note that is being worked on.
    pub current: Option<NoteBlock>,
    /// The note to keep in view when the cursor is on none.
    pub nearby: Option<NoteBlock>,
    pub theme: &'a Theme,
    pub look: Look,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Areas {
    pub ruler: Rect,
    pub keyboard: Rect,
    pub grid: Rect,
}

impl Areas {
    pub fn within(area: Rect) -> Self {
        let rows = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]);
        let columns =
            Layout::horizontal([Constraint::Length(keyboard::WIDTH), Constraint::Fill(1)]);
        let [top, body] = rows.areas(area);
        let ([_, ruler], [keyboard, grid]) = (columns.areas(top), columns.areas(body));
        Self { ruler, keyboard, grid }
    }
}

impl Scene<'_> {
    pub(super) fn draw(&self, areas: &Areas, view: &Viewport, buffer: &mut Buffer) {
        self.draw_lanes(areas.grid, view, buffer);
        self.draw_bars(areas, view, buffer);
        self.draw_loop(areas.ruler, view, buffer);
        self.draw_playhead(areas, view, buffer);
        self.draw_notes(areas.grid, view, buffer);
        self.draw_words(areas.grid, view, buffer);

        let sounding: Vec<NoteBlock> = self
            .blocks
            .sounding_at(self.playhead)
            .filter(|block| self.is_sounding(block))
            .collect();
        let lit = |key| {
            let block =
                sounding.iter().filter(|block| block.key == key).max_by_key(|block| block.kind)?;
            Some(self.theme.track(block.track))
        };
        keyboard::draw(areas.keyboard, buffer, view, self.theme, lit);
    }

    /// Whether tracks have to be told apart, or notes drawn, without colours and blocks.
    pub(super) fn uses_letters(&self) -> bool {
        self.look.ascii || self.look.depth == Depth::None && self.score.tracks.len() > 1
    }

    pub(super) fn track_letter(track: usize) -> char {
        char::from(b'A' + (track % 26) as u8)
    }

    pub(super) fn track_colour(&self, track: usize, kind: BlockKind) -> Colour {
        let fade = match kind {
            _ if !self.arrangement.sounds(track) => 0.8,
            BlockKind::Accompaniment => 0.62,
            BlockKind::Grace => 0.35,
            BlockKind::Written => 0.0,
        };
        self.theme.faded(self.theme.track(track), fade)
    }

    pub(super) fn is_sounding(&self, block: &NoteBlock) -> bool {
        self.mode == PlayMode::Playing
            && (block.start..block.end).contains(&self.playhead)
            && self.arrangement.sounds(block.track)
    }
}

/// The cells of `area` at a moment: none if it is out of view.
pub(super) fn column(area: Rect, view: &Viewport, at: Beats) -> Rect {
    let x = area.x.saturating_add(view.x(at) as u16);
    if view.shows(at) { Rect { x, width: 1, ..area }.intersection(area) } else { Rect::default() }
}
