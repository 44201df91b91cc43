//! A written score to a score.

use super::read::{self, GRACE_LENGTH, OUT_OF_RANGE};
use crate::score::{Beats, Note, NoteSigns, Redundant, Rules, Score, ScoreBuilder, Span};
use crate::written::{self, Order, Ties, WrittenScore};

const RULES: Rules = Rules {
    out_of_range: OUT_OF_RANGE,
    // A signature may change while its key stays.
    keeps: Redundant::RESTATED_KEYS,
};

pub(super) fn text(text: &str) -> Score {
    let mut builder = ScoreBuilder::new(RULES);
    add(read::score(text, &mut builder.diagnostics), &mut builder);
    builder.finish()
}

/// The spans of each two notes that a tie joins, on any playing.
pub(super) fn ties(score: &WrittenScore) -> Vec<(Span, Span)> {
    let played = || add(score.clone(), &mut ScoreBuilder::new(RULES)).joined;
    if score.has_ties() { played() } else { Vec::new() }
}

fn add(mut score: WrittenScore, builder: &mut ScoreBuilder) -> Ties {
    let order = Order::of(&score, &mut builder.diagnostics);
    let mut ties = Ties::default();
    for mut notes in written::unfold(&mut score, &order, builder) {
        place_graces(&mut notes);
        written::add_notes(notes, builder, &mut ties);
    }
    ties
}

/// A group of grace notes ends where its main note starts, unless it would then start before the
/// piece.
fn place_graces(notes: &mut [Note]) {
    let place = |note: &Note| (note.has(NoteSigns::GRACE), note.start, note.engraving.layer);
    let starts_step = |note: &Note| !note.has(NoteSigns::IN_CHORD);
    for group in notes.chunk_by_mut(|a, b| place(a) == place(b)) {
        let Some(first) = group.first().filter(|first| first.has(NoteSigns::GRACE)) else {
            continue;
        };
        let steps = group.iter().filter(|note| starts_step(note)).count();
        let length = GRACE_LENGTH.part(steps.try_into().unwrap_or(u32::MAX), 1);
        let mut start = (first.start - length).max(Beats::ZERO) - GRACE_LENGTH;
        for note in group {
            if starts_step(note) {
                start += GRACE_LENGTH;
            }
            note.start = start;
        }
    }
}
