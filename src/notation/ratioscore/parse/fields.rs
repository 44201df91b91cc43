//! One line as fields, also after a spreadsheet or a web page has been at it.

use std::iter;

use crate::notation::ratioscore::syntax::{
    Cell, Cells, RowKind, Segment, Separator, Spine, SpineKind, SpineRow,
};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Span};

/// Fields or words of one line that are looked at.
const MOST_FIELDS: usize = 100_000;

impl<'a> Segment<'a> {
    pub fn cells(&self, of: &SpineRow) -> Cells<'a> {
        let mut cells = Cells::default();
        let line = Scanner::over(self.text, of.span());
        split(line, &mut cells);
        if of.separator != Some(Separator::Tabs) {
            fit(line, of.kind, self, &mut cells).ok();
        }
        cells
    }

    pub fn cell(&self, row: &SpineRow, column: usize) -> Option<Cell<'a>> {
        match row.separator {
            Some(Separator::Tabs) => filled(Scanner::over(self.text, row.span())).nth(column),
            _ => self.cells(row).get(column),
        }
    }

    /// The 12 of `=12`.
    pub fn bar_number(&self, row: &SpineRow) -> Option<u32> {
        let mut cell = (row.kind == RowKind::Bar).then(|| self.cell(row, 0))??;
        cell.count('=');
        cell.unsigned()
    }
}

/// `None` for a blank line.
pub fn first_field(line: Scanner<'_>) -> Option<Cell<'_>> {
    filled(line).next()
}

/// The line as one field, without the empty cells that follow it.
pub(super) fn unpadded(line: Scanner<'_>) -> Cell<'_> {
    let mut text = line.rest().trim_end();
    while let Some(shorter) = text.strip_suffix("\t\"\"") {
        text = shorter.trim_end();
    }
    bare(Scanner::new(text, line.offset()))
}

pub(super) fn header(line: Scanner<'_>) -> (Vec<Spine<'_>>, Separator) {
    let spine = |(tab_stop, heading)| Spine {
        kind: SpineKind::of(Cell::rest(&heading)),
        heading,
        tab_stop,
    };
    let headings = slots(line).enumerate().filter(|(_, cell)| !cell.is_done());
    let tabbed: Vec<_> = headings.take(MOST_FIELDS).map(spine).collect();
    let spaced = grouped(line, |_, word| !bare(word).rest().starts_with("**"));
    if spaced.len() > tabbed.len() {
        (spaced.into_iter().enumerate().map(spine).collect(), Separator::Spaces)
    } else {
        (tabbed, Separator::Tabs)
    }
}

/// Cuts a line at its tabs. A blank one has no cells.
pub(super) fn split<'a>(line: Scanner<'a>, cells: &mut Cells<'a>) {
    cells.0.clear();
    filled(line).take(MOST_FIELDS).for_each(|cell| cells.0.push(cell));
}

/// Matches the cells of a line with the spines. After an error they are the best guess at what
/// was meant.
pub(super) fn fit<'a>(
    line: Scanner<'a>,
    kind: RowKind,
    segment: &Segment<'_>,
    cells: &mut Cells<'a>,
) -> Result<Separator, Diagnostic> {
    let (spines, header) = (&segment.spines, segment.separator);
    let (found, wanted) = (cells.0.len(), spines.len());
    if found == wanted {
        return Ok(Separator::Tabs);
    }
    let span = line.trimmed().span();
    if found > wanted {
        return Err(miscount(span, wanted, found));
    }
    if let Some(fields) = split_at_spaces(line, kind, spines) {
        cells.0 = fields.into();
        return if header == Separator::Spaces { Ok(header) } else { Err(spaces_for_tabs(span)) };
    }
    let terms = terms(line, kind);
    let count = terms.len();
    if header == Separator::Tabs && (found > 1 || count < wanted) {
        if let Some(fields) = under_headings(line, spines) {
            cells.0 = fields.into();
        }
        return Err(miscount(span, wanted, found));
    }
    cells.0 = terms.into();
    if count < wanted {
        return Err(miscount(span, wanted, count));
    }
    let message = format!("spaces stand where tabs belong: {count} values for {wanted} spines");
    Err(Diagnostic::error(span, message, "put a tab between the fields of this line"))
}

pub(super) fn spaces_for_tabs(span: Span) -> Diagnostic {
    let help = "put a tab between the fields, as on the other lines";
    Diagnostic::error(span, "spaces stand where tabs belong", help)
}

fn miscount(span: Span, wanted: usize, found: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!("expected {wanted} field{plural}, one for each spine, but found {found}");
    let help = match found < wanted {
        true => "fill the rest after tabs: `.` among notes, else `*`, `=` or `!`",
        false => "remove a field, or add a spine to the header",
    };
    Diagnostic::error(span, message, help)
}

/// What stands between tabs, empty or not.
fn slots(line: Scanner<'_>) -> impl Iterator<Item = Cell<'_>> {
    let mut start = 0;
    iter::from_fn(move || {
        let rest = line.rest().get(start..)?;
        let length = rest.bytes().position(|next| next == b'\t').unwrap_or(rest.len());
        let slot = Scanner::new(rest.get(..length)?, line.offset() + start);
        start += length + 1;
        Some(bare(slot))
    })
}

fn filled(line: Scanner<'_>) -> impl Iterator<Item = Cell<'_>> {
    slots(line).filter(|cell| !cell.is_done())
}

/// Without blanks or quotes around it. Few have any, and those sort before `#`.
#[inline]
fn bare(field: Scanner<'_>) -> Cell<'_> {
    match field.rest().as_bytes() {
        [b'#'..=b'~'] | [b'#'..=b'~', .., b'#'..=b'~'] => field,
        _ => stripped(field),
    }
}

#[cold]
fn stripped(field: Scanner<'_>) -> Cell<'_> {
    let field = field.trimmed();
    let mut inner = field;
    if inner.eat('"')
        && let Some(text) = inner.rest().strip_suffix(['"', '”', '“'])
    {
        return Scanner::new(text, inner.offset()).trimmed();
    }
    field
}

/// The cells of a row with gaps, if each stands under a heading. Emptying one cell then does not
/// move its neighbours into other spines.
fn under_headings<'a>(line: Scanner<'a>, spines: &[Spine<'_>]) -> Option<Vec<Cell<'a>>> {
    let mut cells = Vec::new();
    for (tab_stop, slot) in slots(line).enumerate() {
        if spines.get(cells.len()).is_some_and(|spine| spine.tab_stop == tab_stop) {
            cells.push(slot);
        } else if !slot.is_done() {
            return None;
        }
    }
    Some(cells)
}

/// One field for each spine, if the spaces leave no doubt.
fn split_at_spaces<'a>(
    line: Scanner<'a>,
    kind: RowKind,
    spines: &[Spine<'_>],
) -> Option<Vec<Cell<'a>>> {
    let fitting = |fields: Vec<Cell<'a>>| (fields.len() == spines.len()).then_some(fields);
    let is_close = |before: Scanner<'_>, word: Scanner<'_>| {
        matches!(between(line, before.span().end, word.offset()).rest(), " " | "\u{a0}")
    };
    if kind != RowKind::Data {
        return fitting(terms(line, kind));
    }
    fitting(terms(line, kind))
        .or_else(|| fitting(grouped(line, |_, _| false)))
        .or_else(|| fitting(grouped(line, is_close)))
        .or_else(|| with_one_list(line, spines))
}

/// If only one spine can hold several words, as a chord of drums is, the spare words are its.
fn with_one_list<'a>(line: Scanner<'a>, spines: &[Spine<'_>]) -> Option<Vec<Cell<'a>>> {
    let holds_lists = |spine: &Spine<'_>| matches!(spine.kind, SpineKind::Drum | SpineKind::Other);
    let column = spines.iter().position(holds_lists)?;
    if spines.iter().rposition(holds_lists) != Some(column) {
        return None;
    }
    let mut fields = terms(line, RowKind::Data);
    let last = column + fields.len().checked_sub(spines.len())?;
    let list = between(line, fields.get(column)?.offset(), fields.get(last)?.span().end);
    fields.splice(column..=last, [list]);
    Some(fields)
}

/// The words, with those joined that cannot be fields of their own.
fn terms(line: Scanner<'_>, kind: RowKind) -> Vec<Cell<'_>> {
    grouped(line, |before, word| match kind.sign() {
        Some(sign) => !word.rest().trim_start_matches('"').starts_with(sign),
        None => {
            before.rest().ends_with(['*', '/', ':', '^', '('])
                || word.rest().starts_with(['*', '/', ':', '^', ')'])
        }
    })
}

/// The words, with each that `joins` the word before it in the same field as that.
fn grouped<'a>(
    line: Scanner<'a>,
    joins: impl Fn(Scanner<'a>, Scanner<'a>) -> bool,
) -> Vec<Cell<'a>> {
    let mut scanner = line;
    let words: Vec<_> = iter::from_fn(|| scanner.word()).take(MOST_FIELDS).collect();
    let fields = words.chunk_by(|&before, &word| joins(before, word)).filter_map(|words| {
        Some(bare(between(line, words.first()?.offset(), words.last()?.span().end)))
    });
    fields.filter(|field| !field.is_done()).collect()
}

/// The part of the line between two offsets in the whole text.
fn between(line: Scanner<'_>, start: usize, end: usize) -> Scanner<'_> {
    let within = start - line.offset()..end - line.offset();
    Scanner::new(line.rest().get(within).unwrap_or_default(), start)
}
