//! Bounds on the work that filters and symbols can ask for, over all segments.

use crate::score::{Diagnostic, Diagnostics, Span, limits};

/// What a played line counts for besides its characters, since each takes time and memory.
pub(super) const LINE_COST: usize = 32;
const CHARACTERS: usize = 100_000_000;

/// An amount that runs out, and says so once.
#[derive(Debug)]
pub(super) struct Allowance {
    /// `None` once it has run out.
    left: Option<usize>,
    message: &'static str,
    help: &'static str,
}

impl Allowance {
    /// Characters of the lines played.
    pub fn for_lines() -> Self {
        let message = "the piece has too many lines to play";
        Self { left: Some(CHARACTERS), message, help: "shorten it, or repeat fewer bars" }
    }

    /// Characters searched for symbols.
    pub fn for_symbols() -> Self {
        let message = "the symbols take too long to replace";
        Self { left: Some(CHARACTERS), message, help: "define fewer or shorter symbols" }
    }

    /// Notes, points of slides and settings.
    pub fn for_events() -> Self {
        let message = "the piece has too many notes and settings";
        Self { left: Some(limits::NOTES), message, help: "shorten it, or repeat fewer bars" }
    }

    pub fn left(&self) -> usize {
        self.left.unwrap_or_default()
    }

    pub fn has_run_out(&self) -> bool {
        self.left.is_none()
    }

    /// Whether there was enough.
    pub fn spend(&mut self, amount: usize, span: Span, diagnostics: &mut Diagnostics) -> bool {
        let Some(left) = self.left else { return false };
        self.left = left.checked_sub(amount);
        if self.has_run_out() {
            diagnostics.push(self.error(span));
        }
        !self.has_run_out()
    }

    pub fn error(&self, span: Span) -> Diagnostic {
        Diagnostic::error(span, self.message, self.help)
    }
}
