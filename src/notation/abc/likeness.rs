//! Whether a text is ABC.

use super::parse::book::{Line, lines};
use crate::notation::Likeness;
use crate::score::Span;

pub(super) fn of(text: &str) -> Likeness {
    // Nearly every letter means something in ABC, so prose would pass for a tune.
    let is_plain_music =
        |character: char| !character.is_alphabetic() || "ABCDEFGabcdefgz".contains(character);
    match () {
        () if has_abc_fields(text) => Likeness::Marked,
        () if text.chars().all(is_plain_music) => Likeness::Conceivable,
        () => Likeness::Unlike,
    }
}

fn has_abc_fields(text: &str) -> bool {
    let (mut has_number, mut has_music_field) = (false, false);
    lines(text, Span::new(0, text.len())).any(|(line, kind)| match kind {
        Line::Comment => line.rest().starts_with("%abc"),
        Line::Field { letter, value } => {
            has_number |= letter == 'X' && value.trimmed().unsigned().is_some();
            has_music_field |= matches!(letter, 'K' | 'M' | 'L' | 'V');
            letter == 'K' && has_number
        }
        Line::Music => has_music_field && line.rest().contains('|'),
        Line::Blank => false,
    })
}
