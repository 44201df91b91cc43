//! The formats that music can be converted to.

use crate::notation::{Notation, Writer};
use crate::score::Score;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Notation(Notation),
}

impl Target {
    pub fn all() -> impl Iterator<Item = Self> {
        Notation::all().map(Self::Notation).filter(|target| target.writer().is_some())
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Notation(notation) => notation.name(),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Notation(notation) => notation.label(),
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Notation(notation) => notation.extension(),
        }
    }

    pub(super) fn writer(self) -> Option<Writer> {
        match self {
            Self::Notation(notation) => notation.writer(),
        }
    }

    pub(super) fn read(self, text: &str) -> Score {
        match self {
            Self::Notation(notation) => notation.compile(text),
        }
    }
}
