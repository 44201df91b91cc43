//! The tuplets that a voice is in.

use crate::score::{Beats, Diagnostic, Fraction, Meter, Span, limits};
use crate::written::{Placed, Tuplet};

#[derive(Clone, Copy, Debug)]
struct OpenTuplet {
    /// In the voice's list.
    index: usize,
    sounds_left: u32,
    /// Whether its sign gives the count, without which it can hold no other.
    is_counted: bool,
}

/// The outermost first.
#[derive(Clone, Debug, Default)]
pub(super) struct OpenTuplets(Vec<OpenTuplet>);

impl OpenTuplets {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Opens the tuplet with `index`, whose sign is at `span`. The error is about an outer one.
    pub fn open(
        &mut self,
        index: usize,
        notes: u32,
        count: Option<u32>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let is_too_deep = self.0.len() == limits::NESTING;
        let ended = self.0.pop_if(|outer| !outer.is_counted || is_too_deep);
        let sounds_left = count.unwrap_or(notes);
        self.0.push(OpenTuplet { index, sounds_left, is_counted: count.is_some() });
        ended.map_or(Ok(()), |_| {
            Err(Diagnostic::warning(
                span,
                "this tuplet starts inside another, which ends here",
                "to nest them, count all the notes in the outer sign, as in `(3:2:5A(3BcdE`",
            ))
        })
    }

    /// Puts the sound at `span` under every open tuplet, and gives its length there.
    pub fn take(
        &mut self,
        tuplets: &mut [Placed<Tuplet>],
        span: Span,
        mut length: Option<Beats>,
    ) -> Option<Beats> {
        self.0.retain_mut(|open| {
            let Some(tuplet) = tuplets.get_mut(open.index) else { return false };
            open.sounds_left = open.sounds_left.saturating_sub(1);
            tuplet.value.count += 1;
            tuplet.span.end = span.end;
            length = length.and_then(|length| length.checked_mul(tuplet.value.factor));
            open.sounds_left > 0
        });
        length
    }
}

/// What a tuplet of so many `notes` multiplies their lengths by.
pub(super) fn factor(notes: u32, in_time_of: Option<u32>, meter: Option<Meter>) -> Fraction {
    let time = in_time_of.unwrap_or(match notes {
        2 | 4 | 8 => 3,
        5 | 7 | 9 if meter.is_some_and(Meter::is_compound) => 3,
        _ => 2,
    });
    Fraction::new(time.into(), notes.into())
}
