//! Values with their place in the text, read as the quantities that calls and attributes want.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::context::Context;
use super::fault::{Fault, Outcome, fail, within_piece};
use super::value::Value;
use crate::notation::mml::event::SpelledPitch;
use crate::notation::mml::names;
use crate::notation::mml::number::Number;
use crate::notation::mml::scale::Scale;
use crate::notation::mml::syntax::{Attribute, Text};
use crate::notation::scan::quoted;
use crate::score::{Beats, Span};
use crate::theory::{Key, Mode};

#[derive(Clone, Debug)]
pub(super) struct Operand {
    pub value: Value,
    pub span: Span,
}

impl Operand {
    pub fn expected(&self, what: &str, help: &str) -> Fault {
        Fault::new(self.span, format!("expected {what}, found {}", self.value.described()), help)
    }

    /// Another value at the same place.
    pub fn with(&self, value: &Value) -> Self {
        Self { value: value.clone(), span: self.span }
    }

    pub fn is_none(&self) -> bool {
        matches!(self.value, Value::None)
    }

    pub fn number(&self) -> Outcome<Number> {
        self.value
            .number()
            .ok_or_else(|| self.expected("a number", "write it without quotes: `90`"))
    }

    fn as_whole<T: TryFrom<i64>>(&self) -> Option<T> {
        self.value.number()?.whole()?.try_into().ok()
    }

    pub fn whole<T: TryFrom<i64>>(&self, what: &str) -> Outcome<T> {
        self.as_whole()
            .ok_or_else(|| self.expected(what, "write a whole number; `//` divides to one"))
    }

    pub fn within(&self, what: &str, range: RangeInclusive<u8>) -> Outcome<u8> {
        self.as_whole().filter(|number| range.contains(number)).ok_or_else(|| {
            let what = format!("{what} from {} to {}", range.start(), range.end());
            self.expected(&what, "write a whole number in that range")
        })
    }

    /// Ticks, which may be negative.
    pub fn time(&self) -> Outcome<Beats> {
        within_piece(self.number()?.to_beats(), self.span)
    }

    pub fn length(&self) -> Outcome<Beats> {
        Some(self.time()?).filter(|&length| length >= Beats::ZERO).ok_or_else(|| {
            self.expected("a length of 0 ticks or more", "a quarter note is `L4`, or 480 ticks")
        })
    }

    pub fn text(&self) -> Outcome<&Rc<Text>> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.expected("a string", "put it in quotes")),
        }
    }

    /// Those of a list or tuple, or the characters of a string.
    pub fn elements(&self) -> Outcome<Vec<Value>> {
        if let Value::Text(text) = &self.value {
            return Ok(text.content.chars().map(|next| Value::text(next.into())).collect());
        }
        let elements = self.value.elements().map(<[Value]>::to_vec);
        elements.ok_or_else(|| self.expected("a list", "write `[1, 2, 3]` or `range(3)`"))
    }

    pub fn pitch(&self) -> Outcome<SpelledPitch> {
        let pitch = match &self.value {
            Value::Pitch(pitch) => Some(*pitch),
            Value::Text(text) => names::pitch(&text.content),
            _ => Some(SpelledPitch { number: self.steps("a pitch", PITCH_HELP)?, is_flat: false }),
        };
        pitch.ok_or_else(|| self.expected("a pitch", PITCH_HELP))
    }

    /// Semitones, or steps of a scale.
    pub fn interval(&self) -> Outcome<i32> {
        const HELP: &str = "write semitones, or a name such as 'm3', 'M3', 'P5', 'A4' or '-P8'";
        match &self.value {
            Value::Text(text) => {
                names::interval(&text.content).ok_or_else(|| self.expected("an interval", HELP))
            }
            _ => self.steps("an interval", HELP),
        }
    }

    fn steps(&self, what: &str, help: &str) -> Outcome<i32> {
        if self.value.number().is_some_and(|number| number.to_f64().fract() != 0.0) {
            return fail(self.span, "fractional pitches are not supported", "use `$bend( )`");
        }
        self.as_whole().ok_or_else(|| self.expected(what, help))
    }

    /// A name, or a count of sharps in this mode.
    pub fn key(&self, mode: Mode) -> Outcome<Key> {
        let key = match &self.value {
            Value::Text(text) => names::key(&text.content),
            _ => self.as_whole().and_then(|sharps| names::key_with(sharps, mode)),
        };
        let help = "write sharps (flats are negative) from -7 to 7, or a name such as 'F# minor'";
        key.ok_or_else(|| self.expected("a key", help))
    }

    pub fn scale(&self) -> Outcome<Scale> {
        match self.value {
            Value::Scale(scale) => Ok(scale),
            _ => Err(self.expected("a scale", "write `Scale(A3, 'minor')`")),
        }
    }
}

const PITCH_HELP: &str = "write a MIDI number, `Fs4`, or a name such as 'Bb3'";

/// The arguments of one call. The callee takes them in the order of its parameters.
#[derive(Debug)]
pub(super) struct Arguments<'a> {
    pub callee: &'a str,
    pub span: Span,
    pub positional: std::vec::IntoIter<Operand>,
    pub keywords: Vec<(&'a str, Operand)>,
}

impl Arguments<'_> {
    pub fn keyword(&mut self, name: &str) -> Option<Operand> {
        let index = self.keywords.iter().position(|(keyword, _)| *keyword == name)?;
        Some(self.keywords.remove(index).1)
    }

    pub fn given(&mut self, name: &str) -> Option<Operand> {
        self.positional.next().or_else(|| self.keyword(name))
    }

    /// An argument that may be left out or be `None`.
    pub fn optional<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(&Operand) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        self.given(name).filter(|given| !given.is_none()).as_ref().map(read).transpose()
    }

    pub fn flag(&mut self, name: &str) -> Option<bool> {
        self.given(name).map(|given| given.value.is_true())
    }

    pub fn required(&mut self, name: &str) -> Outcome<Operand> {
        self.given(name).ok_or_else(|| {
            let message = format!("expected a value for `{name}` in the call of `{}`", self.callee);
            Fault::new(self.span, message, "add it between the parentheses")
        })
    }

    /// The context with the attributes that are given as keywords.
    pub fn overriding(&mut self, context: &Context) -> Outcome<Context> {
        let mut context = *context;
        for (keyword, value) in std::mem::take(&mut self.keywords) {
            match Attribute::named(keyword) {
                Some(attribute) => context.set(attribute, &value)?,
                None => self.keywords.push((keyword, value)),
            }
        }
        Ok(context)
    }

    pub fn ignore_the_rest(&mut self) {
        self.positional = Vec::new().into_iter();
        self.keywords.clear();
    }

    /// Fails if the callee has left any.
    pub fn finish(mut self) -> Outcome<()> {
        let callee = self.callee;
        if let Some(extra) = self.positional.next() {
            return fail(
                extra.span,
                format!("`{callee}` takes no more arguments"),
                "delete this one",
            );
        }
        self.keywords.first().map_or(Ok(()), |(keyword, value)| {
            let message =
                format!("{} is not supported by `{callee}`, or is given twice", quoted(keyword));
            fail(value.span, message, "check its spelling, or delete it")
        })
    }
}
