//! Text to segments, line by line.

mod fields;

use self::fields::Separator;
use super::syntax::{Cell, Document, Record, Row, RowKind, Segment, SpineKind};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span, limits};

pub(super) fn is_end(cell: &str) -> bool {
    let mut rest = Scanner::new(cell, 0);
    rest.eat('*') && rest.eat('-') && rest.is_done()
}

pub(super) fn document<'a>(text: &'a str, diagnostics: &mut Diagnostics) -> Document<'a> {
    let mut parser = Parser {
        document: Document::default(),
        segment: Segment::default(),
        place: Place::Outside,
        spacing: Spacing::default(),
        stray: None,
        diagnostics,
    };
    let mut scanner = Scanner::new(text, 0);
    while let Some(line) = scanner.line() {
        parser.line(line);
    }
    parser.finish()
}

/// Whether some line is a header with a `**ratio` or `**drum` spine, however it is separated.
pub(super) fn has_sounding_header(text: &str) -> bool {
    let mut scanner = Scanner::new(text, 0);
    std::iter::from_fn(|| scanner.line()).any(|line| {
        let mut words = line.rest().split(|next: char| next != '*' && !next.is_alphanumeric());
        fields::first(line).is_some_and(|first| first.rest().starts_with("**"))
            && words.any(|word| SpineKind::of(word).sounds())
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    /// Before the segment's header.
    Outside,
    Inside,
    /// After `*-`.
    Ended,
    /// In rows that follow `*-`. They play, so that typing at the end of a text is heard.
    Overrun,
}

/// How the current segment separates its fields.
#[derive(Clone, Copy, Debug, Default)]
struct Spacing {
    header: Separator,
    tabbed_rows: usize,
}

struct Parser<'a, 'd> {
    document: Document<'a>,
    segment: Segment<'a>,
    place: Place,
    spacing: Spacing,
    /// The first line, since the last header, that belongs to no segment.
    stray: Option<Span>,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Parser<'a, '_> {
    fn line(&mut self, line: Scanner<'a>) {
        let Some(first) = fields::first(line) else { return };
        if first.rest().starts_with("!!") {
            self.global(line);
        } else if first.rest().starts_with("**") {
            self.header(line);
        } else if self.admits(line, first) {
            self.row(line, RowKind::of(first));
        } else {
            self.stray.get_or_insert(line.trimmed().span());
            self.document.remarks.push(line.span());
        }
    }

    fn global(&mut self, line: Scanner<'a>) {
        let Some(record) = record(line) else { return self.document.remarks.push(line.span()) };
        if record.key == Record::SEGMENT {
            self.close_segment();
        }
        self.segment.records.push(record);
    }

    fn header(&mut self, line: Scanner<'a>) {
        self.close_segment();
        self.warn_of_stray();
        let (mut spines, header) = fields::header(line);
        if let Some(extra) = spines.get(limits::TRACKS) {
            let message = format!("a segment has at most {} spines", limits::TRACKS);
            self.diagnostics.error(extra.heading.span(), message, "remove some");
            spines.truncate(limits::TRACKS);
        }
        if let Some(odd) = spines.iter().find(|spine| !spine.heading.rest().starts_with("**")) {
            let help = "name each spine of a header, as in `**ratio`";
            self.diagnostics.error(odd.heading.span(), "expected `**` and a spine's type", help);
        }
        (self.segment.header, self.segment.spines) = (line.trimmed().span(), spines);
        (self.place, self.spacing) = (Place::Inside, Spacing { header, tabbed_rows: 0 });
    }

    /// Whether the line is a row of the current segment.
    fn admits(&mut self, line: Scanner<'a>, first: Cell<'a>) -> bool {
        let is_prose = || {
            first.peek().is_some_and(char::is_alphabetic) && !line.trimmed().rest().contains('\t')
        };
        if self.place == Place::Ended && !is_prose() {
            let help = "move the `*-` line below the last line of music";
            self.diagnostics.warn(first.span(), "the segment has already ended at `*-`", help);
            self.place = Place::Overrun;
        }
        matches!(self.place, Place::Inside | Place::Overrun)
    }

    fn row(&mut self, line: Scanner<'a>, kind: RowKind) {
        let Segment { spines, cells, rows, .. } = &mut self.segment;
        let start = cells.len();
        let split = fields::row(line, kind, spines, self.spacing.header, cells);
        let separator = self.diagnostics.accept(split);
        self.spacing.tabbed_rows += usize::from(separator == Some(Separator::Tabs));

        let own = cells.get(start..).unwrap_or_default();
        if own.iter().all(|cell| is_end(cell.rest())) {
            self.place = Place::Ended;
        } else if let Some(end) = own.iter().find(|cell| is_end(cell.rest())) {
            let help = "write `*-` in every spine, or `0` to silence this one";
            self.diagnostics.error(end.span(), "one spine cannot end before the others", help);
        } else if let (Some(sign), Some(_)) = (kind.sign(), separator)
            && let Some(odd) = own.iter().find(|cell| cell.peek() != Some(sign))
        {
            let message = format!("expected `{sign}`, as in the first field, so this is ignored");
            self.diagnostics.warn(odd.span(), message, "move it to a line of its own");
        }
        let is_faulty = separator.is_none();
        rows.push(Row { kind, span: line.span(), cells: start..cells.len(), is_faulty });
    }

    /// Does nothing before the header, so that records gathered so far stay with it.
    fn close_segment(&mut self) {
        let Segment { header, rows, .. } = &self.segment;
        match std::mem::replace(&mut self.place, Place::Outside) {
            Place::Outside => return,
            Place::Inside => {
                let end = rows.last().map_or(*header, |row| row.span).end;
                let help = "add a line with `*-` in every spine";
                self.diagnostics.warn(Span::new(end, end), "expected `*-` to end the spines", help);
            }
            Place::Ended | Place::Overrun => {}
        }
        if self.spacing.header == Separator::Spaces && 2 * self.spacing.tabbed_rows > rows.len() {
            self.diagnostics.push(fields::spaces_for_tabs(*header));
        }
        self.document.segments.push(std::mem::take(&mut self.segment));
    }

    fn warn_of_stray(&mut self) {
        if let Some(stray) = self.stray.take() {
            let help = "start a comment with `!!`, or put music under a header";
            self.diagnostics.warn(stray, "text outside a segment is ignored", help);
        }
    }

    fn finish(mut self) -> Document<'a> {
        self.close_segment();
        match self.stray {
            Some(stray) if self.document.segments.is_empty() => {
                let help = "start with a line such as `**dtime`, a tab and `**ratio`";
                self.diagnostics.error(stray, "expected a header that names the spines", help);
            }
            _ => self.warn_of_stray(),
        }
        if !self.segment.records.is_empty() {
            self.document.segments.push(self.segment);
        }
        self.document
    }
}

fn record(line: Scanner<'_>) -> Option<Record<'_>> {
    let mut scanner = fields::unpadded(line);
    let (span, is_quoted) = (scanner.span(), line.trimmed().peek() == Some('"'));
    let marks = scanner.count('!');
    let key = scanner.take_while(|next| next != ':').trim_end();
    let is_record = match key {
        Record::SEGMENT => marks == 4,
        _ => marks == 3 && scanner.peek() == Some(':'),
    };
    scanner.eat(':');
    is_record.then(|| Record { span, key, value: scanner.trimmed(), is_quoted })
}
