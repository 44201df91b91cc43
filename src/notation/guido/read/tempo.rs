//! Tempo marks, ritardandos and accelerandos, and the words that ask for them.

use std::collections::{BTreeSet, HashMap};

use super::values::Expected;
use crate::notation::guido::tag::Tag;
use crate::notation::scan::Scanner;
use crate::score::{Beats, Tempo};
use crate::written::{Placed, RampKind, TempoDirection, TempoRamp, Voice};

/// What all voices say about the tempo.
#[derive(Default)]
pub(super) struct TempoMarks {
    numbers: Vec<Placed<Tempo>>,
    /// The customary tempos of words that stand without a number.
    words: Vec<Placed<Tempo>>,
    /// The number that the piece gives a word, by the bits of the word's customary tempo.
    meanings: HashMap<u64, Tempo>,
    directions: Vec<Placed<TempoDirection>>,
}

impl TempoMarks {
    pub fn add_mark(&mut self, tag: &Tag<'_>, here: Placed<()>) -> Result<(), Expected> {
        let text = tag.text(0, "tempo").unwrap_or_default();
        let equation = match tag.text(1, "bpm").filter(|bpm| !bpm.is_empty()) {
            Some(bpm) => Some(
                Equation::read(Scanner::new(&bpm, 0).trimmed())
                    .ok_or(Expected("a note value, `=` and a number", "<\"Vivo\", \"1/4=140\">"))?,
            ),
            None => Equation::find(&text),
        };
        match equation {
            Some(Equation::QuartersAMinute(bpm)) => {
                let expected = Expected("1 to 60000 quarter notes a minute", "<\"[1/4] = 90\">");
                let tempo = Tempo::new(bpm).ok_or(expected)?;
                self.numbers.push(here.with(tempo));
                self.meanings.extend(Tempo::named(&text).map(|word| (word.bpm().to_bits(), tempo)));
            }
            Some(Equation::Factor(factor)) => {
                self.directions.push(here.with(TempoDirection::Relative(factor)));
            }
            None => self.add_words(&text, here),
        }
        Ok(())
    }

    fn add_words(&mut self, text: &str, here: Placed<()>) {
        let direction = TempoDirection::in_tempo_mark(text);
        self.directions.extend(direction.map(|direction| here.with(direction)));
        // `Tempo I (Allegro)` means the opening tempo, whatever that was.
        let goes_back = here.at > Beats::ZERO
            && matches!(direction, Some(TempoDirection::Earlier | TempoDirection::TempoPrimo));
        if let Some(word) = Tempo::named(text).filter(|_| !goes_back) {
            self.words.push(here.with(*self.meanings.get(&word.bpm().to_bits()).unwrap_or(&word)));
        }
    }

    /// Takes any text, which may say `rit.` or `a tempo`.
    pub fn add_text(&mut self, text: &str, here: Placed<()>) {
        self.directions.extend(TempoDirection::in_text(text).map(|direction| here.with(direction)));
    }

    /// A ramp that covers nothing lasts as long as its word alone would.
    pub fn add_ramp(&mut self, tag: &Tag<'_>, kind: RampKind, start: Placed<()>, end: Beats) {
        let tempo = |position, keys: [&str; 2]| {
            let text = keys.into_iter().find_map(|key| tag.text(position, key))?;
            match Equation::find(&text) {
                Some(Equation::QuartersAMinute(bpm)) => Tempo::new(bpm),
                _ => text.trim().parse().ok().and_then(Tempo::new).or_else(|| Tempo::named(&text)),
            }
        };
        let (from, to) = (tempo(0, ["before", "tempo"]), tempo(1, ["after", "abstempo"]));
        let length = (start.at < end).then(|| end - start.at);
        self.directions.push(start.with(TempoDirection::Ramp(TempoRamp {
            kind,
            length,
            from,
            to,
        })));
    }

    /// A word gives way to a number or an equation at the same moment, in any voice.
    pub fn write(mut self, voice: &mut Voice) {
        let equations =
            self.directions.iter().filter(|it| matches!(it.value, TempoDirection::Relative(_)));
        let exact = self.numbers.iter().map(|it| it.at).chain(equations.map(|it| it.at));
        let exact: BTreeSet<Beats> = exact.collect();
        self.numbers.extend(self.words.into_iter().filter(|word| !exact.contains(&word.at)));
        self.numbers.sort_by_key(|mark| mark.at);
        voice.tempos = self.numbers;
        voice.tempo_directions = Placed::merged(self.directions);
    }
}

/// A metronome mark.
#[derive(Clone, Copy)]
enum Equation {
    QuartersAMinute(f64),
    /// Of two note values: a factor on the tempo before it.
    Factor(f64),
}

impl Equation {
    /// The first among other words.
    fn find(text: &str) -> Option<Self> {
        let mut scanner = Scanner::new(text, 0);
        loop {
            scanner.take_while(|next| next != '[' && !next.is_ascii_digit());
            if let Some(found) = Self::read(scanner) {
                return Some(found);
            }
            if scanner.unsigned().is_none() {
                scanner.bump()?;
            }
        }
    }

    /// Reads `3/8=80`, `[/4] = ca. 80-88` or `[1/4] = [1/8]`.
    fn read(mut scanner: Scanner<'_>) -> Option<Self> {
        let has_brackets = scanner.peek() == Some('[');
        let unit = note_value(&mut scanner)?;
        let has_sign = scanner.eat('=') || scanner.eat('≈');
        scanner.skip_spaces();
        if has_sign
            && (!has_brackets || scanner.peek() == Some('['))
            && let Some(other) = note_value(&mut { scanner })
        {
            return Some(Self::Factor(unit / other));
        }
        let word = scanner.take_while(|next| next.is_alphabetic() || next == '~').to_lowercase();
        let is_roughly = matches!(word.as_str(), "ca" | "c" | "circa" | "env" | "approx" | "~");
        if is_roughly {
            scanner.take_while(|next| next == '.' || next.is_whitespace());
        }
        let count = scanner.decimal().filter(|_| is_roughly || has_sign && word.is_empty())?;
        Some(Self::QuartersAMinute(unit * count))
    }
}

/// Reads a fraction of a whole note with any brackets and dots, and gives it in quarters.
fn note_value(scanner: &mut Scanner<'_>) -> Option<f64> {
    scanner.eat('[');
    scanner.skip_spaces();
    let count = scanner.unsigned().unwrap_or(1);
    let of = scanner.eat('/').then(|| scanner.unsigned())??;
    let dots = scanner.take_while(|next| matches!(next, '.' | ']') || next.is_whitespace());
    let dotted = 2.0 - 0.5_f64.powf(dots.matches('.').count() as f64);
    Some(4.0 * f64::from(count) / f64::from(of) * dotted)
}
