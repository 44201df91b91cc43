//! Chord symbols along the top of the roll, and lyrics along its foot.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Style, Styled};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::scene::Scene;
use super::viewport::Viewport;
use crate::notation::TokenKind;
use crate::score::Beats;
use crate::ui::frame::shortened;

impl Scene<'_> {
    /// They share their rows with the notes, so that the first one typed moves nothing.
    pub(super) fn draw_words(&self, grid: Rect, view: &Viewport, buffer: &mut Buffer) {
        let (score, time) = (self.score, view.time());
        let symbols = &score.chord_symbols
            [score.chord_symbols.partition_point(|symbol| symbol.at < time.start)..];
        let style =
            |kind| Style::new().fg(self.theme.token(kind).into()).bg(self.theme.background.into());
        let chords = symbols
            .iter()
            .map(|symbol| (symbol.at, format!("{} ", symbol.text), style(TokenKind::ChordSymbol)));
        write_along(grid.rows().next().unwrap_or_default(), view, chords, buffer);

        // Of several singers, the one whose note is being worked on.
        let lyrics = &score.lyrics[score.lyrics.partition_point(|lyric| lyric.at < time.start)..];
        let in_view =
            || lyrics.iter().take_while(|lyric| lyric.at < time.end).filter(|lyric| lyric.sung);
        let current = self.current.map(|block| block.track);
        let singer =
            in_view().map(|lyric| lyric.track).min_by_key(|&track| (Some(track) != current, track));
        let sung = in_view().filter(|lyric| Some(lyric.track) == singer).map(|lyric| {
            (
                lyric.at,
                format!("{}{}", lyric.text, if lyric.continues { '-' } else { ' ' }),
                style(TokenKind::Text),
            )
        });
        write_along(grid.rows().next_back().unwrap_or_default(), view, sung, buffer);
    }
}

/// Each word starts at its moment, or a little later if the one before is in the way.
fn write_along(
    row: Rect,
    view: &Viewport,
    words: impl Iterator<Item = (Beats, String, Style)>,
    buffer: &mut Buffer,
) {
    const LONGEST_DELAY: usize = 5;
    const LONGEST_WORD: usize = 16;
    let mut free = 0;
    for (at, word, style) in words.take_while(|&(at, ..)| view.shows(at)) {
        let x = view.x(at) as usize;
        if free <= x + LONGEST_DELAY {
            let (start, word) = (x.max(free), shortened(&word, LONGEST_WORD));
            free = start + word.width();
            let area = Rect { x: row.x.saturating_add(start as u16), ..row }.intersection(row);
            word.set_style(style).render(area, buffer);
        }
    }
}
