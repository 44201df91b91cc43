//! The scales of the effectors: their names, and the numbering of their tones.

use super::event::SpelledPitch;
use crate::theory::ScaleKind;

/// The tonic is tone 0, and the numbers run on through all octaves. A pitch between two tones
/// has a number in proportion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ToneScale {
    tonic: i32,
    steps: &'static [i32],
}

impl ToneScale {
    /// The scale of an effector that is given none: its tones are semitones above middle C.
    pub const SEMITONES: Self = Self { tonic: 60, steps: ScaleKind::Chromatic.intervals() };

    /// Case, blanks and hyphens in the name do not matter.
    pub fn named(tonic: i32, name: &str) -> Option<Self> {
        let kind = match name.replace([' ', '-'], "").to_ascii_lowercase().as_str() {
            "major" | "ionian" => ScaleKind::Major,
            "dorian" => ScaleKind::Dorian,
            "phrygian" => ScaleKind::Phrygian,
            "lydian" => ScaleKind::Lydian,
            "mixolydian" => ScaleKind::Mixolydian,
            "minor" | "naturalminor" | "aeolian" => ScaleKind::Minor,
            "locrian" => ScaleKind::Locrian,
            "harmonicminor" => ScaleKind::HarmonicMinor,
            "melodicminor" => ScaleKind::MelodicMinor,
            "pentatonic" | "majorpentatonic" => ScaleKind::MajorPentatonic,
            "minorpentatonic" => ScaleKind::MinorPentatonic,
            "blues" => ScaleKind::MinorBlues,
            "wholetone" => ScaleKind::WholeTone,
            "chromatic" => ScaleKind::Chromatic,
            _ => return None,
        };
        Some(Self { tonic, steps: kind.intervals() })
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
