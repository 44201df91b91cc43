//! Where the readers differ in what they ask of the score builder.

use super::{Diagnostic, Diagnostics, Severity, Span};
use crate::theory::Pitch;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub out_of_range: OutOfRange,
    pub keeps: Redundant,
}

bitflags::bitflags! {
    /// Changes that make no difference, which a score may list all the same.
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Redundant: u8 {
        const RESTATED_TEMPOS = 1;
        const RESTATED_METERS = 1 << 1;
        const RESTATED_KEYS = 1 << 2;
        const RESTATED_CLEFS = 1 << 3;
        const RESTATED_MARKERS = 1 << 4;
        /// Those that a later one at the same moment replaces.
        const REPLACED = 1 << 5;
    }
}

/// The diagnostic for a note that MIDI has no key for. The note is left out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfRange {
    pub severity: Severity,
    pub message: &'static str,
    pub help: &'static str,
}

impl OutOfRange {
    /// Whether MIDI has a key for the pitch. If not, that is reported.
    #[inline]
    pub fn check(&self, pitch: Pitch, span: Span, diagnostics: &mut Diagnostics) -> bool {
        let is_in_range = pitch.key().is_some();
        if !is_in_range {
            let error = Diagnostic::error(span, self.message, self.help);
            diagnostics.push(Diagnostic { severity: self.severity, ..error });
        }
        is_in_range
    }
}
