//! Faults, and the checks that keep the interpreter within its limits.

use super::{Halt, Interpreter};
use crate::notation::mml::event::{Event, Extent};
use crate::notation::mml::limits;
use crate::score::{Beats, Diagnostic, Span};

pub(super) type Outcome<T> = Result<T, Fault>;

#[derive(Debug)]
pub(super) enum Fault {
    New(Box<Diagnostic>),
    /// The consequence of an error that has been reported.
    Known,
}

impl Fault {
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
) -> Outcome<T> {
    Err(Fault::new(span, message, help))
}

pub(super) fn within_piece(time: Beats, span: Span) -> Outcome<Beats> {
    if time.to_f64().abs() > limits::BEATS as f64 {
        return Err(Fault::New(Box::new(limits::too_long(span))));
    }
    Ok(time)
}

impl Interpreter<'_> {
    /// The value, or `None` with the fault reported.
    pub(super) fn accept<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        /// Wording a message takes as long as many steps.
        const COST: usize = 4;
        match outcome {
            Ok(value) => return Some(value),
            Err(Fault::New(diagnostic)) => self.diagnostics.push(*diagnostic),
            Err(Fault::Known) => {}
        }
        self.steps_left = self.steps_left.saturating_sub(COST);
        None
    }

    /// Pays for work before it is done.
    pub(super) fn spend(&mut self, steps: usize, span: Span) -> Outcome<()> {
        if self.halt.is_some() {
            return Err(Fault::Known);
        }
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| {
            self.halt = Some(Halt::File);
            let message =
                format!("the piece stops here: it takes more than {} steps", limits::STEPS);
            Fault::new(span, message, "use fewer loops, calls and repeats")
        })?;
        Ok(())
    }

    /// Goes one level deeper. If that succeeds, the caller lowers `depth` again.
    pub(super) fn enter(&mut self, span: Span) -> Outcome<()> {
        self.spend(1, span)?;
        if self.depth >= limits::DEPTH {
            self.halt = Some(Halt::Calls);
            let message = format!("calls and brackets are nested more than {} deep", limits::DEPTH);
            return fail(span, message, "a function that calls itself needs an `$if` to stop it");
        }
        self.depth += 1;
        Ok(())
    }

    /// Pays for so many more events, if they fit in the piece.
    pub(super) fn make_room(&mut self, events: usize, span: Span) -> Outcome<()> {
        if self.events.len().saturating_add(events) > limits::NOTES {
            return Err(Fault::too_many_notes(span));
        }
        self.spend(events, span)
    }

    pub(super) fn emit(&mut self, event: Event) -> Outcome<()> {
        if self.events.len() >= limits::NOTES {
            self.halt = Some(Halt::File);
        }
        self.make_room(1, event.span)?;
        self.events.push(event);
        Ok(())
    }

    /// Only the first is reported, since every later sum is likely to fail as well.
    pub(super) fn too_fine(&mut self, span: Span) -> Fault {
        if std::mem::replace(&mut self.has_rounded, true) {
            return Fault::Known;
        }
        let message = "this length is too large, or too fine a fraction, to hold exactly";
        Fault::new(span, message, "use simpler tuplets and fewer signs")
    }

    /// A sum that cannot be exact is an error, and is rounded.
    pub(super) fn add(&mut self, left: Beats, right: Beats, span: Span) -> Beats {
        let sum = left.checked_add(right).ok_or_else(|| self.too_fine(span));
        self.accept(sum).unwrap_or_else(|| left + right)
    }

    /// Takes what has been unrolled of an endless phrase for all of it.
    pub(super) fn cut_off(&mut self, extent: Extent) -> Extent {
        if let Some(span) = extent.endless {
            let message =
                format!("this endless repeat is cut off after {} quarter notes", self.horizon);
            self.diagnostics.warn(span, message, "give it a count such as `@8`");
        }
        Extent::of(extent.length)
    }
}
