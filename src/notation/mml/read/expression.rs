//! Expressions to values: names, lists, stored phrases and the text's own functions.

use std::rc::Rc;

use super::arguments::CallArguments;
use super::context::NoteContext;
use super::event::{PhraseEvent, ToneOrigin};
use super::failure::{Failure, Fallible, fail};
use super::interpreter::{Bindings, Interpreter};
use super::names;
use super::operand::Operand;
use super::value::{List, Value};
use crate::notation::mml::length;
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::{
    Argument, Attribute, Expr, Function, Operator, Statement, Term,
};
use crate::notation::scan::quoted;
use crate::score::{Beats, Span};

/// Names that mean something to Pytakt or Python, and nothing here.
const UNSUPPORTED: &str = "Randomize Modify Filter Reject Cond Quantize \
    MT Render Pitch Key Chord chroma octave context print ord bool str list tuple zip enumerate \
    map meta textevent seqno cue devicename trackend chanprefix portno smpte random math";

impl Interpreter {
    pub(super) fn operand(
        &mut self,
        expression: &Expr,
        context: &NoteContext,
    ) -> Fallible<Operand> {
        Ok(Operand { value: self.evaluate(expression, context)?, span: expression.span })
    }

    pub(super) fn evaluate(&mut self, expression: &Expr, context: &NoteContext) -> Fallible<Value> {
        self.enter(expression.span)?;
        let first = self.events.len();
        let value = self.term(&expression.term, expression.span, context);
        // A phrase that failed half-made must not reach the piece.
        self.events.truncate(first);
        self.depth -= 1;
        value
    }

    fn term(&mut self, term: &Term, span: Span, context: &NoteContext) -> Fallible<Value> {
        match term {
            Term::Invalid => Err(Failure::Known),
            Term::Number(number) => Ok(Value::Number(*number)),
            Term::Text(text) => Ok(Value::Text(Rc::clone(text))),
            Term::Name(name) => self.look_up(name, span, context),
            Term::List(elements) => self.list(elements.iter(), span, context).map(Value::List),
            Term::Tuple(elements) => self.list(elements.iter(), span, context).map(Value::Tuple),
            Term::Phrase(statements) => self.stored(statements, context),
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

    fn chain(
        &mut self,
        first: &Expr,
        rest: &[(Operator, Expr)],
        span: Span,
        context: &NoteContext,
    ) -> Fallible<Value> {
        let mut left = self.evaluate(first, context)?;
        for (operator, right) in rest {
            left = match *operator {
                Operator::Or if left.is_true() => return Ok(left),
                Operator::And if !left.is_true() => return Ok(left),
                Operator::Or | Operator::And => self.evaluate(right, context)?,
                Operator::Compare(comparison) => {
                    let right = self.evaluate(right, context)?;
                    if !self.holds(comparison, &left, &right, span)? {
                        return Ok(Value::truth(false));
                    }
                    right
                }
                operator => {
                    let right = self.evaluate(right, context)?;
                    self.operate(operator, &left, &right, span)?
                }
            };
        }
        let compares = matches!(rest.first(), Some((Operator::Compare(_), _)));
        Ok(if compares { Value::truth(true) } else { left })
    }

    fn indexed(&mut self, list: &Expr, indices: &[Expr], context: &NoteContext) -> Fallible<Value> {
        let mut list = self.operand(list, context)?;
        for index in indices {
            let index = self.operand(index, context)?;
            let position: i32 = index.whole("an index")?;
            let pick = |elements: &[Value]| {
                let from_end = || elements.len().checked_sub(position.unsigned_abs() as usize);
                elements.get(position.try_into().ok().or_else(from_end)?).cloned()
            };
            let element = match (&list.value, list.value.elements()) {
                (Value::Scale(scale), _) => Some(Value::Pitch(scale.pitch(position.into(), false))),
                (_, Some(elements)) => pick(elements),
                (_, None) => pick(&self.elements(&list)?),
            };
            let help = "the first element is 0 and the last -1";
            list.value = element.ok_or_else(|| index.expected("an index inside the list", help))?;
        }
        Ok(list.value)
    }

    fn variable(&self, name: &str) -> Option<&Value> {
        self.locals.as_ref().and_then(|locals| locals.get(name)).or_else(|| self.globals.get(name))
    }

    fn look_up(&self, name: &str, span: Span, context: &NoteContext) -> Fallible<Value> {
        let value = self.variable(name).cloned().or_else(|| match name {
            "None" => Some(Value::None),
            "True" | "False" => Some(Value::truth(name == "True")),
            _ => (Attribute::named(name).map(|attribute| context.get(attribute)))
                .or_else(|| length::named(name).map(Number::ticks_of).map(Value::Number))
                .or_else(|| names::pitch_constant(name).map(Value::Pitch))
                .or_else(|| names::numbered(name).map(Value::whole)),
        });
        match value {
            Some(Value::Failed) => Err(Failure::Known),
            Some(value) => Ok(value),
            None => Err(unknown(name, span)),
        }
    }

    fn list<'e>(
        &mut self,
        elements: impl Iterator<Item = &'e Expr>,
        span: Span,
        context: &NoteContext,
    ) -> Fallible<Rc<List>> {
        let values = elements.map(|element| self.evaluate(element, context));
        let values = values.collect::<Fallible<_>>()?;
        self.new_list(values, span)
    }

    fn negative(&mut self, operand: &Expr, context: &NoteContext) -> Fallible<Value> {
        let operand = self.operand(operand, context)?;
        self.operate(
            Operator::Subtract,
            &Value::whole(0),
            &Value::Number(operand.number()?),
            operand.span,
        )
    }

    /// Runs statements to a finished phrase.
    pub(super) fn stored(
        &mut self,
        statements: &[Statement],
        context: &NoteContext,
    ) -> Fallible<Value> {
        let first = self.events.len();
        let extent = self.sequence(statements, &mut NoteContext::clone(context), Beats::ZERO);
        if self.halt.is_some() {
            return Err(Failure::Known);
        }
        let tones = self.events_from(first).iter_mut().filter_map(PhraseEvent::tone_mut);
        tones.for_each(|tone| tone.origin = ToneOrigin::Macro);
        Ok(self.take_phrase(first, extent))
    }

    pub(super) fn closure(
        &mut self,
        function: &Rc<Function>,
        context: &NoteContext,
    ) -> Fallible<Value> {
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
        context: &NoteContext,
    ) -> Fallible<Value> {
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
            Some(Value::Failed) => Err(Failure::Known),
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
        context: &NoteContext,
    ) -> Fallible<CallArguments<'a>> {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for Argument { keyword, value } in written {
            let value = self.operand(value, context)?;
            match keyword {
                Some(keyword) => keywords.push((&**keyword, value)),
                None => positional.push(value),
            }
        }
        Ok(CallArguments { callee, span, positional: positional.into_iter(), keywords })
    }
}

fn bind(
    function: &Function,
    defaults: &List,
    mut arguments: CallArguments<'_>,
) -> Fallible<Bindings> {
    let mut defaults = defaults.elements.iter();
    let mut locals = Bindings::new();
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

fn unknown(name: &str, span: Span) -> Failure {
    let (module, shown) = (name.split('.').next().unwrap_or(name), quoted(name));
    if module == "gm" {
        let help = "the names are those of General MIDI, such as `gm.Flute`; a number from 1 to 128 also works";
        Failure::new(span, format!("expected an instrument, found {shown}"), help)
    } else if name.contains('.') || UNSUPPORTED.split_whitespace().any(|known| known == name) {
        let help = "noteroll runs no Python, and has only the calls and effectors on its MML page";
        Failure::new(span, format!("{shown} is not supported"), help)
    } else {
        Failure::new(
            span,
            format!("{shown} is not defined"),
            "check its spelling, or define it further up",
        )
    }
}
