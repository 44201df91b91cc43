//! One voice's dynamic marks and hairpins.

use std::collections::BTreeSet;

use crate::score::{Beats, Note};
use crate::written::{Dynamic, DynamicLevel, DynamicMark, Hairpin};

/// Each mark has the time at which it is written, so that other voices can follow it.
#[derive(Default)]
pub(super) struct Dynamics {
    pub marks: Vec<DynamicMark>,
    /// Where `sf` and its like stand.
    pub accents: BTreeSet<Beats>,
    pub has_level: bool,
}

impl Dynamics {
    pub fn is_empty(&self) -> bool {
        self.marks.is_empty() && self.accents.is_empty()
    }

    /// `None` ends a hairpin.
    pub fn set_hairpin(&mut self, at: Beats, next_note: usize, hairpin: Option<Hairpin>) {
        match self.marks.last_mut().filter(|last| (last.at, last.next_note) == (at, next_note)) {
            Some(last) => last.hairpin = hairpin,
            None => self.marks.push(DynamicMark { at, next_note, hairpin, ..Default::default() }),
        }
    }

    pub fn set_level(&mut self, at: Beats, next_note: usize, dynamic: Dynamic) {
        let level = Some(DynamicLevel::Named(dynamic));
        let mut mark = DynamicMark { at, next_note, level, ..DynamicMark::default() };
        if let Some(last) = self.marks.last_mut().filter(|last| last.next_note == next_note) {
            // With no note between, this is where an earlier hairpin led, and a new one starts here.
            (last.goal, mark.hairpin) = (level, last.hairpin.take());
            self.marks.pop_if(|last| last.at == at && last.level.is_none());
        }
        self.marks.push(mark);
        self.has_level = true;
    }

    /// For the voice itself a hairpin starts with its first note, not with a rest before it.
    pub fn own_marks(&self, notes: &[Note]) -> Vec<DynamicMark> {
        let (mut own, mut marks) = (Vec::new(), self.marks.iter().copied().peekable());
        while let Some(mark) = marks.next() {
            let reached = ..marks.peek().map_or(notes.len(), |next| next.next_note);
            let first = notes.get(reached).and_then(|notes| notes.get(mark.next_note));
            match first.filter(|first| mark.hairpin.is_some() && mark.at < first.start) {
                Some(first) => own.extend([
                    DynamicMark { hairpin: None, ..mark },
                    DynamicMark { at: first.start, level: None, ..mark },
                ]),
                None => own.push(mark),
            }
        }
        own
    }
}
