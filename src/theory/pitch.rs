//! Note letters and sounding pitches.

use std::fmt;

/// The name of a white key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the letters name themselves")]
pub enum Letter {
    C,
    D,
    E,
    F,
    G,
    A,
    B,
}

impl Letter {
    pub(crate) const ALL: [Self; 7] =
        [Self::C, Self::D, Self::E, Self::F, Self::G, Self::A, Self::B];

    /// Reads `A` to `G`, in either case.
    pub fn from_char(letter: char) -> Option<Self> {
        const FROM_A: [Letter; 7] =
            [Letter::A, Letter::B, Letter::C, Letter::D, Letter::E, Letter::F, Letter::G];
        const LOWER_CASE: u32 = 0x20;
        FROM_A.get((u32::from(letter) | LOWER_CASE).wrapping_sub('a'.into()) as usize).copied()
    }

    /// Semitones above C.
    pub fn semitones(self) -> i32 {
        static SEMITONES: [i32; 7] = [0, 2, 4, 5, 7, 9, 11];
        SEMITONES[self as usize]
    }

    /// Place on the line of fifths, from F (-1) to B (5).
    pub(crate) fn fifths(self) -> i32 {
        [0, 2, 4, -1, 1, 3, 5][self as usize]
    }

    /// The letter so many scale steps higher, and the number of octaves crossed on the way.
    pub(crate) fn step(self, steps: i32) -> (Self, i32) {
        let degree = self as i32 + steps;
        (Self::ALL[degree.rem_euclid(7) as usize], degree.div_euclid(7))
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

/// A sounding pitch as a MIDI number, fractional for microtones. Middle C is 60, named C4.
///
/// ```
/// use noteroll::theory::{Letter, Pitch};
///
/// let tuning_fork = Pitch::natural(Letter::A, 4);
/// assert_eq!(tuning_fork.hertz(), 440.0);
/// assert_eq!(tuning_fork.transposed(1.25).to_string(), "A#4+25c");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Pitch(f64);

impl Pitch {
    /// The pitch with this MIDI number.
    pub const fn from_midi(number: f64) -> Self {
        Self(number)
    }

    /// The white key with this letter, in octaves that start at C.
    pub fn natural(letter: Letter, octave: i32) -> Self {
        Self((f64::from(octave) + 1.0) * 12.0 + f64::from(letter.semitones()))
    }

    /// The MIDI number.
    pub const fn midi(self) -> f64 {
        self.0
    }

    /// The frequency, with A4 at 440 Hz.
    pub fn hertz(self) -> f64 {
        440.0 * ((self.0 - 69.0) / 12.0).exp2()
    }

    /// The pitch so many semitones higher.
    #[must_use]
    pub fn transposed(self, semitones: f64) -> Self {
        Self(self.0 + semitones)
    }

    /// The nearest key, or `None` outside MIDI's 0 to 127.
    pub fn key(self) -> Option<u8> {
        (self.0 > -0.5 && self.0 < 127.5).then_some((self.0 + 0.5) as u8)
    }

    /// How far above the nearest key it lies, from -50 to 50.
    pub fn cents(self) -> f64 {
        (self.0 - self.0.round()) * 100.0
    }

    /// The first key at or above this pitch that lies `class` semitones above a C.
    pub(super) fn up_to_class(self, class: i32) -> Self {
        let key = self.0.ceil();
        Self(key + (f64::from(class) - key).rem_euclid(12.0))
    }

    /// The pitches at these rising `intervals` above this one, then the same in higher octaves.
    pub(super) fn ladder(self, intervals: Vec<i32>) -> impl Iterator<Item = Self> {
        let period = intervals.last().map_or(0, |widest| (widest / 12 + 1) * 12);
        (0..).map_while(move |index: usize| {
            let round = index.checked_div(intervals.len())?;
            let interval = *intervals.get(index % intervals.len())?;
            Some(self.transposed(round as f64 * f64::from(period) + f64::from(interval)))
        })
    }

    /// The letter of the nearest key, unless that key is black.
    pub(crate) fn white_letter(self) -> Option<Letter> {
        let class = (self.0.round() as i32).rem_euclid(12);
        Letter::ALL.into_iter().find(|letter| letter.semitones() == class)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_follow_scientific_pitch_notation() {
        let name = |number| Pitch::from_midi(number).to_string();
        assert_eq!(
            [name(60.0), name(0.0), name(70.0), name(63.86)],
            ["C4", "C-1", "A#4", "E4-14c"]
        );
    }

    #[test]
    fn only_the_midi_range_has_keys() {
        let key = |number| Pitch::from_midi(number).key();
        assert_eq!(
            [key(-1.0), key(127.4), key(128.0), key(f64::NAN)],
            [None, Some(127), None, None]
        );
    }

    #[test]
    fn steps_cross_octaves_between_b_and_c() {
        assert_eq!(Letter::B.step(1), (Letter::C, 1));
        assert_eq!(Letter::C.step(-1), (Letter::B, -1));
    }
}
