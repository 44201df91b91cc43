//! A written score to a score.

use super::read::{self, OUT_OF_RANGE};
use crate::score::{Redundant, Rules, Score, ScoreBuilder, Span};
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
        written::place_graces_before_beat(&mut notes);
        written::add_notes(notes, builder, &mut ties);
    }
    ties
}
