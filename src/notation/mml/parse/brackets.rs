//! Which bracket is missing.
//!
//! A bracket left open would swallow the rest of the piece, or the closer of the one around it.
//! So the first pass finds which bracket is to blame, and the second ends it where the indentation
//! says: before the next line that is not indented further than its own.

use std::collections::{BTreeSet, HashSet};

#[derive(Debug, Default)]
pub(super) struct Brackets {
    /// The closers awaited, the innermost last.
    pub awaited: Vec<char>,
    /// Closer and opener's offset of each pair that closes further left than it opens.
    pub outdented: BTreeSet<(char, usize)>,
    /// Offsets of the openers that this pass blames.
    blamed: HashSet<usize>,
    /// Those that the pass before blamed.
    pub unclosed: HashSet<usize>,
    /// Past a limit, missing closers are no news.
    pub overflowed: bool,
}

impl Brackets {
    pub fn needs_second_pass(&self) -> bool {
        self.unclosed.is_empty() && !self.blamed.is_empty()
    }

    pub fn for_second_pass(&self) -> Self {
        Self { unclosed: self.blamed.clone(), ..Self::default() }
    }

    /// An outdented pair inside the one left open has probably taken its closer.
    pub fn blame(&mut self, closer: char, opener: usize) {
        let inside = self.outdented.range((closer, opener)..(closer, usize::MAX)).next_back();
        self.blamed.insert(inside.map_or(opener, |&(_, offset)| offset));
    }
}
