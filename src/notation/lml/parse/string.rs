//! Quoted text.

use super::lexeme::{Lexed, Lexeme, Mistake, ends_word};
use crate::notation::lml::Command;
use crate::notation::scan::Scanner;

const UNCLOSED: Mistake =
    Mistake::new("expected a closing quote for this string", "end it with the quote that opens it");
const ESCAPE: Mistake =
    Mistake::new("expected one of the escapes \\\" \\' \\\\ \\n", "write `\\\\` for a backslash");
const RUNS_ON: Mistake = Mistake::new(
    "expected a space after the string",
    "add one, or put `\\` before a quote that belongs to the text",
);

/// Reads the string that opens here. Of an unclosed one it takes only the first word, so that the
/// music after it still plays.
pub(super) fn string(rest: &mut Scanner<'_>) -> Lexed {
    let mut ahead = *rest;
    if let Some(lexed) = closed(&mut ahead) {
        *rest = ahead;
        return lexed;
    }
    let span = rest.split_while(|next| !ends_word(next)).span();
    Lexed { span, lexeme: Lexeme::Unknown, fault: Some(UNCLOSED.at(span)) }
}

fn closed(rest: &mut Scanner<'_>) -> Option<Lexed> {
    let start = rest.offset();
    let (written_quote, quote) = bump(rest)?;
    let (mut text, mut fault) = (String::new(), None);
    let mut previous = quote;
    loop {
        let at = rest.offset();
        let (written, plain) = bump(rest)?;
        // Between plain quotes, typographic ones are text.
        let is_quote = if written_quote == quote { written == quote } else { plain == quote };
        let runs_on = rest.peek().is_some_and(|next| !ends_word(next));
        match plain {
            _ if is_quote && !runs_on => break,
            // This quote opens the next string, so ours was never closed.
            _ if is_quote && ends_word(previous) => return None,
            // Lines later, it is more likely an apostrophe in a comment than our end.
            _ if is_quote && written == quote && text.contains('\n') => return None,
            _ if is_quote && written == quote => {
                rest.take_while(|next| !ends_word(next));
                fault.get_or_insert_with(|| RUNS_ON.at(rest.span_from(at)));
                break;
            }
            '\\' => match rest.bump()? {
                'n' => text.push('\n'),
                escaped @ ('"' | '\'' | '\\') => text.push(escaped),
                other => {
                    text.extend(['\\', other]);
                    fault.get_or_insert_with(|| ESCAPE.at(rest.span_from(at)));
                    previous = other;
                    continue;
                }
            },
            '\r' if rest.peek() == Some('\n') => {}
            _ => text.push(written),
        }
        previous = plain;
    }
    Some(Lexed { span: rest.span_from(start), lexeme: Lexeme::Command(Command::Text(text)), fault })
}

/// The next character as written, and as the scanner sees it.
fn bump(rest: &mut Scanner<'_>) -> Option<(char, char)> {
    rest.rest().chars().next().zip(rest.bump())
}
