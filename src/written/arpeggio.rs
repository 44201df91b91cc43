//! Rolled chords.

use crate::score::{Arpeggio, Beats, Note};

/// From one note to the next, unless the roll would then take more than half of the chord.
const STEP: Beats = Beats::note_value(32);

/// Delays the notes of each rolled chord one after another. They still end together.
pub(super) fn roll_chords(notes: &mut [Note]) {
    let direction = |note: &Note| note.expression.as_ref()?.arpeggio;
    let place = |note: &Note| (note.start, note.engraving.layer);
    for together in notes.chunk_by_mut(|a, b| place(a) == place(b)) {
        let Some(arpeggio) = together.iter().find_map(direction) else { continue };
        let mut chord: Vec<_> = together.iter_mut().filter(|it| direction(it).is_some()).collect();
        chord.sort_by(|a, b| a.pitch.midi().total_cmp(&b.pitch.midi()));
        if arpeggio == Arpeggio::Down {
            chord.reverse();
        }
        let count = u32::try_from(chord.len()).unwrap_or(u32::MAX);
        let halves =
            chord.iter().map(|note| note.sounding().duration.part(1, 2 * note.shortening()));
        let step = halves.map(|half| half.part(1, count)).fold(STEP, Ord::min);
        for (place, note) in (0..).zip(chord).skip(1) {
            note.delay(step.part(place, 1));
        }
    }
}
