//! A voice as written, with every pitch and length settled.

use std::rc::Rc;

use super::context::Context;
use super::decoration::Decorations;
use crate::notation::abc::field::midi::Loudness;
use crate::notation::abc::syntax::{BarLine, Passes, Place};
use crate::score::{Beats, ControlKind, Span};
use crate::theory::{Channel, Pitch};

#[derive(Clone, Debug)]
pub enum Step<'a> {
    Sound(Box<Sound<'a>>),
    Bar(BarLine),
    Ending(Passes, Span),
    Overlay,
    Control(Option<Channel>, ControlKind),
    /// A part's name, as written.
    Label(&'a str),
}

impl<'a> Step<'a> {
    pub fn sound(&self) -> Option<&Sound<'a>> {
        match self {
            Self::Sound(sound) => Some(sound),
            _ => None,
        }
    }

    pub fn sound_mut(&mut self) -> Option<&mut Sound<'a>> {
        match self {
            Self::Sound(sound) => Some(sound),
            _ => None,
        }
    }
}

/// A note, a chord or a rest.
#[derive(Clone, Debug)]
pub struct Sound<'a> {
    pub span: Span,
    pub length: Beats,
    /// None for a rest.
    pub tones: Vec<Tone>,
    /// The grace notes before it, with their written lengths.
    pub graces: Vec<(Tone, Beats)>,
    pub decorations: Decorations<'a>,
    pub syllables: Vec<Syllable>,
    /// How many `w:` lines stand under its line.
    pub verses: usize,
    pub loudness: Loudness,
    pub in_tuplet: bool,
    /// Whether a slur joins it to the next note.
    pub slurred: bool,
    /// The sign between it and the next sound, as in `Element::Broken`.
    pub broken: i32,
    pub context: Rc<Context>,
}

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub span: Span,
    pub pitch: Pitch,
    pub place: Place,
    pub has_accidental: bool,
    pub tied: bool,
    /// Counts the bar lines and keys before it. Accidentals carry between tones with one count.
    pub signs_since: usize,
}

#[derive(Clone, Debug)]
pub struct Syllable {
    /// Counted from 1.
    pub verse: usize,
    pub text: String,
    pub continues: bool,
}
