//! Trills, mordents and turns, and the neighbour notes that they play.

use super::Tone;
use super::signature::{Signature, altered_letter};
use crate::notation::guido::tag::{Kind, Tag, Value};
use crate::notation::scan::Scanner;
use crate::score::{Change, Ornament, OrnamentKind};
use crate::theory::{Letter, Pitch};

#[derive(Clone, Copy, Debug)]
pub(super) struct OrnamentSign {
    kind: OrnamentKind,
    /// A neighbour whose alteration the tag gives, as in `\trill<"f#">`.
    accidental: Option<(Letter, f64)>,
}

impl OrnamentSign {
    pub fn of(tag: &Tag<'_>) -> Self {
        let is_inverted = tag.text(1, "type").is_some_and(|kind| kind.contains("inverted"));
        let kind = match (tag.kind, is_inverted) {
            (Kind::Mordent, false) => OrnamentKind::UpperMordent,
            (Kind::Mordent, true) => OrnamentKind::LowerMordent,
            (Kind::Turn, false) => OrnamentKind::Turn,
            (Kind::Turn, true) => OrnamentKind::InvertedTurn,
            _ => OrnamentKind::Trill,
        };
        let detune = tag.named("detune").and_then(Value::number).unwrap_or(0.0);
        let note = tag.text(0, "note").and_then(|note| altered_letter(&mut Scanner::new(&note, 0)));
        let accidental =
            note.map(|(letter, signs)| (letter, f64::from(signs.unwrap_or(0)) + detune));
        Self { kind, accidental }
    }

    /// The figure on a note that would sound as `natural` without its accidentals.
    pub fn on(self, letter: Letter, natural: Pitch) -> Figure {
        Figure { sign: self, letter, natural }
    }
}

/// An ornament on a note, until the key is known.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    sign: OrnamentSign,
    letter: Letter,
    natural: Pitch,
}

impl Figure {
    pub fn ornament(&self, main: Pitch, mut signature: Signature) -> Ornament {
        if let Some((letter, semitones)) = self.sign.accidental {
            signature.alter(letter, semitones);
        }
        let [upper, lower] = [1, -1].map(|direction| {
            let (letter, octaves) = self.letter.step(direction);
            let white_keys = 12 * octaves + letter.semitones() - self.letter.semitones();
            let in_key =
                self.natural.transposed(f64::from(white_keys) + signature.alteration(letter));
            // An accidental may take the note to its neighbour, as with `e#` in C major.
            let is_beyond = (in_key.midi() - main.midi()) * f64::from(direction) > 0.0;
            if is_beyond { in_key } else { main.transposed(direction.into()) }
        });
        Ornament { kind: self.sign.kind, upper, lower }
    }
}

/// An ornament on a chord belongs to the highest note that it covers.
pub(super) fn keep_highest(chord: &mut [Change<Tone>]) {
    let ornamented = chord.iter().map(|tone| &tone.value).filter(|tone| tone.figure.is_some());
    let highest = ornamented.max_by(|a, b| a.pitch.midi().total_cmp(&b.pitch.midi()));
    if let Some(highest) = highest.map(|tone| tone.index) {
        for tone in chord.iter_mut().filter(|tone| tone.value.index != highest) {
            tone.value.figure = None;
        }
    }
}
