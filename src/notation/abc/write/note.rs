//! One note's text, given what its bar has said so far.

use crate::layout::Tone;
use crate::notation::abc::read::{AccidentalReach, Accidentals};
use crate::score::Fraction;
use crate::theory::{KeySignature, Letter, StaffPosition};

/// Gives a note a sign wherever some program would read it wrongly without. They differ on whether
/// a sign holds in other octaves, in other layers and after a tie.
#[derive(Default)]
pub(super) struct PitchPrinter {
    pub signature: KeySignature,
    /// How much higher the notes sound than they are typed.
    pub octaves: i32,
    signs: Accidentals,
    /// Those that have had a sign in this bar.
    altered: Vec<Letter>,
    /// Those whose next note needs a sign, whatever it is.
    in_doubt: Vec<Letter>,
}

impl PitchPrinter {
    pub fn start_bar(&mut self) {
        *self = Self { signature: self.signature, octaves: self.octaves, ..Self::default() };
    }

    /// At a new layer or key.
    pub fn forget_signs(&mut self) {
        self.signs.clear();
        self.in_doubt.clone_from(&self.altered);
    }

    /// A tone that `takes_tied_sign` has the accidental of the note before.
    pub fn pitch(&mut self, tone: &Tone, takes_tied_sign: bool) -> String {
        let (position, alteration) = (tone.position, tone.alteration());
        let in_key = self.signature.alteration(position.letter);
        let is_implied = [AccidentalReach::EveryOctave, AccidentalReach::SameOctave]
            .iter()
            .all(|&reach| self.signs.carried_to(position, reach).unwrap_or(in_key) == alteration)
            && !self.in_doubt.contains(&position.letter);
        let typed = letter(StaffPosition { octave: position.octave - self.octaves, ..position });
        if is_implied {
            return typed;
        }
        if !self.altered.contains(&position.letter) {
            self.altered.push(position.letter);
        }
        self.in_doubt.retain(|&letter| letter != position.letter);
        if takes_tied_sign {
            self.in_doubt.push(position.letter);
            return typed;
        }
        self.signs.add(position, alteration);
        accidental(alteration) + &typed
    }
}

pub fn multiplier(value: Fraction) -> String {
    match (*value.numer(), *value.denom()) {
        (1, 1) => String::new(),
        (whole, 1) => whole.to_string(),
        (1, 2) => "/".to_owned(),
        (1, denominator) => format!("/{denominator}"),
        _ => value.to_string(),
    }
}

/// A microtone is the simplest fraction of a semitone that lies within a thousandth of a cent.
pub fn accidental(alteration: f64) -> String {
    const FINEST: i64 = 100_000;
    let scaled = |denominator: i64| alteration.abs() * denominator as f64;
    let is_near = |&it: &i64| (scaled(it) - scaled(it).round()).abs() * FINEST as f64 <= it as f64;
    let denominator = (1..FINEST).find(is_near).unwrap_or(FINEST);
    let size = Fraction::new(scaled(denominator).round() as i64, denominator);
    let sign = if alteration < 0.0 { "_" } else { "^" };
    match (*size.numer(), *size.denom()) {
        (0, _) => "=".to_owned(),
        (2, 1) => sign.repeat(2),
        _ => format!("{sign}{}", multiplier(size)),
    }
}

pub fn letter(StaffPosition { letter, octave }: StaffPosition) -> String {
    match usize::try_from(octave - 5) {
        Ok(marks) => letter.to_string().to_lowercase() + &"'".repeat(marks),
        Err(_) => letter.to_string() + &",".repeat(octave.abs_diff(4) as usize),
    }
}
