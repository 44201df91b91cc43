//! The attributes of a context as values.

use super::arguments::CallArguments;
use super::context::{FULL, NoteContext};
use super::event;
use super::failure::Fallible;
use super::operand::Operand;
use super::value::Value;
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::Attribute;
use crate::score::Beats;
use crate::theory::{Channel, Mode};

impl NoteContext {
    pub fn get(&self, attribute: Attribute) -> Value {
        let number = match attribute {
            Attribute::Length => Some(Number::ticks_of(self.length)),
            Attribute::Octave => Some(Number::of(self.octave)),
            Attribute::Key => Some(Number::of(self.key.sharps())),
            Attribute::Velocity => Number::from_f64(self.velocity),
            Attribute::Release => self.release.map(|release| Number::of(release.get().into())),
            Attribute::Track => Some(Number::of(self.track.into())),
            Attribute::Channel => Some(Number::of(self.channel.number().into())),
            Attribute::Delay => Some(Number::ticks_of(self.delay)),
            Attribute::RateAlone | Attribute::Rate => Some(self.rate),
            Attribute::Duration => Some(Number::ticks_of(self.sounding())),
            Attribute::Offset => Some(Number::ticks_of(self.offset)),
        };
        number.map_or(Value::None, Value::Number)
    }

    pub fn set(&mut self, attribute: Attribute, value: &Operand) -> Fallible<()> {
        match attribute {
            Attribute::Length => self.length = value.length()?,
            Attribute::Octave => self.octave = value.whole("an octave")?,
            Attribute::Key => self.key = value.key(Mode::Major)?,
            Attribute::Velocity => self.velocity = value.number()?.to_f64(),
            Attribute::Release if value.is_none() => self.release = None,
            Attribute::Release => self.release = Some(event::velocity(value.number()?.to_f64())),
            Attribute::Track => self.track = value.within("a track", 0..=u8::MAX)?,
            Attribute::Channel => {
                let channel = Channel::new(value.within("a channel", 1..=16)?);
                self.channel = channel.unwrap_or(self.channel);
            }
            Attribute::Delay => self.set_delay(value.time()?, value.span)?,
            Attribute::RateAlone => (self.rate, self.offset) = (value.number()?, Beats::ZERO),
            Attribute::Duration => {
                self.offset = value.time()?;
                self.rate = if self.offset < Beats::ZERO { FULL } else { Number::ZERO };
            }
            Attribute::Rate => self.rate = value.number()?,
            Attribute::Offset => self.offset = value.time()?,
        }
        Ok(())
    }

    /// A copy with the attributes that a call gives as keywords.
    pub fn overridden(mut self, arguments: &mut CallArguments<'_>) -> Fallible<Self> {
        for (keyword, value) in std::mem::take(&mut arguments.keywords) {
            match Attribute::named(keyword) {
                Some(attribute) => self.set(attribute, &value)?,
                None => arguments.keywords.push((keyword, value)),
            }
        }
        Ok(self)
    }
}
