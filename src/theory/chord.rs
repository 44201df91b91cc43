//! The chords that chord symbols stand for.

use super::Pitch;

/// Semitones above the root for a chord type such as `m7`. The empty name is the major triad.
pub(crate) fn chord_intervals(name: &str) -> Option<&'static [i32]> {
    Some(match name {
        "" | "M" | "maj" => &[0, 4, 7],
        "m" | "min" | "-" => &[0, 3, 7],
        "7" => &[0, 4, 7, 10],
        "m7" | "min7" | "-7" => &[0, 3, 7, 10],
        "maj7" | "M7" | "Δ" | "Δ7" => &[0, 4, 7, 11],
        "mM7" | "mmaj7" => &[0, 3, 7, 11],
        "6" | "M6" => &[0, 4, 7, 9],
        "m6" => &[0, 3, 7, 9],
        "aug" | "+" => &[0, 4, 8],
        "aug7" | "7+" | "+7" | "7#5" => &[0, 4, 8, 10],
        "dim" | "°" | "o" => &[0, 3, 6],
        "dim7" | "°7" | "o7" => &[0, 3, 6, 9],
        "m7b5" | "ø" | "ø7" => &[0, 3, 6, 10],
        "7b5" => &[0, 4, 6, 10],
        "9" => &[0, 4, 7, 10, 14],
        "m9" => &[0, 3, 7, 10, 14],
        "maj9" | "M9" => &[0, 4, 7, 11, 14],
        "add9" => &[0, 4, 7, 14],
        "7b9" => &[0, 4, 7, 10, 13],
        "7#9" => &[0, 4, 7, 10, 15],
        "11" => &[0, 4, 7, 10, 14, 17],
        "m11" => &[0, 3, 7, 10, 14, 17],
        "13" => &[0, 4, 7, 10, 14, 21],
        "sus" | "sus4" => &[0, 5, 7],
        "sus2" => &[0, 2, 7],
        "7sus" | "7sus4" => &[0, 5, 7, 10],
        "5" => &[0, 7],
        _ => return None,
    })
}

/// A chord in no particular octave. Roots and basses are semitones above any C.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chord {
    pub root: i32,
    /// Empty for a bass note alone.
    pub intervals: Vec<i32>,
    pub bass: i32,
}

impl Chord {
    /// The bass note, in the octave from `c` upward.
    pub fn bass_above(&self, c: Pitch) -> Pitch {
        c.transposed(self.bass.rem_euclid(12).into())
    }

    /// The notes from the bottom up, built on the root in the octave from `c` upward.
    /// A bass that belongs to the chord inverts it.
    pub fn voiced_above(&self, c: Pitch) -> Vec<Pitch> {
        let is_bass = |interval: &i32| (self.root + interval - self.bass).rem_euclid(12) == 0;
        let lowest = self.intervals.iter().copied().find(is_bass).unwrap_or(0);
        let mut intervals: Vec<i32> = (self.intervals.iter())
            .map(|&interval| if interval < lowest { interval + 12 } else { interval })
            .collect();
        intervals.sort_unstable();
        let root = self.root.rem_euclid(12);
        intervals.into_iter().map(|interval| c.transposed((root + interval).into())).collect()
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
}
