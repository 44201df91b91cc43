//! What sounds for a score's notes, in order of time: articulation, ornaments and tremolos.

use std::mem;

use super::figure;
use super::merge::{Merged, merge};
use super::note::{PerformedNote, onset, sounds_as_written};
use super::queue::TimeQueue;
use crate::score::{Beats, Note, Score, limits};

/// Every note that sounds, in order of time.
pub(crate) fn realise(score: &Score) -> Merged<'_, Realised<'_>, Realised<'_>> {
    let [written, extra] = [&score.notes, &score.extra_notes].map(|notes| Realised::new(notes));
    merge(written, extra)
}

/// Performs one list of notes. Most come out as they are read, and the rest wait their turn.
#[derive(Clone, Debug)]
pub(crate) struct Realised<'a> {
    notes: &'a [Note],
    next: usize,
    /// The notes before this index sound as written, and nothing comes between them.
    plain_until: usize,
    /// The indices of the notes that sound later than one after them, the lowest last.
    overtaken: Vec<usize>,
    /// Overtaken notes, and those of figures.
    waiting: TimeQueue<PerformedNote<'a>>,
    performed: usize,
}

impl<'a> Realised<'a> {
    fn new(notes: &'a [Note]) -> Self {
        let (overtaken, waiting) = (Vec::new(), TimeQueue::new());
        let mut realised =
            Self { notes, next: 0, plain_until: 0, overtaken, waiting, performed: 0 };
        let mut latest = Beats::ZERO;
        let is_in_turn = |note: &Note| {
            mem::replace(&mut latest, note.start) <= note.start && sounds_as_written(note)
        };
        if notes.iter().all(is_in_turn) {
            return Self { plain_until: notes.len(), ..realised };
        }
        let mut earliest = notes.last().map(onset).unwrap_or_default();
        for (index, start) in notes.iter().map(onset).enumerate().rev() {
            if start > earliest {
                realised.overtaken.push(index);
            } else {
                earliest = start;
            }
        }
        realised.look_ahead();
        realised
    }

    /// Shows `take` the coming notes that sound just as written. It says how many it has taken.
    pub(super) fn offer_plain(&mut self, take: impl FnOnce(&'a [Note]) -> usize) {
        self.next += self.notes.get(self.next..self.plain_until).map_or(0, take);
    }

    fn look_ahead(&mut self) {
        let end = self.overtaken.last().map_or(self.notes.len(), |&index| index);
        let coming =
            if self.waiting.next_time().is_none() { &self.notes[self.next..end] } else { &[] };
        let plain = coming.iter().take_while(|note| sounds_as_written(note)).count();
        self.plain_until = self.next + plain;
        self.performed += plain;
    }

    fn postpone(&mut self, note: PerformedNote<'a>) {
        self.waiting.push(note.start, note);
        self.performed += 1;
    }

    /// Out of line, so that the path of the plain notes stays short.
    #[inline(never)]
    fn next_in_turn(&mut self) -> Option<PerformedNote<'a>> {
        while let Some(written) = self.notes.get(self.next) {
            let note = PerformedNote::articulated(written);
            let is_overtaken = self.overtaken.pop_if(|index| *index == self.next).is_some();
            if !is_overtaken && self.waiting.next_time().is_some_and(|at| at <= note.start) {
                break;
            }
            self.next += 1;
            if note.duration <= Beats::ZERO {
                continue;
            }
            match note.expression().filter(|expression| expression.has_figure()) {
                Some(expression) if self.performed < limits::NOTES => {
                    figure::notes(note, expression).into_iter().for_each(|it| self.postpone(it));
                }
                _ if is_overtaken => self.postpone(note),
                _ => {
                    self.look_ahead();
                    self.performed += 1;
                    return Some(note);
                }
            }
        }
        self.waiting.pop()
    }
}

impl<'a> Iterator for Realised<'a> {
    type Item = PerformedNote<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self.notes.get(self.next) {
            Some(note) if self.next < self.plain_until => {
                self.next += 1;
                Some(PerformedNote::as_written(note))
            }
            _ => self.next_in_turn(),
        }
    }
}

/// The performed notes as plain ones, for tests to compare with what is written.
#[cfg(test)]
pub(crate) fn performed_notes(score: &Score) -> Vec<Note> {
    let plain = |PerformedNote { start, duration, pitch, velocity, written, .. }| Note {
        channel: written.channel,
        ..Note::new(start, duration, pitch, velocity, written.track, written.span)
    };
    realise(score).map(plain).collect()
}
