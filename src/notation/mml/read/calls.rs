//! The built-in calls that make notes, labels and contexts.

use std::rc::Rc;

use super::arguments::CallArguments;
use super::context::NoteContext;
use super::event::{EventKind, Extent, Label, SpelledPitch, ToneOrigin};
use super::failure::{Fallible, fail};
use super::interpreter::Interpreter;
use super::names;
use super::operand::Operand;
use super::value::Value;
use crate::score::{Beats, Clef, Meter};
use crate::theory::Mode;

impl Interpreter {
    /// `None` if nothing built in has the callee's name.
    pub(super) fn built_in(
        &mut self,
        arguments: &mut CallArguments<'_>,
        context: &NoteContext,
    ) -> Fallible<Option<Value>> {
        if arguments.callee == "mml" {
            return self.embedded(arguments, context).map(Some);
        }
        // Any but `len` may look at all of its arguments.
        if arguments.callee != "len" {
            let keywords = arguments.keywords.iter().map(|(_, operand)| operand);
            let operands = arguments.positional.as_slice().iter().chain(keywords);
            let size = operands.map(|operand| operand.value.size()).fold(0, usize::saturating_add);
            self.spend(size, arguments.span)?;
        }
        if let Some(value) = self.function(arguments)? {
            return Ok(Some(value));
        }
        if let Some(effector) = self.effector(arguments)? {
            return Ok(Some(Value::Effector(Rc::new(effector))));
        }
        let context = context.overridden(arguments)?;
        match arguments.callee {
            "newcontext" => Ok(Some(Value::Context(Rc::new(context)))),
            "mmlconfig" => self.configure(arguments).map(|()| Some(Value::None)),
            _ => {
                let first = self.events.len();
                let length = self.events_of(arguments, context)?;
                Ok(length.map(|length| self.take_phrase(first, Extent::of(length))))
            }
        }
    }

    fn embedded(
        &mut self,
        arguments: &mut CallArguments<'_>,
        context: &NoteContext,
    ) -> Fallible<Value> {
        let statements = self.parsed(&arguments.required("text")?)?;
        self.calls += 1;
        let phrase = self.stored(&statements, context);
        self.calls -= 1;
        phrase
    }

    /// Emits the events of a call, and gives the time that it takes.
    fn events_of(
        &mut self,
        arguments: &mut CallArguments<'_>,
        context: NoteContext,
    ) -> Fallible<Option<Beats>> {
        let first = self.events.len();
        let kind = match arguments.callee {
            "note" => {
                let pitch = arguments.required("pitch")?.pitch()?;
                return self.note(pitch, arguments, context).map(Some);
            }
            "rest" => {
                return Ok(arguments.optional("L", Operand::length)?.or(Some(context.length)));
            }
            "timesig" => {
                let meter = meter(arguments)?;
                let clocks =
                    arguments.optional("cc", |cc| cc.within("MIDI clocks", 1..=u8::MAX))?;
                Some(EventKind::Meter(meter, clocks))
            }
            "sysex" => Some(EventKind::SystemExclusive(system_exclusive(arguments)?)),
            "keysig" => {
                let key = arguments.required("keydesc")?;
                let mode =
                    if arguments.flag("minor") == Some(true) { Mode::Minor } else { Mode::Major };
                Some(EventKind::Key(key.key(mode)?))
            }
            "xml" => engraving_hint(arguments),
            callee => {
                if let Some(label) = label(callee) {
                    Some(EventKind::Label(label, Rc::clone(arguments.required("text")?.text()?)))
                } else if let Some(number) = names::drum(callee) {
                    return self
                        .note(SpelledPitch { number, is_flat: false }, arguments, context)
                        .map(Some);
                } else if self.control(arguments, &context)? {
                    None
                } else {
                    return Ok(None);
                }
            }
        };
        if let Some(kind) = kind {
            self.emit(context.event(Beats::ZERO, arguments.span, kind))?;
        }
        match arguments.keyword("duration") {
            Some(word) if word.text().is_ok_and(|word| word.content == "auto") => {
                Ok(self.events_from(first).last().map(|last| last.at).or(Some(Beats::ZERO)))
            }
            Some(length) => length.length().map(Some),
            None => Ok(Some(Beats::ZERO)),
        }
    }

    fn note(
        &mut self,
        pitch: SpelledPitch,
        arguments: &mut CallArguments<'_>,
        mut context: NoteContext,
    ) -> Fallible<Beats> {
        context.length = arguments.optional("L", Operand::length)?.unwrap_or(context.length);
        let step = arguments.optional("step", Operand::length)?.unwrap_or(context.length);
        self.emit(context.note(Beats::ZERO, arguments.span, pitch, ToneOrigin::Call))?;
        Ok(step)
    }
}

fn label(callee: &str) -> Option<Label> {
    Some(match callee {
        "title" => Label::Title,
        "copyright" => Label::Copyright,
        "comment" => Label::Comment,
        "trackname" => Label::TrackName,
        "instname" => Label::Instrument,
        "lyric" => Label::Lyric,
        "marker" => Label::Marker,
        _ => return None,
    })
}

fn meter(arguments: &mut CallArguments<'_>) -> Fallible<Meter> {
    let numerator = arguments.required("num")?.within("a count of beats", 1..=u8::MAX)?;
    let lower = arguments.required("den")?;
    let denominator =
        lower.whole("a note value").ok().filter(|value: &u16| value.is_power_of_two());
    let meter = denominator.and_then(|denominator| Meter::new(numerator.into(), denominator));
    meter.ok_or_else(|| lower.expected("a note value such as 2, 4 or 8", "write `$timesig(6, 8)`"))
}

fn system_exclusive(arguments: &mut CallArguments<'_>) -> Fallible<Rc<[u8]>> {
    let (data, is_arbitrary) = (arguments.required("data")?, arguments.flag("arbitrary"));
    let byte = |value| data.with(value).within("a byte", 0..=u8::MAX);
    match &data.elements()?.iter().map(byte).collect::<Fallible<Vec<u8>>>()?[..] {
        [0xf0, rest @ ..] if is_arbitrary == Some(true) => Ok(rest.into()),
        whole @ [0xf0, body @ .., 0xf7] if body.is_ascii() => Ok(whole[1..].into()),
        _ => {
            let message = "expected 0xf0, then bytes up to 0x7f, then 0xf7";
            fail(data.span, message, "write `$sysex([0xf0, 0x7e, 0x7f, 9, 1, 0xf7])`")
        }
    }
}

/// Of the hints for an engraver, only a clef and a chord symbol have a place in the score.
fn engraving_hint(arguments: &mut CallArguments<'_>) -> Option<EventKind> {
    let line = arguments.keyword("line").and_then(|line| line.value.number()?.whole());
    let (kind, value) = (arguments.given("xtype"), arguments.given("value"));
    arguments.ignore_the_rest();
    let (kind, value) = (kind?, value?);
    let (kind, value) = (kind.text().ok()?, value.text().ok()?);
    Some(match (kind.content.as_str(), value.content.as_str(), line) {
        ("chord", ..) => EventKind::Label(Label::ChordSymbol, Rc::clone(value)),
        ("clef", "G", _) => EventKind::Clef(Clef::Treble),
        ("clef", "F", _) => EventKind::Clef(Clef::Bass),
        ("clef", "C", Some(4)) => EventKind::Clef(Clef::Tenor),
        ("clef", "C", _) => EventKind::Clef(Clef::Alto),
        ("clef", "percussion", _) => EventKind::Clef(Clef::Percussion),
        _ => return None,
    })
}
