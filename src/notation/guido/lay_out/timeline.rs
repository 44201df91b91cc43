//! The stretches of written time that are played one after another.

use crate::score::{Beats, Change};

#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub from: Beats,
    /// `None` if it runs off the end, and so includes what is written after the last note.
    pub to: Option<Beats>,
    /// How much later it is played than it is written.
    pub delay: Beats,
}

impl Stretch {
    /// Those of a sorted list that it plays.
    pub fn within<'a, T>(&self, written: &'a [Change<T>]) -> &'a [Change<T>] {
        let before = |limit| written.partition_point(|change| change.at < limit);
        written.get(before(self.from)..self.to.map_or(written.len(), before)).unwrap_or_default()
    }

    pub fn played(&self, written: Beats) -> Beats {
        if self.delay == Beats::ZERO { written } else { written + self.delay }
    }
}

#[derive(Debug, Default)]
pub struct Timeline {
    /// A jump lies between each two.
    pub stretches: Vec<Stretch>,
    pub length: Beats,
}

impl Timeline {
    /// Things that happen at a moment, as often as that moment is played.
    pub fn replay<'a, T>(&self, written: &'a [Change<T>]) -> impl Iterator<Item = (Beats, &'a T)> {
        self.stretches.iter().flat_map(|stretch| {
            stretch.within(written).iter().map(|change| (stretch.played(change.at), &change.value))
        })
    }

    /// A value that holds until it is changed. A jump restores the one in force where it lands.
    pub fn states<T: Copy + PartialEq>(&self, written: &[Change<T>], opening: T) -> Vec<Change<T>> {
        let mut states: Vec<Change<T>> = Vec::new();
        for stretch in &self.stretches {
            let landing = Change::in_force(written, stretch.from).copied().unwrap_or(opening);
            let landing = Change { at: stretch.from, value: landing };
            for &Change { at, value } in [&landing].into_iter().chain(stretch.within(written)) {
                let at = stretch.played(at);
                states.pop_if(|last| last.at == at);
                if states.last().is_none_or(|last| last.value != value) {
                    states.push(Change { at, value });
                }
            }
        }
        states
    }
}
