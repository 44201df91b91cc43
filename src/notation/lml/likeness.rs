//! Whether a text looks like LML.

use super::parse::{Lexeme, Lexer, frontmatter};
use super::read::chord;
use super::syntax::Command;
use crate::notation::Likeness;
use crate::notation::scan::Scanner;

/// A text with more faults than one in this many words is something else.
const WORDS_A_FAULT: usize = 4;

pub(super) fn of(text: &str) -> Likeness {
    let mut rest = Scanner::new(text, 0);
    let mut has_own_sign =
        frontmatter(&mut rest).iter().any(|field| matches!(field.key.as_str(), "title" | "bpm"));
    // GUIDO and MML have look-alikes of these, but always beside something that LML lacks.
    let mut has_shared_sign = false;
    let (mut words, mut faults) = (0, 0);
    for lexed in Lexer::new(rest).filter(|lexed| lexed.lexeme != Lexeme::Comment) {
        words += 1;
        match lexed.lexeme {
            _ if lexed.is_wrong() => faults += 1,
            Lexeme::Command(
                Command::Key(_) | Command::Meter(_) | Command::Measure(_) | Command::Speed(..),
            ) => has_own_sign = true,
            // In MML, `{c d}/e` is a halved group and a note.
            Lexeme::Command(Command::Clef(_)) => {
                let before = text.get(..lexed.span.start).unwrap_or_default();
                has_own_sign |= !before.ends_with('}');
            }
            Lexeme::Command(Command::Chord(name)) => has_shared_sign |= chord(&name).is_some(),
            Lexeme::Command(Command::Note(note)) => has_shared_sign |= note.timing.multiplier > 1,
            _ => {}
        }
    }
    match faults {
        _ if has_own_sign && faults * WORDS_A_FAULT <= words => Likeness::Marked,
        0 if has_shared_sign => Likeness::Marked,
        0 => Likeness::Conceivable,
        _ => Likeness::Unlike,
    }
}
