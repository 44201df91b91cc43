//! The accidentals in force in a bar.

use crate::theory::StaffPosition;

/// How far an accidental reaches within its bar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AccidentalReach {
    #[default]
    EveryOctave,
    SameOctave,
    OwnNote,
}

/// In semitones, the latest last.
#[derive(Clone, Debug, Default)]
pub struct Accidentals(Vec<(StaffPosition, f64)>);

impl Accidentals {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn add(&mut self, position: StaffPosition, alteration: f64) {
        self.0.retain(|&(earlier, _)| earlier != position);
        self.0.push((position, alteration));
    }

    #[inline]
    pub fn carried_to(&self, position: StaffPosition, reach: AccidentalReach) -> Option<f64> {
        let reaches = |(from, _): &&(StaffPosition, f64)| match reach {
            AccidentalReach::EveryOctave => from.letter == position.letter,
            AccidentalReach::SameOctave => *from == position,
            AccidentalReach::OwnNote => false,
        };
        self.0.iter().rfind(reaches).map(|&(_, alteration)| alteration)
    }
}
