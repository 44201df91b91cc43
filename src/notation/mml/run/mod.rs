//! The interpreter: commands to events, within the bounds of `limits`.
//!
//! All events go into one list. A command is run at a position and gives its extent, and whatever
//! works on a finished phrase works on the end of that list. A fault costs only its own command.

mod arguments;
mod calls;
mod context;
mod controls;
mod effector;
mod expression;
mod fault;
mod functions;
mod item;
mod operators;
mod product;
mod ramp;
mod transform;
mod value;

use std::collections::HashMap;
use std::rc::Rc;

use self::arguments::Operand;
use self::context::{Config, Context};
use self::fault::{Outcome, fail};
pub(super) use self::item::WrittenNote;
use self::value::Value;
use super::event::{Event, Extent, Phrase};
use super::limits;
use super::syntax::{Attribute, Block, Command, CommandKind, Expression, Loop, Operator};
use crate::score::{Beats, Diagnostics, Span};

/// `size` is that of the text, in bytes.
pub(super) fn file(commands: &[Command], size: usize, diagnostics: &mut Diagnostics) -> Phrase {
    Interpreter::new(size, diagnostics).finish(commands).0
}

/// Like [`file()`], and tells how each note was read when it was first played.
pub(super) fn traced(commands: &[Command], size: usize) -> (Phrase, HashMap<Span, WrittenNote>) {
    let ignored = &mut Diagnostics::default();
    Interpreter { trace: Some(HashMap::new()), ..Interpreter::new(size, ignored) }.finish(commands)
}

type Variables = HashMap<Rc<str>, Value>;

struct Interpreter<'d> {
    events: Vec<Event>,
    globals: Variables,
    /// The parameters and loop variables of the function being run.
    locals: Option<Variables>,
    config: Config,
    /// How much time an endless repeat must fill.
    horizon: Beats,
    steps_left: usize,
    depth: usize,
    /// Functions and strings of MML being run.
    calls: usize,
    halt: Option<Halt>,
    has_rounded: bool,
    trace: Option<HashMap<Span, WrittenNote>>,
    diagnostics: &'d mut Diagnostics,
}

/// What a passed limit stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Halt {
    /// Every call under way, since a runaway recursion would meet the limit on each branch.
    Calls,
    File,
}

impl<'d> Interpreter<'d> {
    fn new(size: usize, diagnostics: &'d mut Diagnostics) -> Self {
        Self {
            events: Vec::new(),
            globals: Variables::new(),
            locals: None,
            config: Config::default(),
            horizon: Beats::whole(limits::ENDLESS),
            steps_left: limits::STEPS.saturating_add(size),
            depth: 0,
            calls: 0,
            halt: None,
            has_rounded: false,
            trace: None,
            diagnostics,
        }
    }

    fn finish(mut self, commands: &[Command]) -> (Phrase, HashMap<Span, WrittenNote>) {
        let extent = self.sequence(commands, &mut Context::default(), Beats::ZERO);
        let extent = self.cut_off(extent);
        (Phrase { events: self.events, extent }, self.trace.unwrap_or_default())
    }

    fn sequence(&mut self, commands: &[Command], context: &mut Context, at: Beats) -> Extent {
        let mut whole = Extent::default();
        for command in commands {
            let start = if at == Beats::ZERO {
                whole.length
            } else {
                self.add(at, whole.length, command.span)
            };
            let Some(extent) = self.attempt(command, context, start) else { break };
            whole = self.follow(whole, extent, command.span);
        }
        whole
    }

    fn together(&mut self, commands: &[Command], context: &mut Context, at: Beats) -> Extent {
        let extents = commands.iter().map_while(|command| self.attempt(command, context, at));
        extents.fold(Extent::default(), Extent::beside)
    }

    /// The extent of two phrases in a row, the second written at `span`.
    fn follow(&mut self, first: Extent, second: Extent, span: Span) -> Extent {
        if second.length == Beats::ZERO {
            return first;
        }
        if let Some(endless) = first.endless {
            let help = "give it a count such as `@8`, or put what follows beside it in `[ ]`";
            self.diagnostics.error(endless, "nothing can follow an endless repeat", help);
        }
        Extent { length: self.add(first.length, second.length, span), ..second }
    }

    /// Runs a command. One that fails leaves no events and takes no time. `None` says to stop.
    fn attempt(&mut self, command: &Command, context: &mut Context, at: Beats) -> Option<Extent> {
        if self.halt.is_some() {
            return None;
        }
        let first = self.events.len();
        let mut outcome = self.enter(command.span);
        let mut extent = Extent::default();
        if outcome.is_ok() {
            outcome = self.command(command, context, at).map(|found| extent = found);
            self.depth -= 1;
        }
        if self.accept(outcome).is_none() {
            self.events.truncate(first);
        }
        if self.calls == 0 {
            self.halt.take_if(|halt| *halt == Halt::Calls);
        }
        Some(extent)
    }

    fn command(&mut self, command: &Command, context: &mut Context, at: Beats) -> Outcome<Extent> {
        let span = command.span;
        match &command.kind {
            CommandKind::Item(item) => return self.item(item, span, context, at),
            CommandKind::If(branches) => return self.branch(branches, context, at),
            CommandKind::For(each) => return self.for_loop(each, span, context, at),
            CommandKind::Length(length) => context.length = *length,
            CommandKind::Assign(attribute, operator, value) => {
                self.assign(*attribute, *operator, value, context)?;
            }
            CommandKind::Define(name, value) => {
                let value = self.evaluate(value, context);
                self.define(name, value, span)?;
            }
            CommandKind::Function(function) => {
                let closure = self.closure(function, context);
                self.define(&function.name, closure, span)?;
            }
        }
        Ok(Extent::default())
    }

    fn branch(
        &mut self,
        branches: &[(Option<Expression>, Block)],
        context: &mut Context,
        at: Beats,
    ) -> Outcome<Extent> {
        for (condition, block) in branches {
            let holds = condition.as_ref().map(|condition| self.evaluate(condition, context));
            if holds.transpose()?.is_none_or(|value| value.is_true()) {
                return Ok(self.sequence(block, context, at));
            }
        }
        Ok(Extent::default())
    }

    fn for_loop(
        &mut self,
        each: &Loop,
        span: Span,
        context: &mut Context,
        at: Beats,
    ) -> Outcome<Extent> {
        check_name(&each.variable, span)?;
        let list = self.operand(&each.list, context)?;
        let mut whole = Extent::default();
        for element in self.elements(&list)? {
            let spent = self.spend(1, span);
            if self.accept(spent).is_none() {
                break;
            }
            let scope = self.locals.as_mut().unwrap_or(&mut self.globals);
            scope.insert(Rc::clone(&each.variable), element);
            let start = self.add(at, whole.length, span);
            let extent = self.sequence(&each.block, context, start);
            whole = self.follow(whole, extent, span);
        }
        Ok(whole)
    }

    fn assign(
        &mut self,
        attribute: Attribute,
        operator: Option<Operator>,
        value: &Expression,
        context: &mut Context,
    ) -> Outcome<()> {
        let Operand { mut value, span } = self.operand(value, context)?;
        if let Some(operator) = operator {
            value = self.operate(operator, &context.get(attribute), &value, span)?;
        }
        context.set(attribute, &Operand { value, span })
    }

    /// A name whose definition failed is kept, so that its uses add no errors of their own.
    fn define(&mut self, name: &Rc<str>, value: Outcome<Value>, span: Span) -> Outcome<()> {
        check_name(name, span)?;
        let value = self.accept(value).unwrap_or(Value::Failed);
        let local = self.locals.as_mut().filter(|locals| locals.contains_key(name));
        local.unwrap_or(&mut self.globals).insert(Rc::clone(name), value);
        Ok(())
    }
}

fn check_name(name: &str, span: Span) -> Outcome<()> {
    match Attribute::named(name) {
        None => Ok(()),
        Some(_) => fail(
            span,
            format!("expected a name for a variable, but `{name}` is an attribute"),
            format!("set the attribute with `{name}=`, or choose another name"),
        ),
    }
}
