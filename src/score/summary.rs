//! What one look at a list of notes shows. A long list fits in no cache, so every look is slow.

use super::{Beats, Note, NoteSigns};

#[derive(Clone, Copy, Debug)]
pub(crate) struct NoteSummary {
    /// Those that any note has.
    pub signs: NoteSigns,
    pub has_expression: bool,
    /// Whether MIDI has a key for each, and they are in order of time.
    pub(super) is_in_range_and_order: bool,
}

impl NoteSummary {
    pub fn of(notes: &[Note]) -> Self {
        let (mut signs, mut has_expression) = (NoteSigns::empty(), false);
        let (mut latest, mut is_in_range_and_order) = (Beats::ZERO, true);
        for note in notes {
            signs |= note.engraving.signs;
            has_expression |= note.expression.is_some();
            is_in_range_and_order &= latest <= note.start && note.pitch.key().is_some();
            latest = note.start;
        }
        Self { signs, has_expression, is_in_range_and_order }
    }
}
