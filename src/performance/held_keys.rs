//! The keys that are down, and when each comes up.

use super::overlap::KeyedNote;
use super::{Event, Message};
use crate::score::Beats;

#[derive(Debug, Default)]
pub(super) struct HeldKeys {
    /// In the order in which they were struck.
    keys: Vec<HeldKey>,
    /// The notes so far that have shared a key with another.
    pub overlapping: Vec<KeyedNote>,
}

#[derive(Clone, Copy, Debug)]
struct HeldKey {
    /// The note that struck it.
    note: KeyedNote,
    end: Beats,
    release_velocity: u8,
    is_overlapping: bool,
}

impl HeldKeys {
    /// Says whether the note needs a note-on. Notes come in order of time.
    ///
    /// A key has one state, so a note on a key that is down strikes it again and keeps it down
    /// until both are over. Notes that start together are struck once.
    #[inline]
    pub fn press(&mut self, note: KeyedNote, release_velocity: u8) -> bool {
        let (mut end, mut is_overlapping) = (note.start + note.length, false);
        let is_under = |held: &&mut HeldKey| {
            held.note.key == note.key && held.note.channel == note.channel && held.end > note.start
        };
        if let Some(under) = self.keys.iter_mut().find(is_under) {
            if !under.is_overlapping {
                self.overlapping.push(under.note);
            }
            self.overlapping.push(note);
            (end, is_overlapping) = (end.max(under.end), true);
            if under.note.start == note.start {
                (under.end, under.is_overlapping) = (end, true);
                return false;
            }
            under.end = note.start;
        }
        self.keys.push(HeldKey { note, end, release_velocity, is_overlapping });
        true
    }

    /// Adds the note-offs that are due, in the order in which their keys were struck.
    #[inline]
    pub fn release(&mut self, is_due: impl Fn(Beats) -> bool, events: &mut Vec<Event>) {
        self.keys.retain(|&HeldKey { note, end, release_velocity, .. }| {
            let is_released = is_due(end);
            if is_released {
                let message = Message::note_off(note.channel, note.key, release_velocity);
                events.push(Event { at: end, track: note.track, message });
            }
            !is_released
        });
    }
}
