//! Trills, mordents and turns, and the neighbour notes that they play.

use super::signature::altered_letter;
use crate::notation::guido::tag::{Tag, TagKind, TagValue};
use crate::notation::scan::Scanner;
use crate::score::{Ornament, OrnamentKind};
use crate::theory::{KeySignature, Letter, Pitch, StaffPosition};

#[derive(Clone, Copy, Debug)]
pub(super) struct OrnamentSign {
    kind: OrnamentKind,
    /// A neighbour whose alteration the tag gives, as in `\trill<"f#">`.
    accidental: Option<(Letter, f64)>,
}

impl OrnamentSign {
    pub fn of(tag: &Tag<'_>) -> Self {
        let shape = tag.text(1, "type").unwrap_or_default();
        let kind = match (tag.kind, shape.contains("inverted")) {
            (TagKind::Mordent, _) if shape == "prallprall" => OrnamentKind::LongUpperMordent,
            (TagKind::Mordent, _) if shape == "prallinverted" => OrnamentKind::LongLowerMordent,
            (TagKind::Mordent, false) => OrnamentKind::UpperMordent,
            (TagKind::Mordent, true) => OrnamentKind::LowerMordent,
            (TagKind::Turn, false) => OrnamentKind::Turn,
            (TagKind::Turn, true) => OrnamentKind::InvertedTurn,
            _ => OrnamentKind::Trill,
        };
        let detune = tag.named("detune").and_then(TagValue::number).unwrap_or(0.0);
        let note = tag.text(0, "note").and_then(|note| altered_letter(&mut Scanner::new(&note, 0)));
        let accidental =
            note.map(|(letter, signs)| (letter, f64::from(signs.unwrap_or(0)) + detune));
        Self { kind, accidental }
    }

    /// The figure on a note that would sound as `natural` without its accidentals.
    pub fn on(self, position: StaffPosition, natural: Pitch) -> Figure {
        Figure { sign: self, position, natural }
    }
}

/// An ornament on a note, until the key is known.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    sign: OrnamentSign,
    position: StaffPosition,
    natural: Pitch,
}

impl Figure {
    pub fn ornament(&self, main: Pitch, mut signature: KeySignature) -> Ornament {
        if let Some((letter, semitones)) = self.sign.accidental {
            signature.alter(letter, semitones);
        }
        Ornament::new(self.sign.kind, main, |steps| {
            let neighbour = self.position.step(steps);
            let white_keys = neighbour.natural().midi() - self.position.natural().midi();
            self.natural.transposed(white_keys + signature.alteration(neighbour.letter))
        })
    }
}
