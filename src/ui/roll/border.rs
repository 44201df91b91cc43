//! The roll's border: the title above, and the tracks or the current note below.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Block as Border;

use super::blocks::NoteBlock;
use super::index::BlockKind;
use super::scene::Scene;
use crate::score::Track;
use crate::theory::Channel;
use crate::ui::frame;

impl Scene<'_> {
    /// `corner` goes at the top right.
    pub(super) fn border(&self, width: u16, corner: &str, is_focused: bool) -> Border<'static> {
        let (theme, width) = (self.theme, usize::from(width));
        let title = self.score.title.as_deref().unwrap_or("Piano roll");
        let note = self.current.and_then(|block| self.describe(&block, width.saturating_sub(4)));
        let note = note
            .map(|note| Line::from(format!(" {note} ").fg(theme.text)).right_aligned())
            .unwrap_or_default();
        frame::pane(theme, is_focused)
            .title(frame::title(title, width.saturating_sub(corner.len() + 3), theme))
            .title(Line::from(corner.to_owned().fg(theme.muted)).right_aligned())
            .title_bottom(self.legend(width.saturating_sub(note.width() + 2)))
            .title_bottom(note)
    }

    /// As many tracks as fit. Where not all do, the current note's comes first.
    pub(super) fn legend(&self, width: usize) -> Line<'static> {
        let entry = |(index, track): (usize, &Track)| {
            let kind =
                if track.accompaniment { BlockKind::Accompaniment } else { BlockKind::Written };
            let swatch = if self.uses_letters() { Self::track_letter(index) } else { '■' };
            let name = frame::shortened(&track.name, 14).fg(self.theme.muted);
            let name = if self.arrangement.sounds(index) { name } else { name.crossed_out() };
            [format!(" {swatch} ").fg(self.track_colour(index, kind)), name]
        };
        let tracks = self.score.tracks.iter().enumerate().filter(|_| self.score.tracks.len() > 1);
        let mut entries: Vec<[Span<'_>; 2]> = tracks.map(entry).collect();
        let widths = |entry: &[Span<'_>; 2]| entry.iter().map(Span::width).sum::<usize>();
        if let Some(current) =
            self.current.filter(|_| entries.iter().map(widths).sum::<usize>() >= width)
            && let Some(upto) = entries.get_mut(..=current.track)
        {
            upto.rotate_right(1);
        }
        let mut used = 1;
        let fitting = entries.into_iter().take_while(|entry| {
            used += widths(entry);
            used <= width
        });
        let mut spans: Vec<Span<'_>> = fitting.flatten().collect();
        spans.extend((!spans.is_empty()).then(|| " ".into()));
        Line::from(spans)
    }

    /// Such as `F#4  bar 3 beat 2.5  1/8  vel 80`, or more tersely if that is too long.
    fn describe(&self, block: &NoteBlock, width: usize) -> Option<String> {
        let note = block.note(self.score)?;
        let drum = note.pitch.drum_name().filter(|_| note.channel == Some(Channel::PERCUSSION));
        let mut name = drum.map_or_else(|| note.pitch.to_string(), String::from);
        if let Some(label) =
            note.expression.as_ref().and_then(|expression| expression.label.as_ref())
        {
            name = format!("{name} {}", frame::shortened(label, 16));
        }
        let bar = self.score.measure_at(note.start)?;
        let beat = 1.0
            + (note.start - bar.downbeat()).to_f64()
                / bar.meter.unwrap_or_default().pulse().to_f64();
        let beat = (beat * 100.0).round() / 100.0;
        let length = match note.duration.part(1, 4) {
            value if value.denominator() <= 1024 => {
                format!("{}/{}", value.numerator(), value.denominator())
            }
            _ => format!("{:.2}♩", note.duration.to_f64()),
        };
        let (number, velocity) = (bar.number, note.velocity.get());
        let full = format!("{name}  bar {number} beat {beat}  {length}  vel {velocity}");
        let terse =
            || frame::shortened(&format!("{name}  {number}:{beat}  {length}  v{velocity}"), width);
        Some(if full.chars().count() <= width { full } else { terse() })
    }
}
