//! The chords that chord symbols stand for.

use super::{Letter, Pitch};

/// The names of each type of chord, the usual one first, and its semitones above the root.
const KINDS: &[(&[&str], &[i32])] = &[
    (&["M", "", "maj"], &[0, 4, 7]),
    (&["m", "min", "-"], &[0, 3, 7]),
    (&["7"], &[0, 4, 7, 10]),
    (&["m7", "min7", "-7"], &[0, 3, 7, 10]),
    (&["M7", "maj7", "Δ", "Δ7"], &[0, 4, 7, 11]),
    (&["mM7", "mmaj7"], &[0, 3, 7, 11]),
    (&["M6", "6"], &[0, 4, 7, 9]),
    (&["m6"], &[0, 3, 7, 9]),
    (&["aug", "+"], &[0, 4, 8]),
    (&["aug7", "7+", "+7", "7#5"], &[0, 4, 8, 10]),
    (&["augM7"], &[0, 4, 8, 11]),
    (&["dim", "°", "o"], &[0, 3, 6]),
    (&["dim7", "°7", "o7"], &[0, 3, 6, 9]),
    (&["dimM7"], &[0, 3, 6, 11]),
    (&["m7b5", "ø", "ø7"], &[0, 3, 6, 10]),
    (&["7b5"], &[0, 4, 6, 10]),
    (&["9"], &[0, 4, 7, 10, 14]),
    (&["m9"], &[0, 3, 7, 10, 14]),
    (&["M9", "maj9"], &[0, 4, 7, 11, 14]),
    (&["add9"], &[0, 4, 7, 14]),
    (&["7b9"], &[0, 4, 7, 10, 13]),
    (&["7#9"], &[0, 4, 7, 10, 15]),
    (&["11"], &[0, 4, 7, 10, 14, 17]),
    (&["m11"], &[0, 3, 7, 10, 14, 17]),
    (&["13"], &[0, 4, 7, 10, 14, 21]),
    (&["sus4", "sus"], &[0, 5, 7]),
    (&["sus2"], &[0, 2, 7]),
    (&["7sus4", "7sus"], &[0, 5, 7, 10]),
    (&["5"], &[0, 7]),
    (&["Q"], &[0, 5, 10]),
    (&["Qb4"], &[0, 4, 9]),
];

/// Semitones above the root for a chord type such as `m7`. The empty name is the major triad.
pub(crate) fn chord_intervals(name: &str) -> Option<&'static [i32]> {
    KINDS.iter().find(|(names, _)| names.contains(&name)).map(|&(_, intervals)| intervals)
}

/// A chord in no particular octave.
///
/// ```
/// use noteroll::theory::{Chord, Letter, Pitch};
///
/// let chord = Chord::new(Letter::C, 0, "M").unwrap();
/// let middle_c = Pitch::from_midi(60.0);
/// let keys = |chord: &Chord| chord.range(middle_c, 4).map(Pitch::midi).collect::<Vec<_>>();
/// assert_eq!(keys(&chord), [60.0, 64.0, 67.0, 72.0]);
/// assert_eq!(keys(&chord.inversion(1)), [64.0, 67.0, 72.0, 76.0]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chord {
    /// Semitones above any C, as the bass is too.
    pub(crate) root: i32,
    /// Empty for a bass note alone.
    pub(crate) intervals: Vec<i32>,
    pub(crate) bass: i32,
}

impl Chord {
    /// The chord on `root` raised by `accidental` semitones, or `None` for an unknown `kind`.
    ///
    /// The kinds are those of chord symbols: `M`, `m`, `dim`, `aug`, `M6`, `m6`, `7`, `M7`, `m7`,
    /// `mM7`, `m7b5`, `dim7`, `dimM7`, `augM7`, `sus4`, `9` and the like.
    pub fn new(root: Letter, accidental: i8, kind: &str) -> Option<Self> {
        let intervals = chord_intervals(kind)?.to_vec();
        Some(Self::in_root_position(root.semitones() + i32::from(accidental), intervals))
    }

    pub(super) fn in_root_position(root: i32, intervals: Vec<i32>) -> Self {
        let root = root.rem_euclid(12);
        Self { root, intervals, bass: root }
    }

    /// The usual name of its type, such as `m7`, if it has one.
    pub fn kind(&self) -> Option<&'static str> {
        let (names, _) = KINDS.iter().find(|(_, intervals)| *intervals == self.intervals)?;
        names.first().copied()
    }

    /// The chord with another of its notes at the bottom: 0 is the root, 1 the next, and so on.
    #[must_use]
    pub fn inversion(&self, number: usize) -> Self {
        let above_root = self.intervals.get(number % self.intervals.len().max(1)).unwrap_or(&0);
        Self { bass: (self.root + above_root).rem_euclid(12), ..self.clone() }
    }

    /// So many of its notes upward, starting with the first bass note at or above `from`.
    pub fn range(&self, from: Pitch, count: usize) -> impl Iterator<Item = Pitch> + use<> {
        let lowest = self.bass_interval();
        let above_bass = |interval: &i32| match interval - lowest {
            below @ ..0 => below.rem_euclid(12),
            above => above,
        };
        let mut intervals: Vec<i32> = self.intervals.iter().map(above_bass).collect();
        intervals.sort_unstable();
        from.up_to_class(self.root + lowest).ladder(intervals).take(count)
    }

    /// The bass note, in the octave from `c` upward.
    pub(crate) fn bass_above(&self, c: Pitch) -> Pitch {
        c.transposed(self.bass.rem_euclid(12).into())
    }

    /// The notes from the bottom up, built on the root in the octave from `c` upward.
    /// A bass that belongs to the chord inverts it.
    pub(crate) fn voiced_above(&self, c: Pitch) -> Vec<Pitch> {
        let lowest = self.bass_interval();
        let mut intervals: Vec<i32> = (self.intervals.iter())
            .map(|&interval| if interval < lowest { interval + 12 } else { interval })
            .collect();
        intervals.sort_unstable();
        let root = self.root.rem_euclid(12);
        intervals.into_iter().map(|interval| c.transposed((root + interval).into())).collect()
    }

    /// How far above the root the bass lies, or 0 for one that is not in the chord.
    fn bass_interval(&self) -> i32 {
        let is_bass = |interval: &i32| (self.root + interval - self.bass).rem_euclid(12) == 0;
        self.intervals.iter().copied().find(is_bass).unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn voiced(bass: i32) -> Vec<f64> {
        let chord = Chord { root: 7, intervals: vec![0, 4, 7], bass };
        chord.voiced_above(Pitch::from_midi(48.0)).iter().map(|pitch| pitch.midi()).collect()
    }

    #[test]
    fn only_a_bass_from_the_chord_inverts_it() {
        assert_eq!(voiced(7), [55.0, 59.0, 62.0]);
        assert_eq!(voiced(11), [59.0, 62.0, 67.0]);
        assert_eq!(voiced(9), [55.0, 59.0, 62.0]);
    }

    #[test]
    fn a_range_always_rises() {
        let range = |kind, inversion| -> Vec<f64> {
            let chord = Chord::new(Letter::B, -1, kind).unwrap().inversion(inversion);
            chord.range(Pitch::from_midi(48.0), 6).map(Pitch::midi).collect()
        };
        assert_eq!(range("m", 0), [58.0, 61.0, 65.0, 70.0, 73.0, 77.0]);
        assert_eq!(range("m", 3), range("m", 0));
        assert_eq!(range("7", 3), [56.0, 58.0, 62.0, 65.0, 68.0, 70.0]);
        assert_eq!(range("9", 0), [58.0, 62.0, 65.0, 68.0, 72.0, 82.0]);
        assert_eq!(range("9", 4), [48.0, 50.0, 53.0, 56.0, 58.0, 60.0]);
    }

    #[test]
    fn a_kind_has_one_usual_name() {
        let kind = |name| Chord::new(Letter::C, 0, name).and_then(|chord| chord.kind());
        assert_eq!(["", "maj7", "ø", "x"].map(kind), [Some("M"), Some("M7"), Some("m7b5"), None]);
    }
}
