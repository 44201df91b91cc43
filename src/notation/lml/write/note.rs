//! One note's pitch, given the note before it.

use crate::layout::Tone;
use crate::notation::lml::read::Register;
use crate::notation::lml::{Note, Options, Timing};
use crate::theory::Key;

const TRITONE: i32 = 6;

pub(super) struct RelativePitches {
    pub key: Key,
    register: Register,
    /// `None` if the next note is to name its octave in any case.
    previous: Option<i32>,
}

impl RelativePitches {
    pub fn new(key: Key) -> Self {
        Self { key, register: Register::new(&Options::default()), previous: None }
    }

    /// An octave digit at the start of each line keeps an edit from moving the lines below.
    pub fn start_line(&mut self) {
        self.previous = None;
    }

    pub fn pitch(&mut self, tone: &Tone) -> String {
        let (key, number) = (self.key, tone.pitch.midi() as i32);
        let spelling = tone.spelling(key, 1);
        let accidental = key.accidental(spelling).and_then(|sign| sign.try_into().ok());
        let mut note =
            Note { letter: spelling.letter, accidental, octave: None, timing: Timing::PLAIN };
        let leap = self.previous.replace(number).map(|previous| (number - previous).abs());
        if leap.is_none_or(|leap| leap >= TRITONE) {
            note.octave = self.register.digit(note, key, number);
        }
        pitch_text(note, false)
    }
}

pub fn pitch_text(note: Note, is_capital: bool) -> String {
    let mut text = note.letter.to_string();
    if !is_capital {
        text.make_ascii_lowercase();
    }
    text.extend(note.accidental.map(|accidental| match accidental {
        ..0 => '-',
        0 => '=',
        1.. => '+',
    }));
    text.extend(note.octave.and_then(|digit| char::from_digit(digit.into(), 10)));
    text
}
