//! The keys that are down, and when each comes up.

use std::collections::VecDeque;

use super::overlap::KeyedNote;
use super::{Event, Message};
use crate::score::Beats;

#[derive(Debug, Default)]
pub(super) struct HeldKeys {
    /// In order of release.
    keys: VecDeque<HeldKey>,
    strikes: usize,
    /// The notes so far that have shared a key with another.
    pub overlapping: Vec<KeyedNote>,
}

#[derive(Clone, Copy, Debug)]
struct HeldKey {
    /// The note that struck it.
    note: KeyedNote,
    end: Beats,
    /// Keys that come up together do so in the order in which they were struck.
    strike: usize,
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
        if let Some(under) = self.take_under(&note) {
            if !under.is_overlapping {
                self.overlapping.push(under.note);
            }
            self.overlapping.push(note);
            (end, is_overlapping) = (end.max(under.end), true);
            if under.note.start == note.start {
                self.insert(HeldKey { end, is_overlapping, ..under });
                return false;
            }
            self.insert(HeldKey { end: note.start, ..under });
        }
        self.insert(HeldKey { note, end, strike: self.strikes, release_velocity, is_overlapping });
        self.strikes += 1;
        true
    }

    #[inline]
    pub fn next_release(&self) -> Option<Beats> {
        self.keys.front().map(|held| held.end)
    }

    #[inline]
    pub fn release(&mut self) -> Option<Event> {
        let HeldKey { note, end, release_velocity, .. } = self.keys.pop_front()?;
        let message = Message::note_off(note.channel, note.key, release_velocity);
        Some(Event { at: end, track: note.track, message })
    }

    /// The note's key, if that is still down when it starts.
    #[inline]
    fn take_under(&mut self, note: &KeyedNote) -> Option<HeldKey> {
        let (index, _) = (self.keys.iter().enumerate().rev())
            .take_while(|(_, held)| held.end > note.start)
            .find(|(_, held)| (held.note.channel, held.note.key) == (note.channel, note.key))?;
        self.keys.remove(index)
    }

    #[inline]
    fn insert(&mut self, new: HeldKey) {
        let is_earlier = |held: &HeldKey| (held.end, held.strike) < (new.end, new.strike);
        if self.keys.back().is_none_or(is_earlier) {
            self.keys.push_back(new);
        } else {
            self.keys.insert(self.keys.partition_point(is_earlier), new);
        }
    }
}
