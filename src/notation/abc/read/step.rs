//! A voice as written, with every pitch and length settled.

use std::rc::Rc;

use smallvec::SmallVec;

use super::context::Context;
use super::decoration::Decorations;
use crate::notation::abc::field::midi::Loudness;
use crate::notation::abc::syntax::{BarLine, Passes, Place};
use crate::score::{Beats, ControlKind, Span};
use crate::theory::{Channel, Pitch};

#[derive(Clone, Debug)]
pub enum Step<'a> {
    Sound(Sound<'a>),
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
    pub tones: Tones,
    pub extras: Option<Box<Extras<'a>>>,
    pub loudness: Loudness,
    pub in_tuplet: bool,
    /// Whether a slur joins it to the next note.
    pub slurred: bool,
    /// The sign between it and the next sound, as in `Element::Broken`.
    pub broken: i8,
    pub context: Rc<Context>,
}

pub type Tones = SmallVec<[Tone; 1]>;

/// What most sounds do without.
#[derive(Clone, Debug, Default)]
pub struct Extras<'a> {
    /// The grace notes before it, with their written lengths.
    pub graces: Vec<(Tone, Beats)>,
    pub decorations: Decorations<'a>,
    pub syllables: Vec<Syllable>,
    /// How many `w:` lines stand under its line.
    pub verses: usize,
}

impl<'a> Sound<'a> {
    pub fn graces(&self) -> &[(Tone, Beats)] {
        self.extras.as_ref().map_or(&[], |extras| &extras.graces)
    }

    pub fn syllables(&self) -> &[Syllable] {
        self.extras.as_ref().map_or(&[], |extras| &extras.syllables)
    }

    pub fn decorations(&self) -> Decorations<'a> {
        self.extras.as_ref().map(|extras| extras.decorations).unwrap_or_default()
    }

    pub fn extras_mut(&mut self) -> &mut Extras<'a> {
        self.extras.get_or_insert_default()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tone {
    pub span: Span,
    pub pitch: Pitch,
    pub place: Place,
    pub has_accidental: bool,
    pub tied: bool,
    /// Counts the bar lines and keys before it. Accidentals carry between tones with one count.
    pub signs_since: u32,
}

#[derive(Clone, Debug)]
pub struct Syllable {
    /// Counted from 1.
    pub verse: usize,
    pub text: String,
    pub continues: bool,
}
