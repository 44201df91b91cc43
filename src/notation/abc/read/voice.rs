//! One voice's music, read in written order.

use std::mem;
use std::rc::Rc;

use super::context::Context;
use super::decoration::{Decorations, Shorthands};
use super::dynamics;
use super::step::{Extras, Sound, Step, Tone, Tones};
use crate::notation::abc::syntax::{Element, Item, Note, Place};
use crate::score::{Beats, Diagnostic, Fraction, Meter, Span};

#[derive(Clone, Debug, Default)]
pub struct Voice<'a> {
    pub id: &'a str,
    pub name: Option<String>,
    pub steps: Vec<Step<'a>>,
    /// Each part's letter and the index of its first step.
    pub parts: Vec<(char, usize)>,
    pub context: Rc<Context>,
    /// Waiting for the next note.
    pub decorations: Decorations<'a>,
    graces: Vec<(Tone, Beats)>,
    broken_factor: Option<Fraction>,
    /// The factor, and how many more sounds take it.
    tuplet: Option<(Fraction, u32)>,
    open_slurs: u32,
    accidentals: Vec<(Place, f64)>,
    signs_since: u32,
    last_sound: Option<usize>,
    line: Line,
}

/// The latest line of music, which `w:` and `s:` refer to.
#[derive(Clone, Copy, Debug, Default)]
struct Line {
    first_step: usize,
    ended: bool,
    verses: usize,
}

impl<'a> Voice<'a> {
    pub fn context_mut(&mut self) -> &mut Context {
        Rc::make_mut(&mut self.context)
    }

    pub fn forget_accidentals(&mut self) {
        self.accidentals.clear();
        self.signs_since = self.signs_since.wrapping_add(1);
    }

    pub fn end_line(&mut self) {
        self.line.ended = true;
    }

    pub fn last_line(&mut self) -> &mut [Step<'a>] {
        self.end_line();
        self.steps.get_mut(self.line.first_step..).unwrap_or_default()
    }

    pub fn next_verse(&mut self) -> usize {
        self.line.verses += 1;
        self.line.verses
    }

    pub fn read(&mut self, item: &Item<'a>, shorthands: &Shorthands<'a>) -> Result<(), Diagnostic> {
        let span = item.span;
        match item.element {
            Element::Note(note) => self.notes(span, &[note], note.length)?,
            Element::Chord { ref notes, length } => {
                if let Some(first) = notes.first() {
                    self.notes(span, notes, first.length * length)?;
                }
            }
            Element::Rest(length) => self.notes(span, &[], length)?,
            Element::BarsOfRest(bars) => {
                let bar = self.context.meter.unwrap_or_default().bar();
                self.push_sound(span, Tones::new(), bar.part(bars, 1), false);
            }
            Element::Graces(ref notes) => {
                for note in notes {
                    let grace = (self.tone(note), self.context.unit() * note.length);
                    self.graces.push(grace);
                }
            }
            Element::Bar(bar_line) => {
                self.forget_accidentals();
                self.decorations.pass_bar_line();
                self.steps.push(Step::Bar(bar_line));
            }
            Element::Ending(passes) => self.steps.push(Step::Ending(passes, span)),
            Element::Overlay => {
                self.forget_accidentals();
                self.steps.push(Step::Overlay);
            }
            Element::Tie => {
                let tones = self.last_sound().into_iter().flat_map(|sound| &mut sound.tones);
                tones.for_each(|tone| tone.tied = true);
            }
            Element::SlurStart => self.open_slurs = self.open_slurs.saturating_add(1),
            Element::SlurEnd => {
                self.open_slurs = self.open_slurs.saturating_sub(1);
                let slurred = self.open_slurs > 0;
                self.last_sound().into_iter().for_each(|sound| sound.slurred = slurred);
            }
            Element::Broken(signs) => self.break_rhythm(span, signs)?,
            Element::Tuplet { notes, in_time_of, count } => {
                let time = in_time_of.unwrap_or_else(|| usual_time(notes, self.context.meter));
                let factor = Fraction::new(time.into(), notes.into());
                if self.tuplet.replace((factor, count.unwrap_or(notes))).is_some() {
                    return Err(Diagnostic::warning(
                        span,
                        "nested tuplets are not supported; the outer one ends here",
                        "finish the first tuplet, or give the notes their lengths, as in `A/3`",
                    ));
                }
            }
            Element::Quoted(text) => self.decorations.add_quoted(text, span),
            Element::Decoration(name) => self.decorations.add_named(name),
            Element::Shorthand(symbol) => shorthands.apply(symbol, span, &mut self.decorations),
            Element::Field(_) | Element::BodyStart | Element::LineEnd => {}
        }
        Ok(())
    }

    /// Settles what had to wait for the whole voice.
    pub fn finish(&mut self) {
        // A hairpin may close, and a pedal lift, after the last note.
        let last_marks = self.decorations;
        if last_marks.hairpin_end || last_marks.pedal_down.is_some() {
            let span = self.last_sound().map(|sound| sound.span).unwrap_or_default();
            self.push_sound(span, Tones::new(), Beats::ZERO, false);
        }
        dynamics::resolve(&mut self.steps);
    }

    fn last_sound(&mut self) -> Option<&mut Sound<'a>> {
        self.steps.get_mut(self.last_sound?)?.sound_mut()
    }

    fn notes(&mut self, span: Span, notes: &[Note], units: Fraction) -> Result<(), Diagnostic> {
        let tones = notes.iter().map(|note| self.tone(note)).collect();
        let tuplet = self.tuplet.take();
        self.tuplet = tuplet.filter(|&(_, left)| left > 1).map(|(factor, left)| (factor, left - 1));
        let factors = [Some(units), tuplet.map(|(factor, _)| factor), self.broken_factor.take()];
        let length = (factors.into_iter().flatten())
            .try_fold(self.context.unit(), Beats::checked_mul)
            .ok_or_else(|| too_fine(span))?;
        if length == Beats::ZERO {
            return Err(Diagnostic::warning(
                span,
                "a length of zero takes no time; this is skipped",
                "remove the `0`, or write a grace note, as in `{g}A`",
            ));
        }
        self.push_sound(span, tones, length, tuplet.is_some());
        Ok(())
    }

    fn push_sound(&mut self, span: Span, tones: Tones, length: Beats, in_tuplet: bool) {
        if self.line.ended {
            self.line = Line { first_step: self.steps.len(), ..Line::default() };
        }
        self.last_sound = Some(self.steps.len());
        let extras =
            (!self.graces.is_empty() || self.decorations != Decorations::default()).then(|| {
                Box::new(Extras {
                    graces: mem::take(&mut self.graces),
                    decorations: mem::take(&mut self.decorations),
                    ..Extras::default()
                })
            });
        let (slurred, context) = (self.open_slurs > 0, Rc::clone(&self.context));
        self.steps.push(Step::Sound(Sound {
            span,
            length,
            tones,
            extras,
            loudness: dynamics::FORTE,
            in_tuplet,
            slurred,
            broken: 0,
            context,
        }));
    }

    fn tone(&mut self, note: &Note) -> Tone {
        let carried = self
            .accidentals
            .iter()
            .rev()
            .find(|&&(from, _)| self.context.carry.reaches(from, note.place));
        let accidental = note.accidental.or(carried.map(|&(_, alteration)| alteration));
        if let Some(alteration) = note.accidental {
            self.accidentals.retain(|&(place, _)| place != note.place);
            self.accidentals.push((note.place, alteration));
        }
        Tone {
            span: note.span,
            pitch: self.context.pitch(note.place, accidental),
            place: note.place,
            has_accidental: note.accidental.is_some(),
            tied: note.tied,
            signs_since: self.signs_since,
        }
    }

    fn break_rhythm(&mut self, span: Span, signs: i32) -> Result<(), Diagnostic> {
        let short = Fraction::new(1, 1 << signs.unsigned_abs());
        let long = Fraction::from(2) - short;
        let (first, second) = if signs > 0 { (long, short) } else { (short, long) };
        let is_free = self.broken_factor.is_none();
        let sound = self.last_sound().filter(|_| is_free).ok_or_else(|| {
            Diagnostic::error(
                span,
                "expected a note before this broken rhythm",
                "`>` and `<` stand between two notes, as in `A>B`",
            )
        })?;
        sound.length = sound.length.checked_mul(first).ok_or_else(|| too_fine(span))?;
        sound.broken = signs as i8;
        self.broken_factor = Some(second);
        Ok(())
    }
}

/// The number of notes whose time a tuplet takes when it does not say.
fn usual_time(notes: u32, meter: Option<Meter>) -> u32 {
    match notes {
        2 | 4 | 8 => 3,
        5 | 7 | 9 if meter.is_some_and(Meter::is_compound) => 3,
        _ => 2,
    }
}

fn too_fine(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this length is too large or too fine to count", "use smaller numbers")
}
