//! How a note stands on the page. It takes four bytes, which a note would otherwise leave empty.

use crate::theory::{Letter, StaffPosition};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Engraving {
    letter: Option<Letter>,
    octave: i8,
    /// 0 for the voice itself, and higher for music that is written over it.
    pub layer: u8,
    pub signs: NoteSigns,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct NoteSigns: u8 {
        /// A tie leads from it to the next note.
        const TIED = 1;
        /// A slur does.
        const SLURRED = 1 << 1;
        const GRACE = 1 << 2;
        /// A grace note that is struck with the one before it.
        const IN_CHORD = 1 << 3;
        /// Its pitch owes nothing to the key signature or to an earlier accidental.
        const OWN_ACCIDENTAL = 1 << 4;
        /// No tie reaches it, in a notation that marks both ends of one.
        const STRUCK = 1 << 5;
    }
}

impl Engraving {
    #[inline]
    pub fn new(position: StaffPosition, layer: u8, signs: NoteSigns) -> Self {
        let octave = position.octave.clamp(i8::MIN.into(), i8::MAX.into()) as i8;
        Self { letter: Some(position.letter), octave, layer, signs }
    }

    /// `None` if the source does not spell its notes. With the pitch, it gives the accidental.
    pub fn position(self) -> Option<StaffPosition> {
        Some(StaffPosition { letter: self.letter?, octave: self.octave.into() })
    }
}
