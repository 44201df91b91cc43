//! The names of chords.

use crate::theory::{Chord, Letter};

/// The types that LML plays. Others stay silent, as they do wherever else the text is read.
pub const CHORD_KINDS: [&str; 17] = [
    "", "M", "m", "dim", "dim7", "dimM7", "aug", "augM7", "M6", "m6", "M7", "7", "m7", "m7b5",
    "mM7", "Q", "Qb4",
];

/// The chord that a symbol such as `Bbm7` names.
pub fn chord(name: &str) -> Option<Chord> {
    let mut characters = name.chars();
    let root = Letter::from_char(characters.next()?)?;
    let rest = characters.as_str();
    let (accidental, kind) = rest.strip_prefix('b').map_or((0, rest), |kind| (-1, kind));
    Chord::new(root, accidental, kind).filter(|_| CHORD_KINDS.contains(&kind))
}
