//! What a chord symbol asks the accompaniment to play.

use crate::theory::{Chord, ChordTypes};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Harmony {
    Chord(Chord),
    /// `N.C.`
    Silence,
}

pub fn is_chord(symbol: &str) -> bool {
    harmony(symbol, 0, &ChordTypes::new()).is_some()
}

/// Whether it is a chord only among other chords: `f` is also forte, and `B2` the name of a part.
pub fn is_doubtful(symbol: &str) -> bool {
    matches!(symbol.as_bytes(), b"f" | [b'A'..=b'G', b'2'])
}

/// `None` for text that is no chord, which leaves the accompaniment as it was.
pub fn harmony(symbol: &str, transposition: i32, defined: &ChordTypes) -> Option<Harmony> {
    let symbol = symbol.split(';').next()?.trim();
    if ["N.C.", "N.C", "NC"].iter().any(|word| symbol.eq_ignore_ascii_case(word)) {
        return Some(Harmony::Silence);
    }
    let Chord { root, intervals, bass } = Chord::of_symbol(symbol, defined)?;
    Some(Harmony::Chord(Chord {
        root: root + transposition,
        intervals,
        bass: bass + transposition,
    }))
}
