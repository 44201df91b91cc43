//! Louder notes on the strong beats of each bar, as it is played.

use crate::notation::abc::read::{Context, VoiceDetails};
use crate::score::{Beats, Measure, Note};
use crate::theory::Velocity;
use crate::written::{Placed, Voice};

pub(super) fn apply(
    notes: &mut [Note],
    voice: &Voice,
    details: &VoiceDetails,
    measures: &[Measure],
) {
    let intervals: Vec<Placed<Beats>> = details
        .contexts
        .iter()
        .map(|context| context.with(between_strong(&context.value)))
        .collect();
    // Most notes are in the bar of the note before, or in the next.
    let (mut later_bars, mut downbeat, mut time) =
        (measures, Beats::ZERO, Beats::ZERO..Beats::ZERO);
    for note in notes {
        if !time.contains(&note.start) {
            if !later_bars
                .first()
                .is_some_and(|next| (next.start..next.end()).contains(&note.start))
            {
                let index = measures.partition_point(|bar| bar.start <= note.start);
                later_bars = measures.get(index.saturating_sub(1)..).unwrap_or_default();
            }
            let Some(bar) = later_bars.split_off_first() else { return };
            (downbeat, time) = (bar.downbeat(), bar.start..bar.end());
        }
        if note.start != time.start
            && let Some(loudness) = Placed::latest_in_text(&voice.loudness, note.span.start)
            && let Some(interval) = Placed::latest_in_text(&intervals, note.span.start)
        {
            let is_strong = (note.start - downbeat).is_multiple_of(interval.value);
            note.velocity = Velocity::clamped(if is_strong {
                loudness.value.strong
            } else {
                loudness.value.weak
            });
        }
    }
}

/// The time from one strong beat to the next.
fn between_strong(context: &Context) -> Beats {
    let meter = context.meter.unwrap_or_default();
    let usual = || [3, 2].into_iter().find(|&count| meter.numerator().is_multiple_of(count));
    meter.units(context.strong_every.or_else(usual).unwrap_or(meter.numerator()))
}
