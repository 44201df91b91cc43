//! The choices that a text cannot make for itself.

use crate::notation::{Preferences, Setting};
use crate::theory::MiddleC;

/// How to compile a [`Tree`](super::Tree).
///
/// ```
/// use noteroll::lml::{self, ChordStyle, Options};
///
/// let mut options = Options::default();
/// options.default_octave = Some(4);
/// options.chord_style = ChordStyle::Root;
///
/// let score = lml::parse("$G c d").compile(&options);
/// let keys: Vec<f64> = score.notes.iter().map(|note| note.pitch.midi()).collect();
/// assert_eq!(keys, [48.0, 43.0, 50.0]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// What the text calls middle C. The default is [`MiddleC::C5`].
    pub middle_c: MiddleC,
    /// A first note without an octave digit lies nearest to this octave's C. The default, `None`,
    /// is middle C's.
    pub default_octave: Option<u8>,
    /// What chord symbols play.
    pub chord_style: ChordStyle,
    /// From 1, the default, to 4. Each step doubles the notes in a bar of the root, triad and
    /// root-and-fifth styles.
    pub chord_rate: u8,
    /// Semitones by which the chords keep further below the melody. The default is 0.
    pub chord_spacing: u8,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            middle_c: MiddleC::C5,
            default_octave: None,
            chord_style: ChordStyle::default(),
            chord_rate: 1,
            chord_spacing: 0,
        }
    }
}

/// The pattern that a chord symbol plays until the end of its bar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChordStyle {
    /// Root and fifth, the lower first, each as a long note and a short one.
    #[default]
    BossaNova,
    /// The root alone.
    Root,
    /// All the notes together.
    Triad,
    /// The root, then the fifth.
    RootAndFifth,
    /// Root, third, top note, third.
    Arpeggio,
    /// Nothing.
    Off,
}

const CHORDS: Setting = Setting {
    name: "lml.chords",
    description: "What chord symbols play",
    values: &["bossa-nova", "root", "triad", "root-5", "arp", "off"],
};
const MIDDLE_C: Setting =
    Setting { name: "lml.middle-c", description: "The name of middle C", values: &["c5", "c4"] };
const CHORD_RATE: Setting = Setting {
    name: "lml.chord-rate",
    description: "How often chords are struck",
    values: &["1", "2", "3", "4"],
};
const CHORD_SPACING: Setting = Setting {
    name: "lml.chord-spacing",
    description: "Extra semitones between melody and chords",
    values: &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12"],
};
pub(super) const SETTINGS: &[Setting] = &[CHORDS, MIDDLE_C, CHORD_RATE, CHORD_SPACING];

impl Options {
    pub(super) fn preferred(preferences: &Preferences) -> Self {
        let usual = Self::default();
        Self {
            middle_c: if preferences.get(&MIDDLE_C) == "c4" { MiddleC::C4 } else { usual.middle_c },
            chord_style: match preferences.get(&CHORDS) {
                "root" => ChordStyle::Root,
                "triad" => ChordStyle::Triad,
                "root-5" => ChordStyle::RootAndFifth,
                "arp" => ChordStyle::Arpeggio,
                "off" => ChordStyle::Off,
                _ => usual.chord_style,
            },
            chord_rate: preferences.get(&CHORD_RATE).parse().unwrap_or(usual.chord_rate),
            chord_spacing: preferences.get(&CHORD_SPACING).parse().unwrap_or(usual.chord_spacing),
            ..usual
        }
    }
}
