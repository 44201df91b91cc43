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

use std::collections::BTreeMap;

use self::context::NoteContext;
use self::event::Phrase;
use self::interpreter::Interpreter;
pub(super) use self::interpreter::WrittenNote;
use super::parse::Parser;
use crate::score::{Beats, Diagnostics, Span};

/// What a whole file plays, with its ties not yet joined.
pub(super) struct Played {
    pub phrase: Phrase,
    /// How each note that was asked about was read when it was first played.
    pub traced: BTreeMap<Span, Option<WrittenNote>>,
    pub diagnostics: Diagnostics,
}

/// Each statement outside all brackets is run as soon as it is parsed, and then dropped.
pub(super) fn file(text: &str, traced: impl IntoIterator<Item = Span>) -> Played {
    let (mut parser, mut interpreter) = (Parser::of_file(text), Interpreter::new(text.len()));
    interpreter.traced.extend(traced.into_iter().map(|span| (span, None)));
    let extent = interpreter.sequence(&mut parser, &mut NoteContext::default(), Beats::ZERO);
    let extent = interpreter.cut_off(extent);
    let Interpreter { events, traced, diagnostics, .. } = interpreter;
    parser.diagnostics.append(diagnostics);
    Played { phrase: Phrase { events, extent }, traced, diagnostics: parser.diagnostics }
}
