//! A written tune to a score.

mod accompaniment;
mod bar_check;
mod chord_symbol;
mod stress;
mod timing;

use super::read::Tune;
use crate::score::{OutOfRange, Redundant, Rules, ScoreBuilder, Severity};
use crate::written::{self, Order, Ties};

pub(super) const RULES: Rules = Rules {
    out_of_range: OutOfRange {
        severity: Severity::Warning,
        message: "this note lies outside MIDI's range, C-1 to G9, and is skipped",
        help: "check its octave marks and any transposition",
    },
    // A clef may change only its octave.
    keeps: Redundant::RESTATED_CLEFS,
};

pub(super) fn tune(mut tune: Tune, builder: &mut ScoreBuilder) -> Ties {
    let order = Order::of(&tune.written, &mut builder.diagnostics);
    bar_check::warn_if_out_of_step(&tune, &order, &mut builder.diagnostics);
    let voices = written::unfold(&mut tune.written, &order, builder);

    let mut ties = Ties::default();
    let described = tune.written.voices.iter().zip(&tune.details);
    for (index, (mut notes, (voice, details))) in voices.into_iter().zip(described).enumerate() {
        stress::apply(&mut notes, voice, details, builder.measures());
        let graces =
            timing::apply(&mut notes, order.stretches(index), voice, details, builder.measures());
        let outcome = graces.into_iter().try_for_each(|grace| builder.add_extra_note(grace));
        builder.diagnostics.accept(outcome);
        written::add_notes(notes, builder, &mut ties);
    }
    for &span in &ties.dropped {
        builder.diagnostics.warn(
            span,
            "expected the same note after this tie; the tie is dropped",
            "a tie `-` joins equal notes; slur different ones, as in `(AB)`",
        );
    }
    let outcome = accompaniment::add(&tune, &order, builder);
    builder.diagnostics.accept(outcome);
    ties
}
