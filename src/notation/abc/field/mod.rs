//! The small languages inside fields. Each parser turns one value into what it says.

pub(super) mod key;
pub(super) mod midi;
pub(super) mod order;
pub(super) mod time;

use crate::score::{Diagnostic, Span};

/// The warning for a feature of ABC that is left out.
pub(super) fn unsupported(span: Span, feature: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(span, format!("{feature} is not supported, and is ignored"), help)
}
