//! The attributes that notes inherit from the text around them.

use super::arguments::Operand;
use super::fault::{Outcome, fail};
use super::value::Value;
use crate::notation::mml::event::{self, Event, EventKind, Origin, SpelledPitch, Tone};
use crate::notation::mml::number::Number;
use crate::notation::mml::syntax::Attribute;
use crate::score::{Beats, Fraction, Span};
use crate::theory::{Channel, Key, Mode, Velocity};

/// A `durate` that sounds the whole written length.
const FULL: Number = Number::of(100);

#[derive(Clone, Copy, Debug)]
pub(super) struct Context {
    pub length: Beats,
    pub octave: i32,
    pub key: Key,
    pub velocity: f64,
    release: Option<Velocity>,
    track: u8,
    channel: Channel,
    delay: Beats,
    /// The percentage of the written length that sounds.
    rate: Number,
    /// Added to the sounding length.
    offset: Beats,
}

impl Default for Context {
    fn default() -> Self {
        Self {
            length: Beats::whole(1),
            octave: 4,
            key: Key::default(),
            velocity: 80.0,
            release: None,
            track: 1,
            channel: Channel::all().next().unwrap_or(Channel::PERCUSSION),
            delay: Beats::ZERO,
            rate: FULL,
            offset: Beats::ZERO,
        }
    }
}

impl Context {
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

    pub fn set(&mut self, attribute: Attribute, value: &Operand) -> Outcome<()> {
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

    fn set_delay(&mut self, delay: Beats, span: Span) -> Outcome<()> {
        if !(Beats::whole(-4)..=Beats::whole(4)).contains(&delay) {
            let message = "expected a time shift from -1920 to 1920 ticks";
            return fail(span, message, "to move a note further, put a rest before it");
        }
        self.delay = delay;
        Ok(())
    }

    pub fn shift(&mut self, by: Beats, span: Span) -> Outcome<()> {
        self.set_delay(self.delay + by, span)
    }

    pub fn shorten(&mut self, factor: Number) {
        (self.rate, self.offset) = (self.rate.times(factor).unwrap_or(self.rate), Beats::ZERO);
    }

    fn sounding(&self) -> Beats {
        if self.offset == Beats::ZERO && self.rate.whole() == FULL.whole() {
            return self.length;
        }
        let part = self.length * self.rate.to_fraction() * Fraction::new_raw(1, 100);
        (self.offset + part).max(Beats::ZERO)
    }

    /// An event that takes no time.
    pub fn event(&self, at: Beats, span: Span, kind: EventKind) -> Event {
        let Self { delay, track, channel, .. } = *self;
        Event { at, length: Beats::ZERO, delay, sounding: Beats::ZERO, track, channel, span, kind }
    }

    pub fn note(&self, at: Beats, span: Span, pitch: SpelledPitch, origin: Origin) -> Event {
        let Self { velocity, release, length, .. } = *self;
        let tone = Tone { pitch, velocity, release, starts_tie: false, ends_tie: false, origin };
        Event { length, sounding: self.sounding(), ..self.event(at, span, EventKind::Note(tone)) }
    }

    /// The context in which a pattern stands in for a note.
    pub fn for_pattern(&self, note: &Event, tone: &Tone) -> Self {
        let ratio = note.sounding.checked_div(note.length).map(Number::from_fraction);
        Self {
            length: note.length,
            octave: Self::default().octave,
            key: self.key,
            velocity: tone.velocity,
            release: tone.release,
            track: note.track,
            channel: note.channel,
            delay: note.delay,
            rate: ratio.and_then(|ratio| ratio.times(FULL)).unwrap_or(FULL),
            offset: Beats::ZERO,
        }
    }
}

/// What `mmlconfig` sets: the meaning of some signs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Config {
    pub accent: f64,
    pub shift: Beats,
    pub staccato: Number,
    /// Whether a number after a note is its octave, rather than its note value.
    pub numbers_are_octaves: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            accent: 10.0,
            shift: Number::of(30).to_beats(),
            staccato: Number::Exact(Fraction::new(1, 2)),
            numbers_are_octaves: true,
        }
    }
}
