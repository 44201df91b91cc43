//! One sounding spine: its settings, and the note that it holds.

use std::sync::Arc;

use crate::notation::ratioscore::read::interpretation::{Interpretation, WIDEST_BEND};
use crate::notation::ratioscore::read::pitch::{self, DEFAULT_REFERENCE, Marks, Tone};
use crate::notation::ratioscore::read::symbols::Expansion;
use crate::notation::ratioscore::syntax::Cell;
use crate::score::{
    Beats, Control, ControlKind, Diagnostic, Diagnostics, Expression, Note, Score, SlidePoint, Span,
};
use crate::theory::{Channel, Pitch, Program, Velocity};

const PAN_CONTROLLER: u8 = 10;
/// The player widens it to fit the spine's slides.
const DEFAULT_BEND_RANGE: u8 = 2;
/// A hit has no written length, but a note needs one.
const HIT_LENGTH: Beats = Beats::note_value(32);

/// A token of a `**ratio` spine.
pub(super) struct Token {
    tone: Tone,
    marks: Marks,
    /// Its label, for all the notes that it writes.
    expression: Arc<Expression>,
}

impl Token {
    pub fn read(cell: Cell<'_>, expansion: &Expansion<'_>) -> Result<Self, Diagnostic> {
        let (tone, marks) = pitch::token(cell, &expansion.text)?;
        let expression = Expression { label: Some(expansion.label()), ..Expression::default() };
        Ok(Self { tone, marks, expression: Arc::new(expression) })
    }
}

pub(super) struct Voice {
    track: usize,
    is_drum: bool,
    name: Option<String>,
    first_program: Option<Program>,
    opens_with_bend_range: bool,
    reference: Pitch,
    base_velocity: Velocity,
    accent_step: i32,
    /// Set if a `**vel` spine serves it: that spine's value, if it has one.
    spine_velocity: Option<Option<Velocity>>,
    bend_interval: Beats,
    held: Option<Held>,
    /// The token whose `H` has not met its `h`.
    slide: Option<Span>,
}

#[derive(Clone, Copy)]
struct Held {
    /// An index into the score's notes.
    index: usize,
    /// The reference at its attack. A later one does not retune it.
    reference: Pitch,
}

impl Voice {
    pub fn new(track: usize, is_drum: bool) -> Self {
        Self {
            track,
            is_drum,
            name: None,
            first_program: None,
            opens_with_bend_range: false,
            reference: DEFAULT_REFERENCE,
            base_velocity: Velocity::clamped(64),
            accent_step: 10,
            spine_velocity: None,
            bend_interval: Beats::whole(1).part(50, 1000),
            held: None,
            slide: None,
        }
    }

    pub fn is_drum(&self) -> bool {
        self.is_drum
    }

    pub fn set(&mut self, setting: Interpretation<'_>, at: Beats, score: &mut Score) {
        match setting {
            Interpretation::Reference(pitch) => self.reference = pitch,
            Interpretation::Velocity(velocity) => self.base_velocity = velocity,
            Interpretation::AccentStep(step) => self.accent_step = step,
            Interpretation::BendInterval(interval) => self.bend_interval = interval,
            Interpretation::Name(name) => _ = self.name.get_or_insert_with(|| name.to_owned()),
            Interpretation::Pan(value) => {
                self.send(ControlKind::Controller { number: PAN_CONTROLLER, value }, at, score);
            }
            Interpretation::Instrument(program) if !self.is_drum => {
                self.first_program.get_or_insert(program);
                self.send(ControlKind::Program(program), at, score);
            }
            Interpretation::BendRange(range) if !self.is_drum => {
                self.opens_with_bend_range |= at == Beats::ZERO;
                self.send(ControlKind::BendRange(range), at, score);
            }
            _ => {}
        }
    }

    /// Takes the values of the `**ref` and `**vel` spines that serve it, which overrule its own.
    pub fn follow(&mut self, reference: Option<Pitch>, velocity: Option<Option<Velocity>>) {
        self.reference = reference.unwrap_or(self.reference);
        self.spine_velocity = velocity;
    }

    pub fn hit(&self, key: Pitch, accent: i32, at: Beats, span: Span) -> Note {
        let note = Note::new(at, HIT_LENGTH, key, self.velocity(accent), self.track, span);
        Note { channel: Some(Channel::PERCUSSION), ..note }
    }

    /// Plays a `**ratio` cell. One that could not be read, or is out of range, counts as a rest
    /// or a plain tie, so that its neighbours keep their lengths.
    pub fn play(
        &mut self,
        token: Option<&Token>,
        cell: Cell<'_>,
        at: Beats,
        score: &mut Score,
    ) -> Result<(), Diagnostic> {
        let span = cell.span();
        let marks = token.map_or_else(|| Marks::of_broken(cell.rest()), |token| token.marks);
        let tied_to = self.held.filter(|_| marks.is_tied);
        let reference = tied_to.map_or(self.reference, |held| held.reference);
        let written = token.and_then(|token| token.tone.pitch(reference));
        let pitch = written.filter(|pitch| pitch.key().is_some());

        let bent = pitch.map_or(Ok(()), |pitch| self.bend_to(pitch, marks, at, span, score));
        if !marks.is_tied {
            self.release(at, score);
            if let (Some(pitch), Some(token)) = (pitch, token) {
                let velocity = self.velocity(marks.accent);
                let mut note = Note::new(at, Beats::ZERO, pitch, velocity, self.track, span);
                note.expression = Some(Arc::clone(&token.expression));
                self.held = Some(Held { index: score.notes.len(), reference });
                score.notes.push(note);
            }
        }
        if marks.starts_slide {
            self.slide = Some(span);
        } else if marks.ends_slide || self.held.is_none() {
            self.slide = None;
        }
        if written.is_some() && pitch.is_none() {
            let message = "this pitch lies outside MIDI's range, C-1 to G9";
            return Err(Diagnostic::error(span, message, "change it, or the reference pitch"));
        }
        bent
    }

    /// Ends the spine, and gives its name.
    pub fn finish(
        mut self,
        end: Beats,
        score: &mut Score,
        diagnostics: &mut Diagnostics,
    ) -> String {
        self.release(end, score);
        if let Some(span) = self.slide {
            diagnostics.warn(span, "this slide never ends", "mark its last pitch with `h`");
        }
        if !self.is_drum && !self.opens_with_bend_range {
            self.send(ControlKind::BendRange(DEFAULT_BEND_RANGE), Beats::ZERO, score);
        }
        let named = self.name.filter(|name| !name.is_empty());
        named.unwrap_or_else(|| match self.first_program {
            Some(program) => program.name().to_owned(),
            None if self.is_drum => "Drums".to_owned(),
            None => format!("Voice {}", self.track + 1),
        })
    }

    /// Takes the held note to a token's pitch: gradually in a slide, at once under a tie.
    fn bend_to(
        &self,
        pitch: Pitch,
        marks: Marks,
        at: Beats,
        span: Span,
        score: &mut Score,
    ) -> Result<(), Diagnostic> {
        let Some(note) = self.held_note(score) else { return Ok(()) };
        let gradual = self.slide.is_some();
        let (first, after) = (note.pitch, at - note.start);
        let reached = note.slide().last().map_or(first, |point| point.pitch);
        // A slide that starts under a tie needs a point to start from, even at the same pitch.
        if !(gradual || marks.is_tied && (pitch != reached || marks.starts_slide)) {
            return Ok(());
        }
        let expression = note.expression_mut();
        expression.slide.push(SlidePoint { after, pitch, gradual });
        if gradual {
            expression.bend_interval = Some(self.bend_interval);
        }
        if (pitch.midi() - first.midi().round()).abs() > f64::from(WIDEST_BEND) {
            let message =
                format!("a note bends at most {WIDEST_BEND} semitones, so it falls short");
            return Err(Diagnostic::warning(span, message, "strike it again on the way"));
        }
        Ok(())
    }

    fn release(&mut self, at: Beats, score: &mut Score) {
        if let Some(note) = self.held_note(score) {
            note.duration = at - note.start;
        }
        self.held = None;
    }

    fn held_note<'n>(&self, score: &'n mut Score) -> Option<&'n mut Note> {
        score.notes.get_mut(self.held?.index)
    }

    fn velocity(&self, accent: i32) -> Velocity {
        match self.spine_velocity {
            Some(value) => value.unwrap_or(self.base_velocity),
            None => self.base_velocity.louder_by(accent.saturating_mul(self.accent_step)),
        }
    }

    fn send(&self, kind: ControlKind, at: Beats, score: &mut Score) {
        let channel = self.is_drum.then_some(Channel::PERCUSSION);
        score.controls.push(Control { at, track: self.track, channel, kind });
    }
}
