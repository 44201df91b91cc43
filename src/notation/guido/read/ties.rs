//! Which notes the open ties cover.

use std::collections::{BTreeMap, HashMap};
use std::mem;

use crate::theory::Pitch;

/// The bits of the one pitch that a tie concerns, or `None` if it concerns all.
type Scope = Option<u64>;

/// Ties are known by the indices of their tags.
#[derive(Default)]
pub(super) struct Ties {
    /// The index of the first tone under each.
    open: BTreeMap<(Scope, usize), usize>,
    /// The scope of every tie that is open.
    scopes: HashMap<usize, Scope>,
    /// Ties begun inside a chord, which take the pitch of the next note.
    undecided: Vec<usize>,
}

impl Ties {
    pub fn open(&mut self, tie: usize, next_tone: usize, in_chord: bool) {
        self.scopes.insert(tie, None);
        if in_chord {
            self.undecided.push(tie);
        } else {
            self.open.insert((None, tie), next_tone);
        }
    }

    pub fn close(&mut self, tie: usize) {
        if let Some(scope) = self.scopes.remove(&tie) {
            self.open.remove(&(scope, tie));
        }
    }

    /// Takes the next tone, and gives the first tone under any tie that covers it.
    pub fn cover(&mut self, pitch: Pitch, tone: usize) -> Option<usize> {
        let own = Some(pitch.midi().to_bits());
        for tie in mem::take(&mut self.undecided) {
            if let Some(scope) = self.scopes.get_mut(&tie) {
                *scope = own;
                self.open.insert((own, tie), tone);
            }
        }
        let oldest = |scope| self.open.range((scope, 0)..=(scope, usize::MAX)).next();
        [None, own].into_iter().filter_map(oldest).map(|(_, &first)| first).min()
    }
}
