//! The notes of each chord style. Pitches here are MIDI numbers.

use std::iter;

use crate::notation::lml::{ChordStyle, Options};
use crate::score::{Beats, Span};
use crate::theory::Chord;

/// One chord and the time that it fills, within one bar.
#[derive(Clone, Debug)]
pub(super) struct TimedChord {
    pub chord: Chord,
    pub start: Beats,
    pub end: Beats,
    pub bar_length: Beats,
    pub span: Span,
}

impl TimedChord {
    /// The start and length of each stroke, at so many to the bar. The last may be short.
    fn strokes(&self, to_the_bar: u32) -> impl Iterator<Item = (Beats, Beats)> {
        let width = self.bar_length.part(1, to_the_bar);
        iter::successors(Some(self.start), move |&start| Some(start + width))
            .take(to_the_bar as usize)
            .take_while(|&start| start < self.end)
            .map(move |start| (start, width.min(self.end - start)))
    }
}

/// Calls `strike` with the start, length and pitch of each note. The root lies below `ceiling`.
pub(super) fn play(
    passage: &TimedChord,
    ceiling: i32,
    options: &Options,
    mut strike: impl FnMut(Beats, Beats, i32),
) {
    let Chord { root, ref intervals, .. } = passage.chord;
    let [_, third, fifth, ..] = intervals[..] else { return };
    let root = ceiling - 1 - (ceiling - 1 - root).rem_euclid(12);
    let (third, fifth) = (root + third, root + fifth);
    let rate: u32 = 1 << (options.chord_rate.clamp(1, 4) - 1);

    match options.chord_style {
        ChordStyle::BossaNova => {
            let [low, high] = if fifth < ceiling { [root, fifth] } else { [fifth - 12, root] };
            // For each stroke: its pitch, and its delay and length in half strokes.
            let figure = [(low, 0, 3), (low, 1, 1), (high, 0, 3), (high, 1, 1)];
            for ((start, width), (pitch, delay, length)) in passage.strokes(4).zip(figure) {
                strike(start + width.part(delay, 2), width.part(length, 2), pitch);
            }
        }
        ChordStyle::Root => {
            passage.strokes(rate).for_each(|(start, width)| strike(start, width, root));
        }
        ChordStyle::Triad => {
            for (start, width) in passage.strokes(rate) {
                intervals.iter().for_each(|interval| strike(start, width, root + interval));
            }
        }
        ChordStyle::RootAndFifth => {
            let drop = if fifth > ceiling { 12 } else { 0 };
            for (count, (start, width)) in (0..).zip(passage.strokes(2 * rate)) {
                // The root returns after as many strokes as the bar has quarter notes.
                let is_root = Beats::whole(count).is_multiple_of(passage.bar_length);
                strike(start, width, if is_root { root } else { fifth } - drop);
            }
        }
        ChordStyle::Arpeggio => {
            let top = intervals.last().map_or(fifth, |interval| root + interval);
            let notes = || passage.strokes(4).zip([root, third, top, third]);
            let reaches_ceiling = notes().any(|(_, pitch)| pitch >= ceiling);
            let drop = if reaches_ceiling { 12 } else { 0 };
            notes().for_each(|((start, width), pitch)| strike(start, width, pitch - drop));
        }
        ChordStyle::Off => {}
    }
}
