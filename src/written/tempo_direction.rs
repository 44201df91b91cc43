//! What a page says about the tempo without giving a new one.

use crate::score::{Beats, Tempo};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TempoDirection {
    Ramp(TempoRamp),
    /// "A tempo" among other words: back to the tempo before a ramp.
    ATempo,
    /// "A tempo" as a tempo mark: back to the tempo before the latest ramp or mark.
    Earlier,
    /// "Tempo I": back to the opening tempo.
    TempoPrimo,
    /// An equation of two note values, as a factor on the tempo in force.
    Relative(f64),
}

/// A ritardando or an accelerando.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoRamp {
    pub kind: RampKind,
    /// `None` if the page does not say where it ends.
    pub length: Option<Beats>,
    /// `None` for the tempo in force.
    pub from: Option<Tempo>,
    /// The tempo stays here afterwards. With none, the change is modest and ends with the ramp.
    pub to: Option<Tempo>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RampKind {
    Ritardando,
    Accelerando,
}

impl TempoDirection {
    /// The direction in a text such as `poco rit.`, `a tempo` or `Tempo I`.
    pub fn in_text(text: &str) -> Option<Self> {
        // More make a remark, which may only mention a direction.
        const MOST_WORDS: usize = 8;
        const FIRST: [&str; 9] = ["primo", "i", "iº", "io", "imo", "1", "1º", "1o", "1mo"];
        let text = text.to_lowercase();
        let words = text.split(|next: char| !next.is_alphanumeric() && next != '/');
        let words: Vec<_> = words.filter(|word| !word.is_empty()).take(MOST_WORDS + 1).collect();
        let mut rest = Some(words.as_slice()).filter(|words| words.len() <= MOST_WORDS)?;
        let ramp = |kind| Self::Ramp(TempoRamp { kind, length: None, from: None, to: None });
        loop {
            rest = match rest {
                ["senza" | "non" | "no", _, later @ ..] => later,
                ["a", "tempo", which, ..] | ["tempo", which, ..] | [which, "tempo", ..]
                    if FIRST.contains(which) =>
                {
                    return Some(Self::TempoPrimo);
                }
                // These name a kind of movement, as in `a tempo di valse`.
                ["a" | "in", "tempo", "di" | "giusto" | "ordinario", later @ ..] => later,
                ["a" | "in", "tempo", ..] | ["atempo", ..] => return Some(Self::ATempo),
                [word, later @ ..] => match RampKind::named(word) {
                    Some(kind) => return Some(ramp(kind)),
                    None => later,
                },
                [] => return None,
            };
        }
    }

    /// The same for the words of a tempo mark.
    pub fn in_tempo_mark(text: &str) -> Option<Self> {
        Self::in_text(text).map(|found| if found == Self::ATempo { Self::Earlier } else { found })
    }
}

impl RampKind {
    pub fn abbreviation(self) -> &'static str {
        if self == Self::Ritardando { "rit." } else { "accel." }
    }

    /// Each word may be cut short, down to its usual abbreviation.
    fn named(word: &str) -> Option<Self> {
        const WORDS: [(&str, &str, RampKind); 8] = [
            ("rit", "ritardando", RampKind::Ritardando),
            ("riten", "ritenuto", RampKind::Ritardando),
            ("rall", "rallentando", RampKind::Ritardando),
            ("allarg", "allargando", RampKind::Ritardando),
            ("slent", "slentando", RampKind::Ritardando),
            ("accel", "accelerando", RampKind::Accelerando),
            ("affrett", "affrettando", RampKind::Accelerando),
            ("stringen", "stringendo", RampKind::Accelerando),
        ];
        let is_meant = |(short, whole, _): &(&str, &str, _)| {
            // An abbreviation ends in a consonant, which keeps out a name such as Rita.
            let is_cut = whole.starts_with(word) && !word.ends_with(['a', 'e', 'o']);
            word == *whole || word.starts_with(short) && is_cut
        };
        WORDS.into_iter().find(is_meant).map(|(.., kind)| kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_are_found_among_other_words() {
        let ramp = |kind| {
            Some(TempoDirection::Ramp(TempoRamp { kind, length: None, from: None, to: None }))
        };
        for (texts, wanted) in [
            ("rit.|poco Ritard.|dim. e rall...|riten.", ramp(RampKind::Ritardando)),
            ("accel. poco a poco|stringendo", ramp(RampKind::Accelerando)),
            ("a tempo|A Tempo, dolce|(in tempo)", Some(TempoDirection::ATempo)),
            ("Tempo I|Tempo 1°|Tempo Iº|a tempo primo", Some(TempoDirection::TempoPrimo)),
            ("senza rit.|ritmico|rite|string|a tempo di valse|tempo 1/4|Tempo II|", None),
            ("some players like to make a rit. in this bar", None),
        ] {
            for text in texts.split('|') {
                assert_eq!(TempoDirection::in_text(text), wanted, "{text}");
            }
        }
    }
}
