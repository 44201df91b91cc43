//! The small languages inside fields. Each parser turns one value into what it says.

pub mod key;
pub mod midi;
pub mod order;
pub mod time;

use crate::score::{Diagnostic, Span};

/// The warning for a feature of ABC that is left out.
pub fn unsupported(span: Span, feature: &str, help: &str) -> Diagnostic {
    Diagnostic::warning(span, format!("{feature} is not supported, and is ignored"), help)
}
