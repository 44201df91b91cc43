//! An item: its signs change a copy of the context, its body is run, and its effectors follow.

use std::rc::Rc;

use super::Interpreter;
use super::context::Context;
use super::effector::Effector;
use super::fault::{Outcome, fail, within_piece};
use super::value::Value;
use crate::notation::mml::event::{Event, Extent, Origin, Phrase};
use crate::notation::mml::length::{self, LengthSum};
use crate::notation::mml::names;
use crate::notation::mml::syntax::{Body, Expression, Item, Sign, Suffix};
use crate::score::{Beats, Span};
use crate::theory::{Key, Spelling};

/// A note's text, and what it meant where it stood.
#[derive(Debug)]
pub(in crate::notation::mml) struct WrittenNote {
    pub item: Item,
    pub spelling: Spelling,
    pub key: Key,
    pub numbers_are_octaves: bool,
}

/// What the signs of an item have come to.
struct Signs {
    context: Context,
    lengths: LengthSum,
    accidental: Option<i32>,
    /// Of the phrases in `( )`.
    extent: Extent,
}

impl Interpreter<'_> {
    pub(super) fn item(
        &mut self,
        item: &Item,
        span: Span,
        outer: &Context,
        at: Beats,
    ) -> Outcome<Extent> {
        self.spend(item.suffixes.len(), span)?;
        // Effectors count time from the start of their phrase, so it is made at 0 and then moved.
        let is_reworked = item
            .suffixes
            .iter()
            .any(|suffix| matches!(suffix.sign, Sign::Repeat(_) | Sign::Effector(_)));
        let (first, start) = (self.events.len(), if is_reworked { Beats::ZERO } else { at });

        let outer = match &item.body {
            Body::Within(name, _) => {
                // Without its context the part still plays.
                let stored = self.stored_context(name, outer);
                self.accept(stored).unwrap_or(*outer)
            }
            _ => *outer,
        };
        let mut signs = Signs {
            context: outer,
            lengths: LengthSum::new(outer.length),
            accidental: None,
            extent: Extent::default(),
        };
        signs.context.octave = outer.octave.saturating_add(item.octaves);
        for suffix in &item.suffixes {
            let outcome = self.sign(suffix, &mut signs, start);
            self.accept(outcome);
        }
        signs.context.length = within_piece(signs.lengths.total(signs.context.length), span)?;

        let mut extent = self.body(item, span, &mut signs, start)?.beside(signs.extent);
        for suffix in &item.suffixes {
            extent = self.rework(suffix, first, extent, &signs.context)?;
        }
        if is_reworked {
            self.delay(first, at);
        }
        if item.suffixes.iter().any(|suffix| matches!(suffix.sign, Sign::Overlap)) {
            extent = Extent { length: Beats::ZERO, ..self.cut_off(extent) };
        }
        Ok(extent)
    }

    fn sign(&mut self, suffix: &Suffix, signs: &mut Signs, at: Beats) -> Outcome<()> {
        let (context, span, config) = (&mut signs.context, suffix.span, &self.config);
        match suffix.sign {
            Sign::Octave(by) => context.octave = context.octave.saturating_add(by),
            Sign::Number(octave) if config.numbers_are_octaves => {
                context.octave = octave.try_into().unwrap_or(i32::MAX);
            }
            Sign::Number(0) => {
                return fail(span, "expected a note value above 0", "`c8` is an eighth");
            }
            Sign::Number(value) => context.length = length::note_value(value),
            Sign::Accidental(by) => {
                signs.accidental = Some(signs.accidental.unwrap_or(0).saturating_add(by));
            }
            Sign::Length(sign) => {
                let length = signs.lengths.apply(sign, context.length);
                context.length = length.ok_or_else(|| self.too_fine(span))?;
            }
            Sign::Accent(by) => context.velocity += f64::from(by) * config.accent,
            Sign::Staccato => context.shorten(config.staccato),
            Sign::Shift(by) => context.shift(config.shift * i64::from(by).into(), span)?,
            Sign::Commands(ref commands) => {
                signs.extent = signs.extent.beside(self.together(commands, context, at));
            }
            Sign::Repeat(_) | Sign::Effector(_) | Sign::Overlap => {}
        }
        Ok(())
    }

    /// What a group assigns stays in the item's context, where its effectors see it.
    fn body(&mut self, item: &Item, span: Span, signs: &mut Signs, at: Beats) -> Outcome<Extent> {
        let context = &mut signs.context;
        match &item.body {
            Body::Note { .. } | Body::Rest => self.note_or_rest(item, span, signs, at),
            Body::Sequence(commands) | Body::Within(_, commands) => {
                Ok(self.sequence(commands, context, at))
            }
            Body::Together(commands) => Ok(self.together(commands, context, at)),
            Body::Value(expression) => {
                let value = self.evaluate(expression, context)?;
                self.play(&value, expression.span, at)
            }
        }
    }

    fn note_or_rest(
        &mut self,
        item: &Item,
        span: Span,
        signs: &Signs,
        at: Beats,
    ) -> Outcome<Extent> {
        let context = &signs.context;
        let extent = Extent::of(context.length);
        let Body::Note { letter, flats, .. } = item.body else { return Ok(extent) };
        let alteration = match (signs.accidental, flats) {
            (None, 0) => context.key.alteration(letter),
            (accidental, _) => accidental.unwrap_or(0).saturating_sub(flats),
        };
        if !(-2..=2).contains(&alteration) {
            self.diagnostics.error(
                span,
                "expected at most two sharps or flats",
                "use the next letter",
            );
            return Ok(extent);
        }
        if let Some(trace) = &mut self.trace {
            trace.entry(span).or_insert_with(|| WrittenNote {
                item: item.clone(),
                spelling: Spelling { letter, alteration, octave: context.octave },
                key: context.key,
                numbers_are_octaves: self.config.numbers_are_octaves,
            });
        }
        let pitch = names::spelled(letter, alteration, context.octave);
        self.emit(context.note(at, span, pitch, Origin::Written))?;
        Ok(extent)
    }

    fn stored_context(&mut self, name: &Expression, context: &Context) -> Outcome<Context> {
        let stored = self.operand(name, context)?;
        match &stored.value {
            Value::Context(context) => Ok(**context),
            _ => Err(stored.expected("a context", "make one with `$part = $newcontext(tk=2)`")),
        }
    }

    fn play(&mut self, value: &Value, span: Span, at: Beats) -> Outcome<Extent> {
        let help = match value {
            Value::None => return Ok(Extent::default()),
            Value::Phrase(phrase) => return self.append(phrase, span, at),
            Value::Effector(_) => "put an effector after its phrase: `{cde}|Transpose(2)`",
            _ => "store music as `$m=${cde}`, or play a number with `$note(60)`",
        };
        fail(span, format!("expected a phrase, found {}", value.described()), help)
    }

    pub(super) fn append(&mut self, phrase: &Phrase, span: Span, at: Beats) -> Outcome<Extent> {
        self.make_room(phrase.events.len(), span)?;
        let moved = phrase.events.iter().map(|event| Event { at: event.at + at, ..event.clone() });
        self.events.extend(moved);
        Ok(phrase.extent)
    }

    /// Applies an `@` or a `|` to the events from `first` on. A faulty effector is passed over.
    fn rework(
        &mut self,
        suffix: &Suffix,
        first: usize,
        extent: Extent,
        context: &Context,
    ) -> Outcome<Extent> {
        let effector = match &suffix.sign {
            Sign::Repeat(count) => return self.repeat(first, extent, *count, suffix.span),
            Sign::Effector(call) => self.effector_of(call, context),
            _ => return Ok(extent),
        };
        self.accept(effector).map_or(Ok(extent), |effector| {
            self.apply(&effector, first, extent, context, suffix.span)
        })
    }

    fn effector_of(&mut self, call: &Expression, context: &Context) -> Outcome<Rc<Effector>> {
        let result = self.operand(call, context)?;
        match &result.value {
            Value::Effector(effector) => Ok(Rc::clone(effector)),
            _ => Err(result.expected("an effector", "write one as `|Transpose(2)`")),
        }
    }
}
