//! Scales, and the chords built on their degrees.

use super::{Chord, Letter, Pitch};

/// A pattern of steps that fills an octave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScaleKind {
    /// The major scale.
    Major,
    /// The natural minor scale.
    Minor,
    /// Minor with a raised seventh.
    HarmonicMinor,
    /// Minor with a raised sixth and seventh, as it ascends.
    MelodicMinor,
    /// The major pentatonic scale and a minor third.
    MajorBlues,
    /// The minor pentatonic scale and a diminished fifth.
    MinorBlues,
    /// Minor with a raised sixth.
    Dorian,
    /// Minor with a lowered second.
    Phrygian,
    /// Major with a raised fourth.
    Lydian,
    /// Major with a lowered seventh.
    Mixolydian,
    /// Minor with a lowered second and fifth.
    Locrian,
    /// Major without its fourth and seventh.
    MajorPentatonic,
    /// Minor without its second and sixth.
    MinorPentatonic,
    /// Six whole tones.
    WholeTone,
    /// All twelve semitones.
    Chromatic,
}

impl ScaleKind {
    /// Semitones above the root.
    pub(crate) const fn intervals(self) -> &'static [i32] {
        match self {
            Self::Major => &[0, 2, 4, 5, 7, 9, 11],
            Self::Minor => &[0, 2, 3, 5, 7, 8, 10],
            Self::HarmonicMinor => &[0, 2, 3, 5, 7, 8, 11],
            Self::MelodicMinor => &[0, 2, 3, 5, 7, 9, 11],
            Self::MajorBlues => &[0, 2, 3, 4, 7, 9],
            Self::MinorBlues => &[0, 3, 5, 6, 7, 10],
            Self::Dorian => &[0, 2, 3, 5, 7, 9, 10],
            Self::Phrygian => &[0, 1, 3, 5, 7, 8, 10],
            Self::Lydian => &[0, 2, 4, 6, 7, 9, 11],
            Self::Mixolydian => &[0, 2, 4, 5, 7, 9, 10],
            Self::Locrian => &[0, 1, 3, 5, 6, 8, 10],
            Self::MajorPentatonic => &[0, 2, 4, 7, 9],
            Self::MinorPentatonic => &[0, 3, 5, 7, 10],
            Self::WholeTone => &[0, 2, 4, 6, 8, 10],
            Self::Chromatic => &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
        }
    }
}

/// A scale in no particular octave.
///
/// ```
/// use noteroll::theory::{Chord, Letter, MiddleC, Pitch, Scale, ScaleKind};
///
/// let scale = Scale::new(Letter::C, 0, ScaleKind::Major);
/// let from = Pitch::parse("C5", MiddleC::C5).unwrap();
/// let names: Vec<String> = scale.range(from, 8).map(|pitch| pitch.name(MiddleC::C5)).collect();
/// assert_eq!(names, ["C5", "D5", "E5", "F5", "G5", "A5", "B5", "C6"]);
///
/// assert_eq!(scale.degree_of(Pitch::natural(Letter::G, 2)), Some(5));
/// assert_eq!(scale.triads().nth(1), Chord::new(Letter::D, 0, "m"));
/// assert_eq!(scale.sevenths().nth(4), Chord::new(Letter::G, 0, "7"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// Semitones above C, from 0 to 11.
    root: i32,
    kind: ScaleKind,
}

impl Scale {
    /// The scale on `root` raised by `accidental` semitones.
    pub fn new(root: Letter, accidental: i8, kind: ScaleKind) -> Self {
        Self { root: (root.semitones() + i32::from(accidental)).rem_euclid(12), kind }
    }

    /// So many of its notes upward, starting with the first root at or above `from`.
    pub fn range(self, from: Pitch, count: usize) -> impl Iterator<Item = Pitch> {
        from.up_to_class(self.root).ladder(self.kind.intervals().to_vec()).take(count)
    }

    /// The degree, counted from 1, of the nearest key to `pitch`, if that is in the scale.
    pub fn degree_of(self, pitch: Pitch) -> Option<usize> {
        let above_root = (pitch.midi().round() - f64::from(self.root)).rem_euclid(12.0);
        let is_it = |&interval: &i32| f64::from(interval) == above_root;
        self.kind.intervals().iter().position(is_it).map(|index| index + 1)
    }

    /// The chord of three alternate notes on each degree.
    pub fn triads(self) -> impl Iterator<Item = Chord> {
        self.stacks(3)
    }

    /// The chord of four alternate notes on each degree.
    pub fn sevenths(self) -> impl Iterator<Item = Chord> {
        self.stacks(4)
    }

    fn stacks(self, size: usize) -> impl Iterator<Item = Chord> {
        let degrees = self.kind.intervals();
        degrees.iter().enumerate().map(move |(index, lowest)| {
            let rising = (0..).flat_map(|octave| degrees.iter().map(move |up| 12 * octave + up));
            let intervals = rising.skip(index).step_by(2).take(size).map(|up| up - lowest);
            Chord::in_root_position(self.root + lowest, intervals.collect())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::ScaleKind::*;
    use super::*;

    #[test]
    fn each_kind_has_its_steps() {
        for (kind, wanted) in [
            (Major, "2212221"),
            (Minor, "2122122"),
            (HarmonicMinor, "2122131"),
            (MelodicMinor, "2122221"),
            (MajorBlues, "211323"),
            (MinorBlues, "321132"),
            (Chromatic, "111111111111"),
        ] {
            let range =
                Scale::new(Letter::E, -1, kind).range(Pitch::from_midi(60.0), 2 * wanted.len() + 1);
            let keys: Vec<f64> = range.map(Pitch::midi).collect();
            let steps: String = keys.windows(2).map(|two| (two[1] - two[0]).to_string()).collect();
            assert_eq!((keys[0], steps), (63.0, wanted.repeat(2)));
        }
    }

    #[test]
    fn alternate_degrees_make_the_chords_of_a_key() {
        let kinds = |chords: &mut dyn Iterator<Item = Chord>| {
            chords.map(|chord| chord.kind().unwrap()).collect::<Vec<_>>().join(" ")
        };
        let [major, minor] = [Major, HarmonicMinor].map(|kind| Scale::new(Letter::A, 0, kind));
        assert_eq!(kinds(&mut major.triads()), "M m m M M m dim");
        assert_eq!(kinds(&mut minor.sevenths()), "mM7 m7b5 augM7 m7 7 M7 dim7");
        assert_eq!(minor.triads().last(), Chord::new(Letter::G, 1, "dim"));
    }

    #[test]
    fn only_notes_of_the_scale_have_a_degree() {
        let scale = Scale::new(Letter::B, -1, Major);
        let degree = |number| scale.degree_of(Pitch::from_midi(number));
        assert_eq!([10.0, 69.0, 71.0].map(degree), [Some(1), Some(7), None]);
    }
}
