//! Line ends and padding that the writer did not type.

use crate::edit::Edit;
use crate::notation::scan::Scanner;
use crate::score::Span;

/// Makes an LF of each CR that stands without one, as reading a file does.
pub(super) fn line_ends(text: &str) -> Edit {
    let bytes = text.as_bytes();
    let alone = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
    alone.map(|at| (Span::new(at, at + 1), "\n")).collect()
}

/// Removes the Ctrl-Z and the NULs with which old systems end a file.
pub(super) fn padding(text: &str) -> Edit {
    let end = text.trim_end_matches(['\0', '\u{1a}']).len();
    Edit::replacing(Span::new(end, text.len()), "")
}

/// From each of the sorted `headers`, closes the gaps for as long as every line stands alone. A
/// gap that is wider than the first was a blank line before, and stays.
pub(super) fn single_spacing(text: &str, headers: &[usize]) -> Edit {
    let mut gaps: Vec<Span> = Vec::new();
    let mut reached = 0;
    for &start in headers {
        if start < reached {
            continue;
        }
        let mut rest = Scanner::over(text, Span::new(start, text.len()));
        blank_lines(&mut rest);
        rest.line();
        let (usual, mut gap) = blank_lines(&mut rest);
        let mut width = usual;
        while width > 0 && rest.line().is_some() {
            reached = rest.offset();
            let next = blank_lines(&mut rest);
            if width <= usual && (next.0 > 0 || rest.is_done()) {
                gaps.push(gap);
            }
            (width, gap) = next;
        }
    }
    gaps.into_iter().map(|gap| (gap, "")).collect()
}

/// Reads any at hand, and gives their count and their span.
fn blank_lines(rest: &mut Scanner<'_>) -> (usize, Span) {
    let (start, mut ahead, mut count) = (rest.offset(), *rest, 0);
    while ahead.line().is_some_and(|line| line.trimmed().is_done()) {
        (*rest, count) = (ahead, count + 1);
    }
    (count, rest.span_from(start))
}
