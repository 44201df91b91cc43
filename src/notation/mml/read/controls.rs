//! The built-in calls that set the tempo, or send something to an instrument.

use super::arguments::CallArguments;
use super::context::NoteContext;
use super::event::{EventKind, Glide, PhraseEvent};
use super::failure::{Failure, Fallible, fail};
use super::interpreter::Interpreter;
use super::operand::Operand;
use super::ramp::{RampPoint, RampSteps};
use super::value::Value;
use crate::score::{Beats, ControlKind, Span, Tempo};
use crate::theory::{Pitch, Program};

/// The fine part of a controller below this number is so much higher.
const FINE: u8 = 32;
const DATA_ENTRY: u8 = 6;
/// The controllers that choose a parameter: its coarse part, then its fine part.
const REGISTERED: [u8; 2] = [101, 100];
const UNREGISTERED: [u8; 2] = [99, 98];
const FINE_TUNING: u8 = 1;
const COARSE_TUNING: u8 = 2;
// Pytakt numbers these as if they were controllers.
const BEND: u8 = 128;
const CHANNEL_PRESSURE: u8 = 130;
const PROGRAM: u8 = 131;
const TEMPO: u8 = 192;

/// The controller that a call sets, and its value if the call may or must leave that out.
fn controller(callee: &str) -> Option<(u8, Option<i32>)> {
    let (on, off) = (Some(127), Some(0));
    Some(match callee {
        "bank" => (0, None),
        "mod" => (1, None),
        "breath" => (2, None),
        "foot" => (4, None),
        "porta" => (5, None),
        "vol" => (7, None),
        "pan" => (10, None),
        "expr" => (11, None),
        "reverb" => (91, None),
        "ped" => (64, on),
        "pedoff" => (64, off),
        "portaon" => (65, on),
        "portaoff" => (65, off),
        "ped3" => (66, on),
        "ped3off" => (66, off),
        "ped2" => (67, on),
        "ped2off" => (67, off),
        "all_sound_off" => (120, off),
        "reset_all_ctrls" => (121, off),
        "all_notes_off" => (123, off),
        "bend" => (BEND, None),
        "cpr" => (CHANNEL_PRESSURE, None),
        "prog" => (PROGRAM, None),
        "tempo" => (TEMPO, None),
        _ => return None,
    })
}

/// Sends the messages of one call.
struct Sender<'s> {
    interpreter: &'s mut Interpreter,
    context: &'s NoteContext,
    span: Span,
    /// `None` unless the call says how to cut a ramp into steps.
    steps: Option<RampSteps>,
}

impl Interpreter {
    /// Whether the callee is one of these calls.
    pub(super) fn control(
        &mut self,
        arguments: &mut CallArguments<'_>,
        context: &NoteContext,
    ) -> Fallible<bool> {
        let span = arguments.span;
        let steps = ramp_steps(arguments)?;
        let mut sender = Sender { interpreter: self, context, span, steps };
        match arguments.callee {
            "ctrl" => {
                let number = arguments.required("ctrlnum")?;
                let is_known =
                    |&number: &u8| matches!(number, 0..=BEND | CHANNEL_PRESSURE | PROGRAM | TEMPO);
                let help =
                    "write 0 to 127 or a name such as `C_VOL`; key pressure is `$kpr(C4, 60)`";
                let known = number.whole("a controller").ok().filter(is_known);
                let number = known.ok_or_else(|| number.expected("a controller", help))?;
                sender.set(number, &arguments.required("value")?, arguments.flag("word"))?;
            }
            "kpr" => {
                let pitch = Pitch::from_midi(arguments.required("pitch")?.pitch()?.number.into());
                let amount = arguments.required("value")?;
                sender.stream(&amount, BYTE, |amount| {
                    [ControlKind::KeyPressure(pitch, amount as u8)]
                })?;
            }
            "rpc" => {
                let (number, data) = (arguments.required("rpc_num")?, arguments.required("data")?);
                let choosers =
                    if arguments.flag("nrpc") == Some(true) { UNREGISTERED } else { REGISTERED };
                let parts = match pair(&number)? {
                    Some(parts) => parts,
                    None => split(number.whole::<u16>("a parameter number")?.into()),
                };
                sender.send_both(choosers, parts)?;
                sender.set(DATA_ENTRY, &data, arguments.flag("word"))?;
            }
            "bender_range" => {
                let range = arguments.required("semitones")?.within("semitones", 0..=127)?;
                sender.send(Beats::ZERO, ControlKind::BendRange(range))?;
            }
            "fine_tune" => {
                let cents = match arguments.keyword("freq") {
                    Some(hertz) => 1200.0 * (hertz.number()?.to_f64() / 440.0).log2(),
                    None => arguments.required("cents")?.number()?.to_f64(),
                };
                sender.tune(FINE_TUNING, cents * 8192.0 / 100.0)?;
            }
            "coarse_tune" => {
                let semitones: i32 = arguments.required("semitones")?.whole("semitones")?;
                sender.tune(COARSE_TUNING, f64::from(semitones) * 128.0)?;
            }
            callee => {
                let Some((number, default)) = controller(callee) else { return Ok(false) };
                let value = match default.map(Value::whole) {
                    Some(value) => arguments.given("value").unwrap_or(Operand { value, span }),
                    None => arguments.required("value")?,
                };
                sender.set(number, &value, arguments.flag("word"))?;
            }
        }
        Ok(true)
    }
}

fn ramp_steps(arguments: &mut CallArguments<'_>) -> Fallible<Option<RampSteps>> {
    let mut steps: Option<RampSteps> = None;
    if let Some(given) = arguments.keyword("tstep") {
        let interval = Some(given.length()?).filter(|&interval| interval > Beats::ZERO);
        steps.get_or_insert_default().interval =
            interval.ok_or_else(|| given.expected("ticks above 0", "write `tstep=L16`"))?;
    }
    if let Some(given) = arguments.keyword("ystep") {
        steps.get_or_insert_default().least_change = given.number()?.to_f64();
    }
    Ok(steps)
}

/// The least and the greatest value of a message.
type Bounds = (i32, i32);
const BYTE: Bounds = (0, 127);
const WORD: Bounds = (0, 16_383);
const SIGNED_WORD: Bounds = (-8192, 8191);

impl Sender<'_> {
    fn send(&mut self, at: Beats, kind: ControlKind) -> Fallible<()> {
        self.interpreter.emit(self.context.event(at, self.span, EventKind::Control(kind)))
    }

    fn set(&mut self, number: u8, given: &Operand, is_word: Option<bool>) -> Fallible<()> {
        match number {
            TEMPO => self.tempo(given),
            PROGRAM => {
                let program = Program::new(given.within("a program", 1..=128)? - 1);
                self.send(Beats::ZERO, ControlKind::Program(program.unwrap_or_default()))
            }
            BEND => self.stream(given, SIGNED_WORD, |amount| [ControlKind::Bend(amount as i16)]),
            CHANNEL_PRESSURE => {
                self.stream(given, BYTE, |amount| [ControlKind::ChannelPressure(amount as u8)])
            }
            _ => match (pair(given)?, is_word) {
                (None, None | Some(false)) => self.stream(given, BYTE, |value| {
                    [ControlKind::Controller { number, value: value as u8 }]
                }),
                _ if number >= FINE => fail(
                    given.span,
                    format!("expected one value, as controller {number} has no fine part"),
                    "write a number from 0 to 127",
                ),
                (Some(parts), _) => self.send_both([number, number + FINE], parts),
                (None, _) => {
                    self.stream(given, WORD, |value| both([number, number + FINE], split(value)))
                }
            },
        }
    }

    fn send_both(&mut self, numbers: [u8; 2], values: [u8; 2]) -> Fallible<()> {
        both(numbers, values).into_iter().try_for_each(|kind| self.send(Beats::ZERO, kind))
    }

    /// Sets a registered parameter to so much above the middle of its range.
    fn tune(&mut self, parameter: u8, amount: f64) -> Fallible<()> {
        let amount = self.bounded(amount, SIGNED_WORD, self.span);
        self.send_both(REGISTERED, [0, parameter])?;
        self.send_both([DATA_ENTRY, DATA_ENTRY + FINE], split(amount - SIGNED_WORD.0))
    }

    fn bounded(&mut self, value: f64, (least, greatest): Bounds, span: Span) -> i32 {
        let nearest = (value + 0.5).floor() as i32;
        if !(least..=greatest).contains(&nearest) {
            let message = format!("this goes beyond MIDI's range, {least} to {greatest}");
            self.interpreter.diagnostics.warn(span, message, "the nearest value is sent");
        }
        nearest.clamp(least, greatest)
    }

    /// Sends a value, or the changes along a ramp.
    fn stream<const N: usize>(
        &mut self,
        given: &Operand,
        bounds: Bounds,
        messages: impl Fn(i32) -> [ControlKind; N],
    ) -> Fallible<()> {
        for (point, next) in given.ramp(&mut self.interpreter.diagnostics)?.stretches() {
            let mut sent = self.bounded(point.value, bounds, given.span);
            messages(sent).into_iter().try_for_each(|kind| self.send(point.at, kind))?;
            let Some(next) = next else { continue };
            for (at, value) in self.between(point, next)? {
                let value = ((value + 0.5).floor() as i32).clamp(bounds.0, bounds.1);
                if std::mem::replace(&mut sent, value) != value {
                    messages(value).into_iter().try_for_each(|kind| self.send(at, kind))?;
                }
            }
        }
        Ok(())
    }

    /// The times and values of the steps between two points.
    fn between(&mut self, from: RampPoint, to: RampPoint) -> Fallible<Vec<(Beats, f64)>> {
        let steps = self.steps.unwrap_or_default();
        self.interpreter.spend(steps.count(to.at - from.at) as usize, self.span)?;
        Ok(steps.between(from, to).collect())
    }

    fn tempo(&mut self, given: &Operand) -> Fallible<()> {
        let tempo = |value| {
            let (message, help) =
                ("expected a tempo from 1 to 60000", "count quarter notes a minute");
            Tempo::new(value).ok_or_else(|| Failure::new(given.span, message, help))
        };
        for (point, next) in given.ramp(&mut self.interpreter.diagnostics)?.stretches() {
            if let (Some(next), Some(_)) = (next, self.steps) {
                for (at, value) in
                    [(point.at, point.value)].into_iter().chain(self.between(point, next)?)
                {
                    let kind = EventKind::Tempo(Glide { from: tempo(value)?, to: tempo(value)? });
                    self.interpreter.emit(self.context.event(at, self.span, kind))?;
                }
                continue;
            }
            let next = next.unwrap_or(point);
            let kind =
                EventKind::Tempo(Glide { from: tempo(point.value)?, to: tempo(next.value)? });
            let (length, event) =
                (next.at - point.at, self.context.event(point.at, self.span, kind));
            self.interpreter.emit(PhraseEvent { length, sounding: length, ..event })?;
        }
        Ok(())
    }
}

fn both([coarse, fine]: [u8; 2], [high, low]: [u8; 2]) -> [ControlKind; 2] {
    [(coarse, high), (fine, low)].map(|(number, value)| ControlKind::Controller { number, value })
}

/// The two halves of fourteen bits.
fn split(word: i32) -> [u8; 2] {
    [word >> 7, word].map(|half| (half & 127) as u8)
}

/// The two halves, if they are given as a tuple.
fn pair(given: &Operand) -> Fallible<Option<[u8; 2]>> {
    let half = |value| given.with(value).within("each half", 0..=127);
    match (&given.value, given.value.elements()) {
        (Value::Tuple(_), Some([high, low])) => Ok(Some([half(high)?, half(low)?])),
        _ => Ok(None),
    }
}
