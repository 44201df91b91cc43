//! The scales of the effectors: their names, and the numbering of their tones.

use super::event::SpelledPitch;

/// Names, and semitones above the tonic.
const SCALES: [(&[&str], &[i32]); 14] = [
    (&["major", "ionian"], &[0, 2, 4, 5, 7, 9, 11]),
    (&["dorian"], &[0, 2, 3, 5, 7, 9, 10]),
    (&["phrygian"], &[0, 1, 3, 5, 7, 8, 10]),
    (&["lydian"], &[0, 2, 4, 6, 7, 9, 11]),
    (&["mixolydian"], &[0, 2, 4, 5, 7, 9, 10]),
    (&["minor", "naturalminor", "aeolian"], &[0, 2, 3, 5, 7, 8, 10]),
    (&["locrian"], &[0, 1, 3, 5, 6, 8, 10]),
    (&["harmonicminor"], &[0, 2, 3, 5, 7, 8, 11]),
    (&["melodicminor"], &[0, 2, 3, 5, 7, 9, 11]),
    (&["pentatonic", "majorpentatonic"], &[0, 2, 4, 7, 9]),
    (&["minorpentatonic"], &[0, 3, 5, 7, 10]),
    (&["blues"], &[0, 3, 5, 6, 7, 10]),
    (&["wholetone"], &[0, 2, 4, 6, 8, 10]),
    (&["chromatic"], CHROMATIC),
];
const CHROMATIC: &[i32] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/// The tonic is tone 0, and the numbers run on through all octaves. A pitch between two tones
/// has a number in proportion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Scale {
    tonic: i32,
    steps: &'static [i32],
}

impl Scale {
    /// The scale of an effector that is given none: its tones are semitones above middle C.
    pub const SEMITONES: Self = Self { tonic: 60, steps: CHROMATIC };

    /// Case, blanks and hyphens in the name do not matter.
    pub fn named(tonic: i32, name: &str) -> Option<Self> {
        let name = name.replace([' ', '-'], "").to_ascii_lowercase();
        let &(_, steps) = SCALES.iter().find(|(names, _)| names.contains(&name.as_str()))?;
        Some(Self { tonic, steps })
    }

    pub fn tones(self) -> usize {
        self.steps.len()
    }

    pub fn tone_number(self, pitch: i32) -> f64 {
        let above = pitch.saturating_sub(self.tonic);
        let (octave, semitones) = (above.div_euclid(12), above.rem_euclid(12));
        let degree = self.steps.partition_point(|&step| step <= semitones).saturating_sub(1);
        let (below, gap) = self.step(degree);
        f64::from(octave) * self.tones() as f64
            + degree as f64
            + (f64::from(semitones) - below) / gap
    }

    /// The nearest key. At an exact half a flat goes up and any other pitch down.
    pub fn pitch(self, tone_number: f64, is_flat: bool) -> SpelledPitch {
        let tones = self.tones() as f64;
        let octave = (tone_number / tones).floor();
        let degree = tone_number - octave * tones;
        let (below, gap) = self.step(degree as usize);
        let exact = f64::from(self.tonic) + 12.0 * octave + below + gap * degree.fract();
        let nudge = if is_flat { 1e-6 } else { -1e-6 };
        SpelledPitch { number: (exact + nudge).round() as i32, is_flat }
    }

    /// Semitones from the tonic to a degree, and from there to the next.
    fn step(self, degree: usize) -> (f64, f64) {
        let semitones = |degree| f64::from(self.steps.get(degree).copied().unwrap_or(12));
        (semitones(degree), semitones(degree.saturating_add(1)) - semitones(degree))
    }
}
