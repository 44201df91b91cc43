//! Which key a written note means. The reader and the editor of notes share these rules.

use crate::notation::lml::{Note, Options};
use crate::theory::{Key, Pitch};

const MIDDLE_C: i32 = 60;

/// What the pitch of a note depends on, apart from the key.
#[derive(Clone, Copy, Debug)]
pub struct Register {
    /// The MIDI number of `c0`.
    origin: i32,
    /// The MIDI number of the last note in the text.
    previous: i32,
}

impl Register {
    pub fn new(options: &Options) -> Self {
        let origin = MIDDLE_C - 12 * options.middle_c.octave();
        let c_of = |octave| origin + 12 * i32::from(octave);
        Self { origin, previous: options.default_octave.map_or(MIDDLE_C, c_of) }
    }

    /// The MIDI number that a note would have if it came next, which may be out of range.
    pub fn number(self, note: Note, key: Key) -> i32 {
        let above_c = above_c(note, key);
        if let Some(octave) = note.octave {
            return self.origin + 12 * i32::from(octave) + above_c;
        }
        let by_key = if note.accidental.is_some() { 0 } else { key.alteration(note.letter) };
        match (above_c - self.previous).rem_euclid(12) {
            up @ ..6 => self.previous + up,
            // A tritone goes the way that the key bends it, or else keeps the octave number.
            6 if by_key == 0 => self.previous.div_euclid(12) * 12 + above_c,
            6 => self.previous + 6 * by_key.signum(),
            up => self.previous + up - 12,
        }
    }

    /// Takes the next note. One outside MIDI's range leads no others astray.
    pub fn follow(&mut self, note: Note, key: Key) -> Pitch {
        let number = self.number(note, key);
        let pitch = Pitch::from_midi(number.into());
        if pitch.key().is_some() {
            self.previous = number;
        }
        pitch
    }

    /// The octave digit that gives a note this MIDI number, if there is one.
    pub fn digit(self, note: Note, key: Key, number: i32) -> Option<u8> {
        let octave = (number - above_c(note, key) - self.origin).div_euclid(12);
        u8::try_from(octave).ok().filter(|&digit| digit <= 9)
    }
}

fn above_c(note: Note, key: Key) -> i32 {
    note.letter.semitones() + note.accidental.map_or(key.alteration(note.letter), i32::from)
}
