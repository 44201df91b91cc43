//! The syntax tree.

use crate::score::{Clef, Diagnostic, Fraction, Meter, Span};
use crate::theory::{Key, Letter};

/// A whole text, as far as it could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    pub(super) frontmatter: Vec<Field>,
    pub(super) nodes: Vec<Node>,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Tree {
    /// The `# key: value` lines that open the text, as written.
    pub fn frontmatter(&self) -> &[Field] {
        &self.frontmatter
    }

    /// The commands outside any block.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Faults of syntax. A score compiled from this tree has them too.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// A line of frontmatter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// What stands before the colon.
    pub key: String,
    /// The rest of the line, trimmed.
    pub value: String,
    /// Where the value stands.
    pub span: Span,
}

/// A command and its place in the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The text that wrote it.
    pub span: Span,
    /// What it says.
    pub command: Command,
}

/// One thing that a text says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// `c+5*2`
    Note(Note),
    /// `r2`
    Rest(Timing),
    /// `dt2`: a change of speed, and how many times it applies.
    Speed(Speed, u32),
    /// `|`
    Rewind,
    /// `{ }`
    Block(Vec<Node>),
    /// `m`, or `m3` with its number.
    Measure(Option<u32>),
    /// `ks2`
    Key(Key),
    /// `ts3/4`
    Meter(Meter),
    /// `t1`
    Track(u32),
    /// `/f`
    Clef(Clef),
    /// `$Gm`, without the `$`.
    Chord(String),
    /// A string, with its escapes resolved.
    Text(String),
}

/// A note as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The letter.
    pub letter: Letter,
    /// 1 for `+`, -1 for `-`, 0 for `=`.
    pub accidental: Option<i8>,
    /// The octave digit.
    pub octave: Option<u8>,
    /// What follows the pitch.
    pub timing: Timing,
}

/// The length and position written on a note or rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// The number after `*`, or 1. It stops at 65,535, which only the older spelling can pass.
    pub multiplier: u16,
    /// The same number, however large.
    pub full_multiplier: u32,
    /// The number after `/`, or 1.
    pub divisor: u16,
    /// How many dots it has.
    pub dots: u8,
    /// The number after `@`: quarter notes from the start of the piece.
    pub at: Option<u32>,
}

impl Timing {
    pub(super) const PLAIN: Self =
        Self { multiplier: 1, full_multiplier: 1, divisor: 1, dots: 0, at: None };
    /// The largest number after `*` or `/`.
    pub(super) const LARGEST: u16 = 999;
    pub(super) const MOST_DOTS: u8 = 16;

    pub(super) fn with_multiplier(self, number: u32) -> Self {
        Self { multiplier: number.try_into().unwrap_or(u16::MAX), full_multiplier: number, ..self }
    }

    /// The length in plain notes, not always in lowest terms.
    pub(super) fn factor(self) -> Fraction {
        let halves = 1_i64 << self.dots;
        let numerator = i64::from(self.full_multiplier) * (2 * halves - 1);
        Fraction::new_raw(numerator, i64::from(self.divisor) * halves)
    }
}

/// A command that scales the lengths after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Speed {
    /// `dt`: half as long.
    Double,
    /// `ht`: twice as long.
    Half,
    /// `tt`: a third as long.
    Triple,
}

impl Speed {
    /// What it multiplies lengths by when applied so many times, if that can be held.
    pub(super) fn factor(self, times: u32) -> Option<Fraction> {
        match self {
            Self::Double => Some(Fraction::new(1, 2_i64.checked_pow(times)?)),
            Self::Half => Some(Fraction::from(2_i64.checked_pow(times)?)),
            Self::Triple => Some(Fraction::new(1, 3_i64.checked_pow(times)?)),
        }
    }
}
