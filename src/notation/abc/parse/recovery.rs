//! What to make of text that the standard does not allow in a music line.

use super::sign;
use crate::notation::scan::Scanner;
use crate::score::Diagnostic;
use crate::theory::Letter;

pub(super) fn stray(scanner: &mut Scanner<'_>, start: usize, character: char) -> Diagnostic {
    let help = match character {
        '#' | '♯' => "a sharp goes before the note, as in `^F`",
        '♭' => "a flat goes before the note, as in `_B`",
        '0'..='9' | '/' => {
            scanner.take_while(|next| next.is_ascii_digit() || next == '/');
            "a length touches its note, after any octave marks, as in `c'2`"
        }
        ',' | '\'' => "an octave mark touches its letter, before any length, as in `C,2`",
        ':' => "a repeat sign is `|:` or `:|`, with no space inside",
        ']' => "remove it, or open the chord with `[`",
        '}' => "remove it, or open the grace notes with `{`",
        _ => "remove it, or put remarks after `%`",
    };
    Diagnostic::warning(
        scanner.span_from(start),
        format!("expected a note, rest or bar line; `{character}` is skipped"),
        help,
    )
}

/// Reads the `=` or `=20` with which e-mail ends a line, if nothing else is left.
pub(super) fn mail_line_end(scanner: &mut Scanner<'_>) -> Option<Diagnostic> {
    let mut ahead = *scanner;
    while ahead.eat_str("=20") {}
    ahead.eat('=');
    let span = ahead.span_from(scanner.offset());
    ahead.is_done().then(|| {
        *scanner = ahead;
        let message = "this is left over from e-mail, and is skipped";
        Diagnostic::warning(span, message, "remove it from the end of the line")
    })
}

/// Whether decorations, chord symbols, slurs or tuplet signs come next, and then a note's letter.
pub(super) fn has_signs_before_letter(mut ahead: Scanner<'_>) -> bool {
    let mut has_signs = false;
    while let Some(next) = ahead.bump() {
        let is_sign = match next {
            ' ' if has_signs => true,
            '"' => sign::quoted(&mut ahead, 0).is_ok(),
            '!' | '+' => sign::decoration_name(&mut ahead, next).is_some(),
            '(' if ahead.peek().is_some_and(|next| next.is_ascii_digit()) => {
                sign::tuplet(&mut ahead, 0).is_ok()
            }
            '(' | ')' | '.' | '~' | 'H'..='W' | 'h'..='w' => true,
            _ => return has_signs && Letter::from_char(next).is_some(),
        };
        if !is_sign {
            break;
        }
        has_signs = true;
    }
    false
}
