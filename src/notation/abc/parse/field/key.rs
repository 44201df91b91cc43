//! `K:`, and the parameters that it shares with `V:`.

use super::unsupported;
use crate::notation::abc::parse::{note, text};
use crate::notation::scan::Scanner;
use crate::score::{Clef, Diagnostic, Diagnostics};
use crate::theory::{Key, KeySignature, Letter, Mode};
use crate::written::WrittenClef;

/// The parameters that move pitches. Each holds until it is given again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Staff {
    pub clef: Option<WrittenClef>,
    octaves: Option<i32>,
    transpose: Option<i32>,
}

impl Staff {
    /// These parameters, and those of `older` that they leave unsaid.
    pub fn over(self, older: Self) -> Self {
        Self {
            clef: self.clef.or(older.clef),
            octaves: self.octaves.or(older.octaves),
            transpose: self.transpose.or(older.transpose),
        }
    }

    pub fn semitones(self) -> i32 {
        let octaves = self.clef.map_or(0, |clef| clef.octaves) + self.octaves.unwrap_or(0);
        12 * octaves + self.transpose.unwrap_or(0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    key: Option<Key>,
    explicit: bool,
    accidentals: Vec<(Letter, f64)>,
    pub staff: Staff,
    pub name: Option<String>,
}

impl Parameters {
    pub fn signature_after(&self, previous: KeySignature) -> KeySignature {
        let mut signature = self.key.map_or(previous, KeySignature::of);
        if self.explicit {
            signature = signature.without_signs();
        }
        for &(letter, alteration) in &self.accidentals {
            signature.alter(letter, alteration);
        }
        signature
    }

    /// Reads words to the end of the field, passing over those that mean nothing here.
    pub fn read(&mut self, mut rest: Scanner<'_>, diagnostics: &mut Diagnostics) {
        while !rest.trimmed().is_done() {
            rest.skip_spaces();
            let start = rest.offset();
            if matches!(rest.peek(), Some('^' | '_' | '=')) {
                match note::pitch(&mut rest) {
                    Ok((Some(alteration), position)) if alteration.fract() == 0.0 => {
                        self.accidentals.push((position.letter, alteration));
                    }
                    Ok(_) => diagnostics.push(unsupported(
                        rest.span_from(start),
                        "a microtone in a key signature",
                        "write it on each note, as in `^/F`",
                    )),
                    Err(_) => {}
                }
            } else if let Some((name, value)) = assignment(&mut rest) {
                diagnostics.accept(self.assign(name, value));
            } else {
                let word = token(&mut rest);
                self.explicit |= word.rest().eq_ignore_ascii_case("exp");
                self.staff.clef = bare_clef(word).or(self.staff.clef);
            }
        }
    }

    fn assign(&mut self, name: Scanner<'_>, value: Scanner<'_>) -> Result<(), Diagnostic> {
        let shift = |largest: i32| {
            let number = { value }.signed().filter(|number| number.abs() <= largest);
            number.map(Some).ok_or_else(|| {
                Diagnostic::warning(
                    value.span(),
                    format!("expected a number from -{largest} to {largest}; this is ignored"),
                    format!("write it as in `{}=-1`", name.rest()),
                )
            })
        };
        match name.rest().to_ascii_lowercase().as_str() {
            "clef" | "cl" => self.staff.clef = Some(clef(value)),
            "octave" => self.staff.octaves = shift(10)?,
            "transpose" | "t" => self.staff.transpose = shift(127)?,
            "name" | "nm" => self.name = Some(text::unescaped(&value.rest().replace("\\n", " "))),
            "score" | "sound" | "shift" | "instrument" => {
                let feature = format!("`{}=` of ABC 2.2", name.rest());
                return Err(unsupported(name.span(), &feature, "use `transpose=` with semitones"));
            }
            _ => {}
        }
        Ok(())
    }
}

/// The value of a `K:` field.
pub fn key(value: Scanner<'_>, diagnostics: &mut Diagnostics) -> Result<Parameters, Diagnostic> {
    let mut rest = value;
    let mut parameters = Parameters::default();
    let Some(first) = { value }.word() else { return Ok(parameters) };
    let named = match first.rest() {
        "HP" | "Hp" => Some(Key::new(Letter::A, 0, Mode::Mixolydian)),
        word if word.eq_ignore_ascii_case("none") => Some(Key::default()),
        _ => None,
    };
    let has_no_tonic = bare_clef(first).is_some()
        || first.rest() == "exp"
        || matches!(first.peek(), Some('^' | '_' | '='))
        || first.peek().is_some_and(char::is_lowercase) && assignment(&mut { value }).is_some();
    if named.is_some() {
        parameters.key = named;
        rest.word();
    } else if !has_no_tonic {
        parameters.key = Some(
            tonic_and_mode(&mut rest)
                .map_err(|(message, help)| Diagnostic::error(first.span(), message, help))?,
        );
    }
    parameters.read(rest, diagnostics);
    Ok(parameters)
}

fn tonic_and_mode(rest: &mut Scanner<'_>) -> Result<Key, (String, &'static str)> {
    let tonic =
        rest.bump().filter(char::is_ascii_uppercase).and_then(Letter::from_char).ok_or((
            "expected a key, starting with a capital from A to G".to_owned(),
            "write one such as `K:G`, `K:Bb`, `K:F#m`, `K:D mixolydian` or `K:none`",
        ))?;
    let accidental = match rest.peek() {
        Some('#' | '♯') => 1,
        Some('b' | '♭') => -1,
        _ => 0,
    };
    if accidental != 0 {
        rest.bump();
    }
    let mut ahead = rest.trimmed();
    let touches = ahead.offset() == rest.offset();
    let word = ahead.take_while(char::is_alphabetic);
    let mode = match mode(word) {
        Some(mode) if touches || word.len() > 1 || ahead.peek() != Some('=') => {
            *rest = ahead;
            mode
        }
        None if touches && !matches!(word, "" | "exp" | "clef") => {
            return Err((
                format!("expected a mode after the tonic, not `{word}`"),
                "the modes are `maj`, `m`, `dor`, `phr`, `lyd`, `mix`, `aeo`, `ion` and `loc`",
            ));
        }
        _ => Mode::Major,
    };
    Ok(Key::new(tonic, accidental, mode))
}

fn mode(word: &str) -> Option<Mode> {
    Some(match word.get(..3).unwrap_or(word).to_ascii_lowercase().as_str() {
        "maj" | "ion" => Mode::Major,
        "m" | "min" | "aeo" => Mode::Minor,
        "dor" => Mode::Dorian,
        "phr" => Mode::Phrygian,
        "lyd" => Mode::Lydian,
        "mix" => Mode::Mixolydian,
        "loc" => Mode::Locrian,
        _ => return None,
    })
}

/// Reads `name=value`, or nothing.
fn assignment<'a>(rest: &mut Scanner<'a>) -> Option<(Scanner<'a>, Scanner<'a>)> {
    let mut ahead = *rest;
    let name = ahead.split_while(char::is_alphabetic);
    // In `exp =c` the sign is a natural; in `clef = bass` it is not.
    if ahead.trimmed().rest().starts_with("= ") {
        ahead.skip_spaces();
    }
    if name.is_done() || !ahead.eat('=') {
        return None;
    }
    ahead.skip_spaces();
    let value = token(&mut ahead);
    *rest = ahead;
    Some((name, value))
}

/// A word, or a quoted text without its quotes.
fn token<'a>(rest: &mut Scanner<'a>) -> Scanner<'a> {
    if !rest.eat('"') {
        return rest.split_while(|next| !next.is_whitespace());
    }
    let text = rest.split_while(|next| next != '"');
    rest.eat('"');
    text
}

/// A clef named without `clef=`.
fn bare_clef(word: Scanner<'_>) -> Option<WrittenClef> {
    let name = { word }.take_while(char::is_alphabetic).to_ascii_lowercase();
    let names = ["treble", "alto", "tenor", "baritone", "bass", "perc", "soprano", "mezzosoprano"];
    names.contains(&name.as_str()).then(|| clef(word))
}

fn clef(mut word: Scanner<'_>) -> WrittenClef {
    let clef = match word.take_while(char::is_alphabetic).to_ascii_lowercase().as_str() {
        "bass" | "baritone" | "f" => Clef::Bass,
        "alto" | "soprano" | "mezzosoprano" | "c" => Clef::Alto,
        "tenor" => Clef::Tenor,
        "perc" | "p" => Clef::Percussion,
        _ => Clef::Treble,
    };
    word.take_while(|next| !matches!(next, '+' | '-'));
    let octaves = match word.signed() {
        Some(8) => 1,
        Some(-8) => -1,
        _ => 0,
    };
    WrittenClef { clef, octaves }
}
