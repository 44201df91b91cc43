//! Grace notes, put back before the notes that they lead to.

use super::spelling;
use crate::score::{Note, NoteSigns, Score};
use crate::written::GRACE_LENGTH;

/// `notes` are in order of time, and stay so.
pub(super) fn add(score: &Score, track: usize, notes: &mut Vec<Note>) {
    let is_wanted = |note: &&Note| note.track == track && note.has(NoteSigns::GRACE);
    let mut placed: Vec<Note> = Vec::new();
    for grace in score.extra_notes.iter().filter(is_wanted) {
        let Some(main) = main_note(grace, notes) else { continue };
        let (start, channel) = (main.start, main.channel);
        let mut note = Note { start, duration: GRACE_LENGTH, track: 0, channel, ..grace.clone() };
        note.engraving.layer = main.engraving.layer;
        spelling::spell_beside(&mut note, main);
        placed.push(note);
    }
    if !placed.is_empty() {
        notes.append(&mut placed);
        notes.sort_by_key(|note| (note.start, note.engraving.layer, !note.has(NoteSigns::GRACE)));
    }
}

/// The note that waits for it, or else the next to start.
fn main_note<'a>(grace: &Note, notes: &'a [Note]) -> Option<&'a Note> {
    /// More notes than other layers start during one note.
    const MOST_SEARCHED: usize = 64;
    let (begun, coming) = notes.split_at(notes.partition_point(|note| note.start <= grace.start));
    let waits = |note: &&Note| note.sounding().start > grace.start;
    begun.iter().rev().take(MOST_SEARCHED).find(waits).or(coming.first())
}
