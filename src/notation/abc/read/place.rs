//! Finding a moment in a voice's text, for a sign that is not written there.

use crate::score::{Beats, Span};
use crate::written::{Placed, Voice};

/// The first bar line at `at`, or else the place before the first sound from then on.
pub(super) fn at_or_after(voice: &Voice, at: Beats) -> Option<Placed<()>> {
    let (earlier, later) =
        voice.bar_lines.split_at(voice.bar_lines.partition_point(|line| line.at < at));
    if let Some(line) = later.first().filter(|line| line.at == at) {
        return Some(line.with(()));
    }
    let bar = earlier.last().map(|line| line.span).unwrap_or_default();
    let notes = voice.notes.iter().skip(voice.notes.partition_point(|note| note.span < bar));
    let rests = voice.rests.iter().skip(voice.rests.partition_point(|rest| rest.span < bar));
    let is_due = |&(_, start, layer): &(Span, Beats, u8)| start >= at && layer == 0;
    let note = notes.map(|note| (note.span, note.start, note.engraving.layer)).find(is_due);
    let rest = rests.map(|rest| (rest.span, rest.at, rest.value.layer)).find(is_due);
    let (Span { start, .. }, at, _) = note.into_iter().chain(rest).min()?;
    Some(Placed { at, span: Span::new(start, start), value: () })
}
