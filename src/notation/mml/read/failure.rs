//! Why a statement or an expression gives no result.

use crate::notation::mml::limits;
use crate::score::{Beats, Diagnostic, Span};

pub(super) type Fallible<T> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Failure {
    New(Box<Diagnostic>),
    /// The consequence of an error that has been reported.
    Known,
}

impl Failure {
    pub fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self::New(Box::new(Diagnostic::error(span, message, help)))
    }

    pub fn too_many_notes(span: Span) -> Self {
        let message =
            format!("played out, this makes more than {} notes and controls", limits::NOTES);
        Self::new(span, message, "use fewer repeats, or split the piece")
    }
}

pub(super) fn fail<T>(
    span: Span,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Fallible<T> {
    Err(Failure::new(span, message, help))
}

pub(super) fn within_piece(time: Beats, span: Span) -> Fallible<Beats> {
    if time.to_f64().abs() > limits::BEATS as f64 {
        return Err(Failure::New(Box::new(limits::too_long(span))));
    }
    Ok(time)
}
