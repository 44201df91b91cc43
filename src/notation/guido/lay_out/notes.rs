//! One voice's tones as the score's notes, with grace notes placed and ties merged.

use std::collections::BTreeMap;

use super::timeline::Timeline;
use crate::notation::guido::read::{Grace, Music, Tone, Voice};
use crate::score::{Beats, Change, Note, Span};

/// A tone under a tie, ordered so that the one which a later tone continues can be looked up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TieEnd {
    at: Beats,
    pitch_bits: u64,
    is_cue: bool,
    tone: usize,
}

/// Gives the spans of each two notes that a tie joined.
pub fn add(
    notes: &mut Vec<Note>,
    music: &Music,
    voice: &Voice,
    track: usize,
    timeline: &Timeline,
) -> Vec<(Span, Span)> {
    let mut joined = Vec::new();
    for stretch in &timeline.stretches {
        // Each with its note's index and its own span. No tie crosses a jump.
        let mut waiting = BTreeMap::<TieEnd, (usize, Span)>::new();
        for Change { at, value: tone } in stretch.within(&voice.tones) {
            let start = onset(stretch.played(*at), tone.grace);
            let mut index = notes.len();
            if let Some((held, from)) = take_continued(&mut waiting, tone, start)
                && let Some(note) = notes.get_mut(held)
            {
                note.duration += tone.length;
                joined.push((from, tone.span));
                index = held;
            } else {
                let mut note =
                    Note::new(start, tone.length, tone.pitch, tone.velocity, track, tone.span);
                note.marks = tone.marks;
                if let Some(figure) = &tone.figure {
                    let ornament = figure.ornament(tone.pitch, music.signature(voice, *at));
                    note.expression_mut().ornament = Some(ornament);
                }
                notes.push(note);
            }
            if tone.tied_since.is_some() {
                waiting.insert(tie_end(tone, start + tone.length, tone.index), (index, tone.span));
            }
        }
    }
    joined
}

/// A group of grace notes ends at `at`, unless it would then start before the piece.
fn onset(at: Beats, grace: Option<Grace>) -> Beats {
    let Some(Grace { place, of }) = grace else { return at };
    (at - Grace::LENGTH.part(of, 1)).max(Beats::ZERO) + Grace::LENGTH.part(place, 1)
}

fn tie_end(tone: &Tone, at: Beats, index: usize) -> TieEnd {
    TieEnd { at, pitch_bits: tone.pitch.midi().to_bits(), is_cue: tone.is_cue, tone: index }
}

fn take_continued(
    waiting: &mut BTreeMap<TieEnd, (usize, Span)>,
    tone: &Tone,
    start: Beats,
) -> Option<(usize, Span)> {
    let covered = tie_end(tone, start, tone.tied_since?)..=tie_end(tone, start, usize::MAX);
    let (&found, _) = waiting.range(covered).next()?;
    waiting.remove(&found)
}
