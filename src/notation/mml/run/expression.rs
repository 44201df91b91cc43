//! Expressions to values: names, lists, stored phrases and the text's own functions.

use std::rc::Rc;

use super::arguments::{Arguments, Operand};
use super::context::Context;
use super::fault::{Fault, Outcome, fail};
use super::value::{List, Value};
use super::{Interpreter, Variables};
use crate::notation::mml::event::{Event, Extent, Origin, Phrase};
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::{
    Argument, Attribute, Block, Command, Expression, Function, Operator, Term,
};
use crate::notation::mml::{length, names, parse};
use crate::notation::scan::quoted;
use crate::score::{Beats, Span};

/// Names that mean something to Pytakt or Python, and nothing here.
const UNSUPPORTED: &str = "Apply ApplyScale TimeDeform Randomize Modify Filter Reject Cond Quantize \
    MT Render Pitch Key Chord chroma octave context print ord bool str list tuple zip enumerate \
    map sysex meta textevent seqno cue devicename trackend chanprefix portno smpte random math";

impl Interpreter<'_> {
    pub(super) fn operand(
        &mut self,
        expression: &Expression,
        context: &Context,
    ) -> Outcome<Operand> {
        Ok(Operand { value: self.evaluate(expression, context)?, span: expression.span })
    }

    pub(super) fn evaluate(
        &mut self,
        expression: &Expression,
        context: &Context,
    ) -> Outcome<Value> {
        self.enter(expression.span)?;
        let first = self.events.len();
        let value = self.term(&expression.term, expression.span, context);
        // A phrase that failed half-made must not reach the piece.
        self.events.truncate(first);
        self.depth -= 1;
        value
    }

    fn term(&mut self, term: &Term, span: Span, context: &Context) -> Outcome<Value> {
        match term {
            Term::Invalid => Err(Fault::Known),
            Term::Number(number) => Ok(Value::Number(*number)),
            Term::Text(text) => Ok(Value::Text(Rc::clone(text))),
            Term::Name(name) => self.look_up(name, span, context),
            Term::List(elements) => self.list(elements.iter(), span, context).map(Value::List),
            Term::Tuple(elements) => self.list(elements.iter(), span, context).map(Value::Tuple),
            Term::Phrase(commands) => self.stored(commands, context),
            Term::Call(name, arguments) => self.call(name, arguments, span, context),
            Term::Index(list, indices) => self.indexed(list, indices, context),
            Term::Negative(operand) => self.negative(operand, context),
            Term::Not(operand) => {
                self.evaluate(operand, context).map(|value| Value::truth(!value.is_true()))
            }
            Term::Chain(first, rest) => self.chain(first, rest, span, context),
            Term::Choice(parts) => {
                let [chosen, condition, otherwise] = &**parts;
                let holds = self.evaluate(condition, context)?.is_true();
                self.evaluate(if holds { chosen } else { otherwise }, context)
            }
        }
    }

    fn variable(&self, name: &str) -> Option<&Value> {
        self.locals.as_ref().and_then(|locals| locals.get(name)).or_else(|| self.globals.get(name))
    }

    fn look_up(&self, name: &str, span: Span, context: &Context) -> Outcome<Value> {
        let value = self.variable(name).cloned().or_else(|| match name {
            "None" => Some(Value::None),
            "True" | "False" => Some(Value::truth(name == "True")),
            _ => (Attribute::named(name).map(|attribute| context.get(attribute)))
                .or_else(|| length::named(name).map(Number::ticks_of).map(Value::Number))
                .or_else(|| names::pitch_constant(name).map(Value::Pitch))
                .or_else(|| names::numbered(name).map(Value::whole)),
        });
        match value {
            Some(Value::Failed) => Err(Fault::Known),
            Some(value) => Ok(value),
            None => Err(unknown(name, span)),
        }
    }

    fn list<'e>(
        &mut self,
        elements: impl Iterator<Item = &'e Expression>,
        span: Span,
        context: &Context,
    ) -> Outcome<Rc<List>> {
        List::new(
            elements.map(|element| self.evaluate(element, context)).collect::<Outcome<_>>()?,
            span,
        )
    }

    fn negative(&mut self, operand: &Expression, context: &Context) -> Outcome<Value> {
        let operand = self.operand(operand, context)?;
        self.operate(
            Operator::Subtract,
            &Value::whole(0),
            &Value::Number(operand.number()?),
            operand.span,
        )
    }

    /// Runs commands to a finished phrase.
    pub(super) fn stored(&mut self, commands: &[Command], context: &Context) -> Outcome<Value> {
        let first = self.events.len();
        let extent = self.sequence(commands, &mut Context::clone(context), Beats::ZERO);
        if self.halt.is_some() {
            return Err(Fault::Known);
        }
        let tones = self.events_from(first).iter_mut().filter_map(Event::tone_mut);
        tones.for_each(|tone| tone.origin = Origin::Macro);
        Ok(self.take_phrase(first, extent))
    }

    /// Makes a value of the events from `first` on.
    pub(super) fn take_phrase(&mut self, first: usize, extent: Extent) -> Value {
        let events = self.events.drain(first.min(self.events.len())..).collect();
        Value::Phrase(Rc::new(Phrase { events, extent }))
    }

    /// Reads a string as MML.
    pub(super) fn parsed(&mut self, text: &Operand) -> Outcome<Block> {
        /// A command takes more memory than its text.
        const COST: usize = 4;
        self.spend(COST * text.value.size(), text.span)?;
        let (commands, diagnostics) = parse::embedded(text.text()?, text.span);
        for diagnostic in diagnostics.into_sorted() {
            self.accept::<()>(Err(Fault::New(Box::new(diagnostic))));
        }
        Ok(commands)
    }

    pub(super) fn closure(&mut self, function: &Rc<Function>, context: &Context) -> Outcome<Value> {
        let span = function.body.span;
        self.spend(function.parameters.len(), span)?;
        let defaults = function.parameters.iter().filter_map(|(_, default)| default.as_ref());
        Ok(Value::Function(Rc::clone(function), self.list(defaults, span, context)?))
    }

    fn call(
        &mut self,
        callee: &str,
        written: &[Argument],
        span: Span,
        context: &Context,
    ) -> Outcome<Value> {
        let mut arguments = self.arguments(callee, written, span, context)?;
        match self.variable(callee).cloned() {
            Some(Value::Function(function, defaults)) => {
                self.spend(function.parameters.len() * (1 + arguments.keywords.len()), span)?;
                let locals = bind(&function, &defaults, arguments)?;
                let outer = self.locals.replace(locals);
                self.calls += 1;
                let value = self.evaluate(&function.body, context);
                self.calls -= 1;
                self.locals = outer;
                value
            }
            Some(Value::Failed) => Err(Fault::Known),
            // A variable that is named like a built-in function does not hide it.
            variable => match self.built_in(&mut arguments, context)? {
                Some(value) => arguments.finish().map(|()| value),
                None if variable.is_none() => Err(unknown(callee, span)),
                None => {
                    let help = format!("write `$({callee})` for its value");
                    fail(span, format!("expected a function, but `{callee}` is a variable"), help)
                }
            },
        }
    }

    fn arguments<'a>(
        &mut self,
        callee: &'a str,
        written: &'a [Argument],
        span: Span,
        context: &Context,
    ) -> Outcome<Arguments<'a>> {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for Argument { keyword, value } in written {
            let value = self.operand(value, context)?;
            match keyword {
                Some(keyword) => keywords.push((&**keyword, value)),
                None => positional.push(value),
            }
        }
        Ok(Arguments { callee, span, positional: positional.into_iter(), keywords })
    }
}

fn bind(function: &Function, defaults: &List, mut arguments: Arguments<'_>) -> Outcome<Variables> {
    let mut defaults = defaults.elements.iter();
    let mut locals = Variables::new();
    for (name, default) in &function.parameters {
        let value = match default.as_ref().and_then(|_| defaults.next()) {
            Some(default) => {
                arguments.given(name).map_or_else(|| default.clone(), |given| given.value)
            }
            None => arguments.required(name)?.value,
        };
        locals.insert(Rc::clone(name), value);
    }
    arguments.finish().map(|()| locals)
}

fn unknown(name: &str, span: Span) -> Fault {
    let (module, shown) = (name.split('.').next().unwrap_or(name), quoted(name));
    if module == "gm" {
        let help = "the names are those of General MIDI, such as `gm.Flute`; a number from 1 to 128 also works";
        Fault::new(span, format!("expected an instrument, found {shown}"), help)
    } else if name.contains('.') || UNSUPPORTED.split_whitespace().any(|known| known == name) {
        let help = "noteroll runs no Python, and has only the calls and effectors on its MML page";
        Fault::new(span, format!("{shown} is not supported"), help)
    } else {
        Fault::new(
            span,
            format!("{shown} is not defined"),
            "check its spelling, or define it further up",
        )
    }
}
