//! Grace notes that are played before the beat.

use crate::score::{Beats, Note, NoteSigns, Sounding};

pub const GRACE_LENGTH: Beats = Beats::note_value(32);

/// A group of grace notes ends where its main note starts. If it would then start before the
/// piece, it starts with the piece and the main note waits for it.
pub fn place_graces_before_beat(mut notes: &mut [Note]) {
    let place = |note: &Note| (note.has(NoteSigns::GRACE), note.start, note.engraving.layer);
    let starts_step = |note: &Note| !note.has(NoteSigns::IN_CHORD);
    while let Some(index) = notes.iter().position(|note| note.has(NoteSigns::GRACE))
        && let Some(onward) = notes.split_off_mut(index..)
        && let Some((_, beat, layer)) = onward.first().map(place)
    {
        let count = onward.iter().take_while(|note| place(note) == (true, beat, layer)).count();
        let (group, later) = onward.split_at_mut(count);
        let steps = group.iter().filter(|note| starts_step(note)).count();
        let length = GRACE_LENGTH.part(steps.try_into().unwrap_or(u32::MAX), 1);
        let mut start = (beat - length).max(Beats::ZERO) - GRACE_LENGTH;
        for note in group.iter_mut() {
            if starts_step(note) {
                start += GRACE_LENGTH;
            }
            note.start = start;
        }
        if beat < length {
            let count = later.iter().take_while(|note| place(note) == (false, beat, layer)).count();
            wait_for(group, length, later.split_at_mut(count).0);
        }
        notes = later;
    }
}

/// `graces` last from the start of the piece until `end`. They hurry if they would take more than
/// half of the main `chord`.
fn wait_for(graces: &mut [Note], end: Beats, chord: &mut [Note]) {
    let middle = |note: &Note| note.start + note.duration.part(1, 2 * note.shortening());
    let onset = chord.iter().map(middle).fold(end, Ord::min);
    chord.iter_mut().for_each(|note| note.delay(onset - note.start));
    if let Some(share) = onset.checked_div(end).filter(|_| onset < end) {
        for grace in graces {
            let hurried = Sounding { start: grace.start * share, duration: grace.duration * share };
            grace.expression_mut().sounding = Some(hurried);
        }
    }
}
