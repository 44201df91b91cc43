//! A written score to a score.

use crate::score::{
    Diagnostics, NoteSigns, OutOfRange, Redundant, Rules, Score, ScoreBuilder, Severity,
};
use crate::written::{self, Order, Ties, WrittenScore};

const RULES: Rules = Rules {
    out_of_range: OutOfRange {
        severity: Severity::Warning,
        message: "this note lies outside MIDI's range, C-1 to G9, and is skipped",
        help: "check its octave and the part's transposition",
    },
    keeps: Redundant::empty(),
};

/// `diagnostics` are those of the earlier stages.
pub fn score(mut written: WrittenScore, diagnostics: Diagnostics) -> Score {
    let mut builder = ScoreBuilder::new(RULES);
    builder.diagnostics = diagnostics;
    let order = Order::of(&written, &mut builder.diagnostics);
    for mut notes in written::unfold(&mut written, &order, &mut builder) {
        written::place_graces_before_beat(&mut notes);
        let mut graces = notes.extract_if(.., |note| note.has(NoteSigns::GRACE));
        let outcome = graces.try_for_each(|grace| builder.add_extra_note(grace));
        drop(graces);
        builder.diagnostics.accept(outcome);
        written::add_notes(notes, &mut builder, &mut Ties::default());
    }
    builder.finish()
}
