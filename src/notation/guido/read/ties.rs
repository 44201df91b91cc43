//! Ties are ranges in GUIDO. This finds the notes that they lead from.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use crate::score::{Beats, Note, NoteSigns};
use crate::theory::Pitch;

/// The bits of the one pitch that a tie concerns, or `None` if it concerns all.
type TieScope = Option<u64>;

/// Ties are known by the indices of their tags.
#[derive(Default)]
pub(super) struct TieRanges {
    /// The index of the first note under each.
    open: BTreeMap<(TieScope, usize), usize>,
    /// The scope of every tie that is open.
    scopes: HashMap<usize, TieScope>,
    /// Ties begun inside a chord, which take the pitch of the next note.
    undecided: Vec<usize>,
    /// The notes that a tie may yet lead from: their layer, pitch, written end and index.
    covered: BTreeSet<(u8, u64, Beats, usize)>,
}

impl TieRanges {
    pub fn open(&mut self, tie: usize, next_note: usize, in_chord: bool) {
        self.scopes.insert(tie, None);
        if in_chord {
            self.undecided.push(tie);
        } else {
            self.open.insert((None, tie), next_note);
        }
    }

    pub fn close(&mut self, tie: usize) {
        if let Some(scope) = self.scopes.remove(&tie) {
            self.open.remove(&(scope, tie));
        }
        if self.scopes.is_empty() {
            self.undecided.clear();
            self.covered.clear();
        }
    }

    /// Takes the next note, and gives the first note under any tie that covers it.
    pub fn cover(&mut self, pitch: Pitch, note: usize) -> Option<usize> {
        if self.scopes.is_empty() {
            return None;
        }
        let own = Some(pitch.midi().to_bits());
        for tie in mem::take(&mut self.undecided) {
            if let Some(scope) = self.scopes.get_mut(&tie) {
                *scope = own;
                self.open.insert((own, tie), note);
            }
        }
        let oldest = |scope| self.open.range((scope, 0)..=(scope, usize::MAX)).next();
        [None, own].into_iter().filter_map(oldest).map(|(_, &first)| first).min()
    }

    /// Ties to the latest note an equal one that ends where it starts, from the `first` on.
    pub fn link_latest(&mut self, notes: &mut [Note], first: usize) {
        let Some((note, earlier)) = notes.split_last_mut() else { return };
        let key = |at, index| (note.engraving.layer, note.pitch.midi().to_bits(), at, index);
        let found = self.covered.range(key(note.start, first)..=key(note.start, usize::MAX)).next();
        if let Some(&found @ (.., index)) = found
            && let Some(tied) = earlier.get_mut(index)
        {
            tied.engraving.signs.insert(NoteSigns::TIED);
            self.covered.remove(&found);
        }
        let end = if note.has(NoteSigns::GRACE) { note.start } else { note.end() };
        self.covered.insert(key(end, earlier.len()));
    }
}
