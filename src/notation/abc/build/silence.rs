//! Why a tune has no notes.

use crate::notation::Piece;
use crate::notation::abc::parse::book::{self, Line};
use crate::notation::abc::parse::prose::{has_note, is_prose};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Severity, Span};

/// Adds the likeliest cause to the sorted `diagnostics`, unless they have it.
pub(super) fn explain(text: &str, tune: &Piece, diagnostics: &mut Vec<Diagnostic>) {
    let Some((span, cause, help)) = cause(text, tune) else { return };
    let explains = |found: &Diagnostic| {
        found.severity == Severity::Error || span.range().contains(&found.span.start)
    };
    if !diagnostics.iter().any(explains) {
        let index = diagnostics.partition_point(|found| found.span.start < span.start);
        let message = format!("the tune has no notes: {cause}");
        diagnostics.insert(index, Diagnostic::warning(span, message, help));
    }
}

/// The line to blame, what is wrong with it and how to mend it.
fn cause(text: &str, tune: &Piece) -> Option<(Span, &'static str, &'static str)> {
    let is_next_tune = |(line, kind): &(Scanner<'_>, Line<'_>)| {
        matches!(kind, Line::Field { letter: 'X', .. }) && line.offset() > tune.span.start
    };
    let onward = book::lines(text, Span::new(tune.span.start, text.len()));
    let lines = onward.take_while(|line| !is_next_tune(line));
    let is_music =
        |text: Scanner<'_>| text.rest().contains('|') && has_note(text) && !is_prose(text);
    let causes = lines.filter_map(|(mut line, kind)| {
        let span = line.span();
        // The lowest rank is the likeliest.
        let (rank, cause, help) = match kind {
            Line::Music if span.start >= tune.span.end => (
                3,
                "this text below a blank line does not read as music",
                "write notes such as `CDEF|` below the `K:` line",
            ),
            Line::Music if has_note(line) => (
                0,
                "none of those written here is played",
                "look at the `P:` order and the endings, and give grace notes a main note",
            ),
            Line::Music => {
                (2, "its music has only rests or signs", "the notes are A to G and a to g")
            }
            Line::Field { letter: 'w' | 'W', .. } => {
                (4, "it has words but no music", "write notes such as `CDEF|` above the words")
            }
            Line::Field { letter, value } if letter != 'M' && is_music(value) => {
                (1, "this music is on the line of a field", "start it on a line of its own")
            }
            Line::Comment if line.count('%') > 0 && is_music(line) => {
                (1, "this music is in a comment", "remove the `%` before it")
            }
            Line::Comment if is_music(line) => {
                (1, "this music is in a block of text", "put `%%endtext` above it")
            }
            _ => return None,
        };
        Some((rank, (span, cause, help)))
    });
    causes.min_by_key(|&(rank, _)| rank).map(|(_, cause)| cause)
}
