//! Keys and their signatures.

use std::fmt;

use super::Letter;

/// One of the seven diatonic modes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the modes name themselves")]
pub enum Mode {
    Lydian,
    #[default]
    Major,
    Mixolydian,
    Dorian,
    Minor,
    Phrygian,
    Locrian,
}

impl Mode {
    /// The name in lower case, such as `dorian`.
    pub fn name(self) -> &'static str {
        ["lydian", "major", "mixolydian", "dorian", "minor", "phrygian", "locrian"][self as usize]
    }

    /// By its first three letters, in any case, or `m`.
    pub(crate) fn named(word: &str) -> Option<Self> {
        Some(match word.get(..3).unwrap_or(word).to_ascii_lowercase().as_str() {
            "maj" | "ion" => Self::Major,
            "m" | "min" | "aeo" => Self::Minor,
            "dor" => Self::Dorian,
            "phr" => Self::Phrygian,
            "lyd" => Self::Lydian,
            "mix" => Self::Mixolydian,
            "loc" => Self::Locrian,
            _ => return None,
        })
    }

    /// Sharps added to the signature of the major key on the same tonic.
    fn sharps(self) -> i32 {
        1 - self as i32
    }
}

/// A pitch as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelling {
    /// The letter.
    pub letter: Letter,
    /// Sharps; flats count as negative.
    pub alteration: i32,
    /// The letter's octave, where middle C starts octave 4.
    pub octave: i32,
}

/// A tonic and a mode. The default is C major.
///
/// ```
/// use noteroll::theory::{Key, Letter, Mode};
///
/// let key = Key::new(Letter::E, 0, Mode::Dorian);
/// assert_eq!((key.sharps(), key.alteration(Letter::C)), (2, 1));
/// assert_eq!(key.transposed(-1).to_string(), "Eb dorian");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Key {
    sharps: i32,
    mode: Mode,
}

impl Key {
    /// The key on `tonic` raised by `accidental` semitones.
    pub fn new(tonic: Letter, accidental: i8, mode: Mode) -> Self {
        Self { sharps: tonic.fifths() + 7 * i32::from(accidental) + mode.sharps(), mode }
    }

    /// The major key with so many sharps; flats count as negative.
    ///
    /// ```
    /// use noteroll::theory::{Key, Letter};
    ///
    /// let key = Key::major(2);
    /// assert_eq!(key.tonic_name(), "D");
    /// assert!(key.altered_letters().eq([Letter::F, Letter::C]));
    /// ```
    pub fn major(sharps: i8) -> Self {
        Self { sharps: sharps.into(), mode: Mode::Major }
    }

    /// The key in `mode` that has the same signature.
    pub(crate) fn relative(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    pub(super) fn with_more_sharps(self, sharps: i32) -> Self {
        Self { sharps: self.sharps + sharps, ..self }
    }

    /// The tonic's place on the line of fifths, where C is 0.
    pub(crate) fn tonic_fifths(self) -> i32 {
        self.sharps - self.mode.sharps()
    }

    /// Sharps in the signature; flats count as negative.
    pub fn sharps(self) -> i32 {
        self.sharps
    }

    /// The mode.
    pub fn mode(self) -> Mode {
        self.mode
    }

    /// Semitones that the signature adds to a letter.
    pub fn alteration(self, letter: Letter) -> i32 {
        (self.sharps - letter.fifths() + 5).div_euclid(7)
    }

    /// The letters that the signature alters, in the order in which it is written.
    pub fn altered_letters(self) -> impl Iterator<Item = Letter> {
        let (first, steps) = if self.sharps < 0 { (Letter::B, 3) } else { (Letter::F, 4) };
        (0..self.sharps.abs().min(7)).map(move |index| first.step(steps * index).0)
    }

    /// The sign that a note needs under this signature: 1 for a sharp, -1 for a flat, 0 for a
    /// natural, or none.
    ///
    /// ```
    /// use noteroll::theory::Key;
    ///
    /// let key = Key::major(1);
    /// let sign = |number| key.accidental(key.spell(number, true));
    /// assert_eq!([sign(65), sign(66), sign(68)], [Some(0), None, Some(1)]);
    /// ```
    pub fn accidental(self, note: Spelling) -> Option<i32> {
        (note.alteration != self.alteration(note.letter)).then_some(note.alteration)
    }

    /// The key so many semitones higher, spelled with at most six sharps or five flats.
    /// Whole octaves leave the spelling as it is.
    #[must_use]
    pub fn transposed(self, semitones: i32) -> Self {
        match semitones.rem_euclid(12) {
            0 => self,
            up => Self { sharps: (self.sharps + 7 * up + 5).rem_euclid(12) - 5, ..self },
        }
    }

    /// How a musician would write a MIDI key number in this key: as a note of its scale, else as
    /// a natural, else with a sharp if the line is `rising` and a flat if not.
    pub fn spell(self, number: i32, rising: bool) -> Spelling {
        let fitting = |alteration: &dyn Fn(Letter) -> i32| {
            Letter::ALL.into_iter().find_map(|letter| {
                let alteration = alteration(letter);
                let c = number.saturating_sub(alteration + letter.semitones());
                (c.rem_euclid(12) == 0).then(|| Spelling {
                    letter,
                    alteration,
                    octave: c.div_euclid(12) - 1,
                })
            })
        };
        let sign = if rising { 1 } else { -1 };
        (fitting(&|letter| self.alteration(letter))
            .or_else(|| fitting(&|_| 0))
            .or_else(|| fitting(&|_| sign)))
        .unwrap_or(Spelling { letter: Letter::C, alteration: 0, octave: -1 })
    }

    /// The tonic's name, such as `F#`.
    pub fn tonic_name(self) -> String {
        let fifths_above_f = self.tonic_fifths() + 1;
        let (letter, _) = Letter::F.step(4 * fifths_above_f);
        letter.with_signs(fifths_above_f.div_euclid(7))
    }

    /// The name as a tune book gives it: `G`, `Em`, `D mix`.
    pub(crate) fn short_name(self) -> String {
        match self.mode {
            Mode::Major => self.tonic_name(),
            Mode::Minor => format!("{}m", self.tonic_name()),
            mode => format!("{} {:.3}", self.tonic_name(), mode.name()),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.tonic_name(), self.mode.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signatures_alter_letters_in_the_order_of_fifths() {
        let alterations = |key: Key| Letter::ALL.map(|letter| key.alteration(letter));
        assert_eq!(alterations(Key::new(Letter::A, 0, Mode::Major)), [1, 0, 0, 1, 1, 0, 0]);
        assert_eq!(alterations(Key::new(Letter::G, 0, Mode::Minor)), [0, 0, -1, 0, 0, 0, -1]);
        assert_eq!(alterations(Key::new(Letter::G, 1, Mode::Major)), [1, 1, 1, 2, 1, 1, 1]);
    }

    #[test]
    fn spelling_prefers_the_key_then_a_natural_then_the_direction() {
        let spelled = |tonic, accidental, number, rising| {
            let Spelling { letter, alteration, octave } =
                Key::new(tonic, accidental, Mode::Major).spell(number, rising);
            (letter, alteration, octave)
        };
        assert_eq!(spelled(Letter::F, 0, 70, true), (Letter::B, -1, 4));
        assert_eq!(spelled(Letter::G, -1, 59, true), (Letter::C, -1, 4));
        assert_eq!(spelled(Letter::G, 0, 65, false), (Letter::F, 0, 4));
        assert_eq!(spelled(Letter::C, 0, 61, true), (Letter::C, 1, 4));
        assert_eq!(spelled(Letter::C, 0, 61, false), (Letter::D, -1, 4));
    }

    #[test]
    fn a_count_of_sharps_names_a_key_and_its_letters() {
        let names: Vec<_> = (-7..=7).map(|sharps| Key::major(sharps).tonic_name()).collect();
        assert_eq!(names.join(" "), "Cb Gb Db Ab Eb Bb F C G D A E B F# C#");
        let letters = |sharps| -> String {
            Key::major(sharps).altered_letters().map(|letter| letter.to_string()).collect()
        };
        assert_eq!([7, -7, -2, 0].map(letters), ["FCGDAEB", "BEADGCF", "BE", ""]);
    }

    #[test]
    fn a_key_remembers_its_tonic() {
        assert_eq!(Key::new(Letter::B, -1, Mode::Major).short_name(), "Bb");
        assert_eq!(Key::new(Letter::F, 1, Mode::Minor).short_name(), "F#m");
        assert_eq!(Key::new(Letter::D, 0, Mode::Mixolydian).short_name(), "D mix");
    }
}
