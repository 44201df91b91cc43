//! Bar lengths are free, but a bar of odd length that no other voice shares is a mistake.

use crate::notation::abc::read::{Tune, VoiceDetails};
use crate::score::{Beats, Diagnostic, Diagnostics, NoteSigns, Span};
use crate::written::{self, Order, Placed, Stretch, Voice};

pub(super) fn warn_if_out_of_step(tune: &Tune, order: &Order, diagnostics: &mut Diagnostics) {
    for (start, stretches) in order.parts().filter(|_| tune.details.len() > 1) {
        let voices = tune.written.voices.iter().zip(&tune.details).zip(stretches);
        let mut barred = voices.filter_map(|((voice, details), stretches)| {
            let mut lines: Vec<(Beats, Span)> = written::replay(stretches, &voice.bar_lines)
                .map(|(at, line)| (at, line.span))
                .collect();
            lines.dedup_by_key(|&mut (at, _)| at);
            let end = stretches.last().map(Stretch::end).filter(|_| !lines.is_empty())?;
            Some(VoiceBars { voice, details, start, lines, end })
        });
        let Some(first) = barred.next() else { continue };
        for voice in barred {
            let odd_bars = [voice.first_odd_bar(&first), first.first_odd_bar(&voice)];
            if let Some((_, warning)) = odd_bars.into_iter().flatten().min_by_key(|&(at, _)| at) {
                diagnostics.push(warning);
            }
        }
    }
}

/// One voice in one playing of a part.
struct VoiceBars<'a> {
    voice: &'a Voice,
    details: &'a VoiceDetails,
    start: Beats,
    lines: Vec<(Beats, Span)>,
    end: Beats,
}

impl VoiceBars<'_> {
    fn has_line_at(&self, at: Beats) -> bool {
        at == self.start || self.lines.binary_search_by_key(&at, |&(line, _)| line).is_ok()
    }

    /// The end of the first bar that fits neither the meter nor the other voice.
    fn first_odd_bar(&self, other: &Self) -> Option<(Beats, Diagnostic)> {
        let starts = [self.start].into_iter().chain(self.lines.iter().map(|&(at, _)| at));
        let mut unshared = starts.zip(&self.lines).filter(|&(start, &(end, _))| {
            other.has_line_at(start) && !other.has_line_at(end) && end < other.end
        });
        unshared.find_map(|(start, &(end, line))| {
            let last_sound = self.sound_before(line)?;
            let context = self.details.context_of(last_sound)?;
            let meter = context.meter?;
            // A bar that a repeat sign splits in two still ends where it should.
            if (end - start).is_multiple_of(meter.bar()) || self.has_line_at(start + meter.bar()) {
                return None;
            }
            let [written, full] = [end - start, meter.bar()]
                .map(|length| length.checked_div(context.unit()).unwrap_or_default());
            let message = format!(
                "this bar has {written} units where {meter} has {full}, \
                 so the voices fall out of step"
            );
            let help = "change a length, or fill the bar with a rest";
            Some((end, Diagnostic::warning(last_sound, message, help)))
        })
    }

    /// The text of the last note, chord or rest before a bar line.
    fn sound_before(&self, line: Span) -> Option<Span> {
        let (notes, chords) = (&self.voice.notes, &self.details.chords);
        let earlier = notes.iter().take(notes.partition_point(|note| note.span < line));
        let note = earlier.rev().find(|note| !note.has(NoteSigns::GRACE)).map(|note| note.span);
        let chord = chords.iter().take(chords.partition_point(|&chord| chord < line)).next_back();
        let rest = Placed::latest_in_text(&self.voice.rests, line.start).map(|rest| rest.span);
        [note, chord.copied(), rest].into_iter().flatten().max_by_key(|span| span.end)
    }
}
