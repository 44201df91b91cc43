//! The interpreter: statements to events, within the bounds of `limits`.

mod arguments;
mod attributes;
mod calls;
mod context;
mod controls;
mod effector;
mod effector_calls;
pub(super) mod event;
mod expression;
mod failure;
mod functions;
mod interpreter;
mod item;
pub(super) mod names;
mod operand;
mod operators;
mod product;
mod ramp;
mod scale;
mod statement;
pub(super) mod ties;
mod transform;
mod value;

use std::collections::HashMap;

use self::context::NoteContext;
use self::event::Phrase;
use self::interpreter::Interpreter;
pub(super) use self::interpreter::WrittenNote;
use super::syntax::Statement;
use crate::score::{Beats, Diagnostics, Span};

/// `size` is that of the text, in bytes.
pub(super) fn file(statements: &[Statement], size: usize, diagnostics: &mut Diagnostics) -> Phrase {
    Interpreter::new(size, diagnostics).finish(statements).0
}

/// Like [`file()`], and tells how each note was read when it was first played.
pub(super) fn traced(
    statements: &[Statement],
    size: usize,
) -> (Phrase, HashMap<Span, WrittenNote>) {
    let ignored = &mut Diagnostics::default();
    let mut interpreter = Interpreter::new(size, ignored);
    interpreter.trace = Some(HashMap::new());
    interpreter.finish(statements)
}

impl Interpreter<'_> {
    fn finish(mut self, statements: &[Statement]) -> (Phrase, HashMap<Span, WrittenNote>) {
        let extent = self.sequence(statements, &mut NoteContext::default(), Beats::ZERO);
        let extent = self.cut_off(extent);
        (Phrase { events: self.events, extent }, self.trace.unwrap_or_default())
    }
}
