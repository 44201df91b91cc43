//! Whether a text looks like Ratioscore.

use super::parse::first_field;
use super::syntax::SpineKind;
use crate::notation::Likeness;
use crate::notation::scan::Scanner;

/// It does if some line is a header with a `**ratio` or `**drum` spine, however it is separated.
pub(super) fn of(text: &str) -> Likeness {
    let mut scanner = Scanner::new(text, 0);
    let has_sounding_header = std::iter::from_fn(|| scanner.line()).any(|line| {
        let mut words = line.rest().split(|next: char| next != '*' && !next.is_alphanumeric());
        first_field(line).is_some_and(|first| first.rest().starts_with("**"))
            && words.any(|word| SpineKind::of(word).sounds())
    });
    if has_sounding_header { Likeness::Marked } else { Likeness::Unlike }
}
