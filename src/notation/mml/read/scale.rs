//! The scales of the effectors: their names, and the numbering of their tones.

use super::event::SpelledPitch;
use crate::theory::ScaleKind;

/// The scales that only Pytakt names: their names, and their semitones above the tonic.
const RARER_SCALES: &[(&str, &[i32])] = &[
    ("dominant", &[0, 2, 4, 5, 7, 9, 10]),
    ("dorianf2 phrygians6", &[0, 1, 3, 5, 7, 9, 10]),
    ("lydianaugmented", &[0, 2, 4, 6, 8, 9, 11]),
    ("lydiandominant overtone lydian7th", &[0, 2, 4, 6, 7, 9, 10]),
    ("mixolydianf6", &[0, 2, 4, 5, 7, 8, 10]),
    ("locrians2 aeolianf5 halfdiminished", &[0, 2, 3, 5, 6, 8, 10]),
    ("altereddominant superlocrian altered", &[0, 1, 3, 4, 6, 8, 10]),
    ("phrygiandominant harmonicminor5below", &[0, 1, 4, 5, 7, 8, 10]),
    ("ukrainiandorian altereddorian", &[0, 2, 3, 6, 7, 9, 10]),
    ("diminished diminishedwh", &[0, 2, 3, 5, 6, 8, 9, 11]),
    ("dominantdiminished combdiminished diminishedhw", &[0, 1, 3, 4, 6, 7, 9, 10]),
    ("japaneseyo", &[0, 2, 5, 7, 10]),
    ("japaneseyodown", &[0, 2, 5, 7, 9]),
    ("japanesein", &[0, 1, 5, 7, 10]),
    ("japaneseindown miyakobushi", &[0, 1, 5, 7, 8]),
    ("minoryonanuki", &[0, 2, 3, 7, 8]),
    ("ryukyu", &[0, 4, 5, 7, 11]),
    ("doubleharmonic", &[0, 1, 4, 5, 7, 8, 11]),
    ("gypsyminor hungarianminor", &[0, 2, 3, 6, 7, 8, 11]),
    ("hungariangypsy", &[0, 2, 3, 6, 7, 8, 10]),
    ("neapolitanmajor", &[0, 1, 3, 5, 7, 9, 11]),
    ("neapolitanminor", &[0, 1, 3, 5, 7, 8, 11]),
    ("majorlocrian", &[0, 2, 4, 5, 6, 8, 10]),
];

/// Which tone a pitch between two goes to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rounding {
    Down,
    Up,
    Nearest,
}

/// The tonic is tone 0, and the numbers run on through all octaves. A pitch between two tones
/// has a number in proportion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ToneScale {
    tonic: SpelledPitch,
    steps: &'static [i32],
}

impl ToneScale {
    /// The scale of an effector that is given none: its tones are semitones above middle C.
    pub const SEMITONES: Self = Self {
        tonic: SpelledPitch { number: 60, is_flat: false },
        steps: ScaleKind::Chromatic.intervals(),
    };

    /// Case, blanks and hyphens in the name do not matter.
    pub fn named(tonic: SpelledPitch, name: &str) -> Option<Self> {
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
            name => {
                let is_it = |(names, _): &&(&str, _)| names.split(' ').any(|known| known == name);
                return RARER_SCALES.iter().find(is_it).map(|&(_, steps)| Self { tonic, steps });
            }
        };
        Some(Self { tonic, steps: kind.intervals() })
    }

    pub fn tones(self) -> usize {
        self.steps.len()
    }

    pub fn tone_number(self, pitch: i32) -> f64 {
        let above = pitch.saturating_sub(self.tonic.number);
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
        let exact = f64::from(self.tonic.number) + 12.0 * octave + below + gap * degree.fract();
        let nudge = if is_flat { 1e-6 } else { -1e-6 };
        SpelledPitch { number: (exact + nudge).round() as i32, is_flat }
    }

    /// Halfway between two tones, the nearest is the one that has the pitch's letter.
    pub fn rounded(self, pitch: SpelledPitch, rounding: Rounding) -> SpelledPitch {
        let exact = self.tone_number(pitch.number);
        let has_letter_below = || match self.tones() {
            7 => self.tonic.letter().step(exact.floor().rem_euclid(7.0) as i32).0 == pitch.letter(),
            _ => pitch.letter().semitones() < pitch.number.rem_euclid(12),
        };
        let tone = match rounding {
            Rounding::Down => exact.floor(),
            Rounding::Up => exact.ceil(),
            Rounding::Nearest if exact - exact.floor() != 0.5 => exact.round(),
            Rounding::Nearest if has_letter_below() => exact.floor(),
            Rounding::Nearest => exact.ceil(),
        };
        self.pitch(tone, pitch.is_flat)
    }

    /// Semitones from the tonic to a degree, and from there to the next.
    fn step(self, degree: usize) -> (f64, f64) {
        let semitones = |degree| f64::from(self.steps.get(degree).copied().unwrap_or(12));
        (semitones(degree), semitones(degree.saturating_add(1)) - semitones(degree))
    }
}
