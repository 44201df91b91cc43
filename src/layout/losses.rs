//! What a conversion drops or changes.

use super::Features;

const MESSAGES: [(Features, &str); 31] = [
    (Features::TITLE, "the title is left out"),
    (Features::METADATA, "the composer and other facts about the piece are left out"),
    (Features::VOICE_NAMES, "the names of voices are left out"),
    (Features::INSTRUMENTS, "instruments are left out"),
    (Features::DRUMS, "drums become pitched notes"),
    (Features::METERS, "the meter is left out"),
    (Features::KEYS, "the key signature is left out"),
    (Features::CLEFS, "clefs are left out"),
    (Features::REPEATS, "repeats and jumps are written out"),
    (Features::TEMPO_RAMPS, "gradual changes of tempo become steps"),
    (Features::RUBATO, "ritardandos and accelerandos without a tempo are left out"),
    (Features::FERMATAS, "fermatas are left out"),
    (Features::VELOCITIES, "differences of loudness between single notes are left out"),
    (Features::HAIRPINS, "crescendos and diminuendos become steps"),
    (Features::ARTICULATION, "staccato and accents are left out"),
    (Features::SLURS, "slurs are left out"),
    (Features::GRACE_NOTES, "grace notes are left out"),
    (Features::ORNAMENTS, "ornaments are left out"),
    (Features::TREMOLOS, "tremolos become plain notes"),
    (Features::ARPEGGIOS, "rolled chords become plain ones"),
    (Features::MICROTONES, "microtones are rounded to semitones"),
    (Features::SLIDES, "notes that slide stay at their first pitch"),
    (
        Features::PLAYED_TIMING,
        "swing and other differences between played and written time are left out",
    ),
    (Features::PEDAL, "the pedal is left out"),
    (Features::OPENING_CONTROLS, "MIDI settings such as volume and pan are left out"),
    (Features::CONTROLS, "changes of MIDI controllers and pitch bends are left out"),
    (Features::LYRICS, "lyrics are left out"),
    (Features::FURTHER_VERSES, "verses that are not sung are left out"),
    (Features::CHORD_SYMBOLS, "chord symbols are left out"),
    (Features::ACCOMPANIMENT, "the automatic accompaniment is left out"),
    (Features::MARKERS, "the names of parts and other markers are left out"),
];

/// A sentence for each kind of loss, in lower case and without a full stop.
#[derive(Clone, Debug, Default)]
pub struct Losses(Vec<String>);

impl Losses {
    /// Saying the same again adds nothing.
    pub fn add(&mut self, message: &str) {
        if !self.0.iter().any(|known| known == message) {
            self.0.push(message.to_owned());
        }
    }

    pub fn add_features(&mut self, lost: Features) {
        for (_, message) in MESSAGES.iter().filter(|(feature, _)| lost.contains(*feature)) {
            self.add(message);
        }
    }

    pub fn into_messages(self) -> Vec<String> {
        self.0
    }
}
