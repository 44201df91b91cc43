//! Louder notes on the strong beats of each bar, as it is played.

use std::ops::Range;

use crate::notation::abc::read::{Context, VoiceDetails};
use crate::score::{Beats, Measure, Note, Span};
use crate::theory::Velocity;
use crate::written::{Loudness, Placed, Voice};

pub(super) fn apply(
    notes: &mut [Note],
    voice: &Voice,
    details: &VoiceDetails,
    measures: &[Measure],
) {
    // Most notes have the bar, loudness and meter of the note before, so those are kept at hand.
    let (mut later_bars, mut downbeat, mut time) =
        (measures, Beats::ZERO, Beats::ZERO..Beats::ZERO);
    let (mut loudness, mut interval, mut text) = (Loudness::even(0), Beats::ZERO, 0..0);
    for note in notes {
        let start = note.start;
        if !time.contains(&start) {
            if !later_bars.first().is_some_and(|next| (next.start..next.end()).contains(&start)) {
                let index = measures.partition_point(|bar| bar.start <= start);
                later_bars = measures.get(index.saturating_sub(1)..).unwrap_or_default();
            }
            let Some(bar) = later_bars.split_off_first() else { return };
            (downbeat, time) = (bar.downbeat(), bar.start..bar.end());
        }
        if !text.contains(&note.span.start) {
            let Some((level, of_level)) = in_force(&voice.loudness, note.span) else { continue };
            let Some((context, of_context)) = in_force(&details.contexts, note.span) else {
                continue;
            };
            (loudness, interval) = (*level, between_strong(context));
            text = of_level.start.max(of_context.start)..of_level.end.min(of_context.end);
        }
        if start != time.start {
            let is_strong = (start - downbeat).is_multiple_of(interval);
            note.velocity =
                Velocity::clamped(if is_strong { loudness.strong } else { loudness.weak });
        }
    }
}

/// The value that holds for the note at `span`, and the stretch of text for which it does.
fn in_force<T>(list: &[Placed<T>], span: Span) -> Option<(&T, Range<usize>)> {
    let (before, after) = list.split_at(list.partition_point(|it| it.span.start <= span.start));
    let end = after.first().map_or(usize::MAX, |next| next.span.start);
    before.last().map(|last| (&last.value, last.span.start..end))
}

/// The time from one strong beat to the next.
fn between_strong(context: &Context) -> Beats {
    let meter = context.meter.unwrap_or_default();
    let usual = || [3, 2].into_iter().find(|&count| meter.numerator().is_multiple_of(count));
    meter.units(context.strong_every.or_else(usual).unwrap_or(meter.numerator()))
}
