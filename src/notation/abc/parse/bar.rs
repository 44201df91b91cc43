//! Bar lines, repeat signs and the numbers of endings.

use crate::notation::abc::syntax::Bar;
use crate::notation::scan::Scanner;
use crate::score::Diagnostic;
use crate::written::Passes;

const MOST_PASSES: u32 = 63;

pub(super) fn starts_bar_line(scanner: &Scanner<'_>) -> bool {
    matches!(
        (scanner.peek(), scanner.peek_second()),
        (Some('|'), _) | (Some(':' | '['), Some('|' | ':' | ']'))
    )
}

pub(super) fn bar_line(scanner: &mut Scanner<'_>) -> Bar {
    let colons = |scanner: &mut Scanner<'_>| u32::try_from(scanner.count(':')).unwrap_or(u32::MAX);
    let closes = colons(scanner);
    if scanner.eat_str("[|]") {
        return Bar { closes, opens: colons(scanner), double: false };
    }
    let mut strokes = 0_usize;
    // Any other `[` opens a chord, an ending or a field.
    while matches!(
        (scanner.peek(), scanner.peek_second()),
        (Some('|' | ']'), _) | (Some('['), Some('|' | ':' | ']'))
    ) {
        scanner.bump();
        strokes += 1;
    }
    if strokes == 0 {
        return Bar { closes: closes.div_ceil(2), opens: closes / 2, double: false };
    }
    Bar { closes, opens: colons(scanner), double: strokes > 1 }
}

/// A list such as `1`, `1,3` or `1-3`.
pub(super) fn passes(scanner: &mut Scanner<'_>) -> Result<Passes, Diagnostic> {
    let start = scanner.offset();
    let continues_with = |scanner: &mut Scanner<'_>, separator| {
        scanner.peek_second().is_some_and(|next| next.is_ascii_digit()) && scanner.eat(separator)
    };
    let mut passes = Passes::default();
    let mut in_range = true;
    while let Some(first) = scanner.unsigned() {
        let last =
            continues_with(scanner, '-').then(|| scanner.unsigned()).flatten().unwrap_or(first);
        in_range &= 1 <= first && first <= last && last <= MOST_PASSES;
        passes.add(first..=last);
        continues_with(scanner, ',');
    }
    if in_range {
        Ok(passes)
    } else {
        Err(Diagnostic::warning(
            scanner.span_from(start),
            format!("expected ending numbers from 1 to {MOST_PASSES}; these are ignored"),
            "list the passes that take this ending, as in `[1`, `[1,3` or `[1-3`",
        ))
    }
}
