//! How ABC shows that it came from a web page, a chat or a mail.

use super::parse::book::{Line, lines};
use crate::notation::PasteRules;
use crate::notation::scan::Scanner;
use crate::score::Span;

pub(super) const RULES: PasteRules =
    PasteRules { plays_markup: Some(plays_markup), double_spaced_headers };

/// Titles, comments and the text above a book's first tune may hold anything.
fn plays_markup(text: &str, mut markup: &[Span]) -> bool {
    let hides_header = |span: &Span| {
        let after = text.get(span.end..).unwrap_or_default();
        text[span.range()].starts_with('<') && (after.starts_with("X:") || after.starts_with("K:"))
    };
    if markup.iter().any(hides_header) {
        return true;
    }
    let mut all = lines(text, Span::new(0, text.len()));
    let first_tune = all.clone().find(|(_, kind)| matches!(kind, Line::Field { letter: 'X', .. }));
    let start = first_tune.map_or(0, |(line, _)| line.offset());
    all.any(|(line, kind)| {
        let count = markup.iter().take_while(|span| span.start < line.span().end).count();
        let here = markup.split_off(..count).unwrap_or_default();
        let is_music =
            matches!(kind, Line::Music | Line::Field { letter: 'X' | 'K' | 'L' | 'M', .. });
        is_music && line.offset() >= start && !here.is_empty() && has_bare(line, here)
    })
}

/// Whether any of the spans starts outside the line's quotes and its comment.
fn has_bare(mut line: Scanner<'_>, spans: &[Span]) -> bool {
    let mut is_quoted = false;
    loop {
        if !is_quoted && spans.binary_search_by_key(&line.offset(), |span| span.start).is_ok() {
            return true;
        }
        match line.bump() {
            None | Some('%') => return false,
            Some(next) => is_quoted ^= next == '"',
        }
    }
}

fn double_spaced_headers(text: &str) -> Vec<usize> {
    let numbers = memchr::memmem::find_iter(text.as_bytes(), "X:");
    let starts_line = |&at: &usize| at > 0 && text[..at].trim_end_matches(' ').ends_with('\n');
    let is_spaced = |&start: &usize| {
        let mut lines = lines(text, Span::new(start, text.len()))
            .map(|(_, kind)| kind)
            .skip_while(|kind| matches!(kind, Line::Blank))
            .peekable();
        let mut fields = 0;
        while fields < 2 {
            match lines.next() {
                Some(Line::Field { letter: 'X', .. }) if fields > 0 => return false,
                Some(Line::Field { letter, .. }) => fields += usize::from(letter != 'I'),
                Some(Line::Comment) => {}
                _ => return false,
            }
            if std::iter::from_fn(|| lines.next_if(|kind| matches!(kind, Line::Blank))).count() == 0
            {
                return false;
            }
        }
        true
    };
    [0].into_iter().chain(numbers.filter(starts_line)).filter(is_spaced).collect()
}
