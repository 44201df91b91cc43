//! Telling a line of music from a line of words, where its place in the file does not.

use super::sign;
use crate::notation::scan::Scanner;
use crate::theory::Letter;

pub fn has_note(line: Scanner<'_>) -> bool {
    bare_characters(line).any(|next| Letter::from_char(next).is_some())
}

/// Whether it has letters that mean nothing in music, and no bar line with enough notes to
/// outweigh them.
pub fn is_prose(line: Scanner<'_>) -> bool {
    let (mut notes, mut other_letters, mut has_bar_line) = (0_usize, 0_usize, false);
    for next in bare_characters(line) {
        match next {
            '|' => has_bar_line = true,
            'A'..='G' | 'a'..='g' | 'x' | 'z' | 'X' | 'Z' => notes += 1,
            'H' | 'L' | 'M' | 'O' | 'P' | 'S' | 'T' | 'u' | 'v' | 'y' => {}
            _ => other_letters += usize::from(next.is_alphabetic()),
        }
    }
    other_letters > 0 && !(has_bar_line && notes > other_letters)
}

/// Those outside quotes, decorations, inline fields and the comment.
fn bare_characters(mut rest: Scanner<'_>) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let next = rest.bump().filter(|&next| next != '%')?;
        match (next, rest.peek(), rest.peek_second()) {
            ('"', ..) => drop(sign::quoted(&mut rest, 0)),
            ('!' | '+', ..) => drop(sign::decoration_name(&mut rest, next)),
            ('[', Some(letter), Some(':')) => drop(sign::inline_field(&mut rest, 0, letter)),
            _ => {}
        }
        Some(next)
    })
}
