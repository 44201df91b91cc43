//! `>` and `<`, which change the length of a sound that has been read already.

use super::{VoiceReader, too_fine};
use crate::notation::abc::read::tune::Sound;
use crate::score::{Beats, Diagnostic, Fraction, Span};
use crate::written::Placed;

impl VoiceReader<'_> {
    pub(super) fn break_rhythm(&mut self, span: Span, signs: i32) -> Result<(), Diagnostic> {
        let short = Fraction::new_raw(1, 1 << signs.unsigned_abs());
        let long = Fraction::new_raw(2 * short.denom() - 1, *short.denom());
        let (first, second) = if signs > 0 { (long, short) } else { (short, long) };
        let mut sound =
            self.last_sound.clone().filter(|_| self.broken_factor.is_none()).ok_or_else(|| {
                Diagnostic::error(
                    span,
                    "expected a note before this broken rhythm",
                    "`>` and `<` stand between two notes, as in `A>B`",
                )
            })?;
        let length = sound.length.checked_mul(first).ok_or_else(|| too_fine(span))?;
        self.delay_after(&sound, length - sound.length);
        sound.length = length;
        for note in self.written.notes.get_mut(sound.notes.clone()).unwrap_or_default() {
            note.duration = length;
        }
        if let Some(rest) = self.written.rests.last_mut().filter(|_| sound.notes.is_empty()) {
            rest.value.length = length;
        }
        if let Some((decorated, _)) = self.decorated.get_mut(&sound.span.start) {
            decorated.length = length;
        }
        self.details.broken_rhythms.push(sound.place(signs));
        (self.last_sound, self.broken_factor) = (Some(sound), Some(second));
        Ok(())
    }

    /// Moves what has been read since `sound`, such as the bar line in `A|>B`.
    fn delay_after(&mut self, sound: &Sound, delay: Beats) {
        fn shift<T>(list: &mut [Placed<T>], sound: &Sound, delay: Beats) {
            let later = list.iter_mut().rev().take_while(|placed| placed.span > sound.span);
            later.for_each(|placed| placed.at += delay);
        }
        self.clock.delay_after(sound, delay);
        if sound.layer == 0 {
            shift(&mut self.form, sound, delay);
            shift(&mut self.written.bar_lines, sound, delay);
            shift(&mut self.written.controls, sound, delay);
            shift(&mut self.written.markers, sound, delay);
            shift(&mut self.written.tempo_directions, sound, delay);
            shift(&mut self.details.navigation, sound, delay);
        }
    }
}
