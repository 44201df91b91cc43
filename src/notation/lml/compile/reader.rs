//! The commands carried out in the order of the text.

use num_traits::CheckedMul;

use super::meters::Meters;
use super::too_many_notes;
use super::tracks::Tracks;
use crate::notation::lml::pitch::Register;
use crate::notation::lml::{self, Command, Node, Options, Speed, Timing};
use crate::score::{
    Beats, Change, ChordSymbol, Diagnostic, Diagnostics, Fraction, Marker, Meter, Note, Score,
    Span, limits,
};
use crate::theory::{Key, Velocity};

const VELOCITY: i32 = 96;

/// What a `}` puts back as it was at the `{`.
#[derive(Clone, Copy, Debug)]
struct Scope {
    /// The note value of the time signature's lower number.
    unit: Beats,
    /// What `dt`, `ht` and `tt` have made of the unit.
    scale: Fraction,
    key: Key,
    track: u32,
    /// Where `|` goes.
    start: Beats,
    /// Where the latest `m` went.
    bar: Option<Beats>,
    /// Where a bare `m` goes.
    next_bar: Beats,
}

pub(super) struct Reader<'a> {
    /// Unsorted, and with track numbers in place of indices.
    pub score: Score,
    pub tracks: Tracks,
    pub meters: Meters,
    /// The note or rest that gives the piece its length.
    pub last_to_end: Span,
    scope: Scope,
    cursor: Beats,
    bar_length: Beats,
    register: Register,
    is_full: bool,
    diagnostics: &'a mut Diagnostics,
}

impl<'a> Reader<'a> {
    pub fn new(options: &Options, diagnostics: &'a mut Diagnostics) -> Self {
        let meter = Meter::default();
        Self {
            score: Score::default(),
            tracks: Tracks::default(),
            meters: Meters::default(),
            last_to_end: Span::default(),
            scope: Scope {
                unit: meter.units(1),
                scale: Fraction::from(1),
                key: Key::default(),
                track: 0,
                start: Beats::ZERO,
                bar: None,
                next_bar: Beats::ZERO,
            },
            cursor: Beats::ZERO,
            bar_length: meter.bar(),
            register: Register::new(options),
            is_full: false,
            diagnostics,
        }
    }

    /// A command that fails is left out. The parser has bounded the depth of the recursion.
    pub fn read(&mut self, nodes: &[Node]) {
        for node in nodes {
            if self.is_full {
                return;
            }
            let outcome = self.command(&node.command, node.span);
            self.diagnostics.accept(outcome);
        }
    }

    fn command(&mut self, command: &Command, span: Span) -> Result<(), Diagnostic> {
        let at = self.cursor;
        match *command {
            Command::Note(note) => self.note(note, span)?,
            Command::Rest(Timing { at: Some(_), .. }) => {}
            Command::Rest(timing) => _ = self.take_time(timing, span)?,
            Command::Speed(speed, times) => self.change_speed(speed, times, span)?,
            Command::Rewind => self.cursor = self.scope.start,
            Command::Block(ref nodes) => self.block(nodes),
            Command::Measure(number) => self.go_to_measure(number, span)?,
            Command::Key(key) => {
                self.scope.key = key;
                self.score.keys.push(Change { at, value: key });
            }
            Command::Meter(meter) => self.change_meter(meter),
            Command::Track(number) => {
                self.tracks.open(number, span)?;
                self.scope.track = number;
            }
            Command::Clef(clef) => {
                self.tracks.open(self.scope.track, span)?.push(Change { at, value: clef });
            }
            Command::Chord(ref name) => {
                self.score.chord_symbols.push(ChordSymbol { at, text: name.clone(), span });
            }
            Command::Text(ref text) => self.score.markers.push(Marker { at, text: text.clone() }),
        }
        Ok(())
    }

    fn note(&mut self, note: lml::Note, span: Span) -> Result<(), Diagnostic> {
        self.is_full = self.score.notes.len() >= limits::NOTES;
        if self.is_full {
            return Err(too_many_notes(span));
        }
        let pitch = self.register.follow(note, self.scope.key);
        let (start, duration) = self.take_time(note.timing, span)?;
        let pitch = pitch.ok_or_else(|| {
            let help = "give it an octave digit; without one it lies nearest to the note before";
            Diagnostic::error(span, "this note is outside MIDI's 128 keys", help)
        })?;
        self.tracks.open(self.scope.track, span)?;
        let (velocity, track) = (Velocity::clamped(VELOCITY), self.scope.track as usize);
        self.score.notes.push(Note::new(start, duration, pitch, velocity, track, span));
        Ok(())
    }

    /// The start and length of a note or rest, which moves the cursor unless it has an `@`.
    fn take_time(&mut self, timing: Timing, span: Span) -> Result<(Beats, Beats), Diagnostic> {
        let placed = timing.at.map(|at| Beats::whole(at.try_into().unwrap_or(i32::MAX)));
        let start = placed.unwrap_or(self.cursor);
        let factor = self.scope.scale.checked_mul(&timing.factor());
        let length = factor.and_then(|factor| self.scope.unit.checked_mul(factor));
        let length = length.ok_or_else(|| inexact(span))?;
        let end = start.checked_add(length).unwrap_or_else(|| {
            self.diagnostics.push(inexact(span));
            start + length
        });
        if end > self.score.length {
            self.score.length = within_limit(end, span)?;
            self.last_to_end = span;
        }
        if placed.is_none() {
            self.cursor = end;
        }
        Ok((start, length))
    }

    fn change_speed(&mut self, speed: Speed, times: u32, span: Span) -> Result<(), Diagnostic> {
        let longest = Fraction::from(limits::BEATS);
        let scale = speed.factor(times).and_then(|factor| self.scope.scale.checked_mul(&factor));
        let scale = scale.filter(|scale| (longest.recip()..=longest).contains(scale));
        self.scope.scale = scale.ok_or_else(|| {
            let message = format!("this scales lengths more than {} times over", limits::BEATS);
            Diagnostic::error(span, message, "these commands add up: end them with a block")
        })?;
        Ok(())
    }

    fn block(&mut self, nodes: &[Node]) {
        let (outer, bar_length) = (self.scope, self.bar_length);
        self.scope.start = self.cursor;
        self.read(nodes);
        if self.scope.key != outer.key {
            self.score.keys.push(Change { at: self.cursor, value: outer.key });
        }
        self.scope = outer;
        if self.bar_length != bar_length {
            self.resize_bar();
        }
    }

    fn go_to_measure(&mut self, number: Option<u32>, span: Span) -> Result<(), Diagnostic> {
        let bar = number.map_or(self.scope.next_bar, |number| self.bar_length.part(number, 1));
        let bar = within_limit(bar, span)?;
        let is_next = number.is_none() && self.scope.bar.is_some();
        self.meters.reach_bar_line(self.cursor, bar, is_next);
        (self.cursor, self.scope.bar) = (bar, Some(bar));
        self.resize_bar();
        Ok(())
    }

    fn change_meter(&mut self, meter: Meter) {
        (self.scope.unit, self.bar_length) = (meter.units(1), meter.bar());
        let is_on_bar_line = self.cursor == self.scope.bar.unwrap_or_default();
        self.meters.push(self.cursor, meter, is_on_bar_line);
        if is_on_bar_line {
            self.resize_bar();
        }
    }

    fn resize_bar(&mut self) {
        if let Some(bar) = self.scope.bar {
            self.scope.next_bar = bar + self.bar_length;
        }
    }
}

fn within_limit(at: Beats, span: Span) -> Result<Beats, Diagnostic> {
    if at.to_f64() <= limits::BEATS as f64 {
        return Ok(at);
    }
    let message = format!("this goes past the limit of {} quarter notes", limits::BEATS);
    Err(Diagnostic::error(span, message, "use a smaller number, or split the piece"))
}

fn inexact(span: Span) -> Diagnostic {
    let help = "use fewer different divisors, or start afresh with `m`";
    Diagnostic::error(span, "the lengths here make a fraction too fine to hold exactly", help)
}
