//! Text to segments, line by line, and the small languages of their cells.

pub(super) mod drum;
pub(super) mod expression;
mod fields;
pub(super) mod instrument;
pub(super) mod interpretation;
pub(super) mod number;
pub(super) mod pitch;
mod time;

pub(super) use self::fields::first_field;
use super::syntax::{Cell, Cells, Record, RowKind, Segment, Separator, SpineRow};
use crate::notation::scan::Scanner;
use crate::score::limits::{self, Counter};
use crate::score::{Diagnostic, Diagnostics, Span};

const ROWS: Counter = Counter::new(limits::NOTES + limits::OTHER_EVENTS, "lines");
const RECORDS_AND_SPINES: Counter = Counter::new(500_000, "records and spines");

#[inline]
pub(super) fn is_end(cell: &str) -> bool {
    let mut rest = Scanner::new(cell.strip_prefix('*').unwrap_or_default(), 0);
    rest.eat('-') && rest.is_done()
}

/// What a line that is not blank has turned out to be.
pub(super) enum LineKind<'a> {
    /// A comment, or a line outside every segment.
    Remark(Span),
    Record(Record<'a>),
    /// It has opened [`Parser::segment`].
    Header,
    /// Its cells are [`Parser::cells`].
    Row(RowKind),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Progress {
    /// Before the segment's header.
    Outside,
    Inside,
    /// After `*-`.
    Ended,
    /// In rows that follow `*-`. They play, so that typing at the end of a text is heard.
    Overrun,
}

pub(super) struct Parser<'a, 'd> {
    pub segment: Segment<'a>,
    pub cells: Cells<'a>,
    text: &'a str,
    scanner: Scanner<'a>,
    closed: Vec<Segment<'a>>,
    progress: Progress,
    /// The segment's last row, or its header.
    last_line: Span,
    /// How many more of its rows are separated by tabs than are not.
    tabbed_majority: isize,
    /// The first line, since the last header, that belongs to no segment.
    stray: Option<Span>,
    rows: Counter,
    records_and_spines: Counter,
    /// The first limit that was passed.
    limit: Option<Diagnostic>,
    diagnostics: &'d mut Diagnostics,
}

impl<'a> Iterator for Parser<'a, '_> {
    type Item = LineKind<'a>;

    fn next(&mut self) -> Option<LineKind<'a>> {
        while !self.records_and_spines.is_exceeded() {
            let line = self.scanner.line()?;
            fields::split(line, &mut self.cells);
            let Some(first) = self.cells.get(0) else { continue };
            return Some(if first.rest().starts_with("!!") {
                self.global(line)
            } else if first.rest().starts_with("**") {
                self.header(line)
            } else if self.limit.is_some() {
                // The text is still searched for records, which may define what came before.
                LineKind::Remark(line.span())
            } else if self.admits(line, first) {
                self.row(line, RowKind::of(first))
            } else {
                self.stray.get_or_insert(line.trimmed().span());
                LineKind::Remark(line.span())
            });
        }
        None
    }
}

impl<'a, 'd> Parser<'a, 'd> {
    pub fn new(text: &'a str, diagnostics: &'d mut Diagnostics) -> Self {
        Self {
            segment: Segment::default(),
            cells: Cells::default(),
            text,
            scanner: Scanner::new(text, 0),
            closed: Vec::new(),
            progress: Progress::Outside,
            last_line: Span::default(),
            tabbed_majority: 0,
            stray: None,
            rows: ROWS,
            records_and_spines: RECORDS_AND_SPINES,
            limit: None,
            diagnostics,
        }
    }

    /// All the segments, and the limit at which they were cut short.
    pub fn segments(mut self) -> (Vec<Segment<'a>>, Option<Diagnostic>) {
        self.by_ref().for_each(drop);
        self.close_segment();
        match self.stray {
            Some(stray) if self.closed.is_empty() => {
                let help = "start with a line such as `**dtime`, a tab and `**ratio`";
                self.diagnostics.error(stray, "expected a header that names the spines", help);
            }
            _ => self.warn_of_stray(),
        }
        self.closed.push(self.segment);
        (self.closed, self.limit)
    }

    fn global(&mut self, line: Scanner<'a>) -> LineKind<'a> {
        let Some(record) = record(line) else { return LineKind::Remark(line.span()) };
        if record.key == Record::SEGMENT {
            self.close_segment();
        }
        self.count(1, record.span);
        self.segment.records.push(record);
        LineKind::Record(record)
    }

    fn header(&mut self, line: Scanner<'a>) -> LineKind<'a> {
        self.close_segment();
        self.warn_of_stray();
        let (mut spines, separator) = fields::header(line);
        if let Some(extra) = spines.get(limits::TRACKS) {
            let message = format!("a segment has at most {} spines", limits::TRACKS);
            self.diagnostics.error(extra.heading.span(), message, "remove some");
            spines.truncate(limits::TRACKS);
            spines.shrink_to_fit();
        }
        if let Some(odd) = spines.iter().find(|spine| !spine.heading.rest().starts_with("**")) {
            let help = "name each spine of a header, as in `**ratio`";
            self.diagnostics.error(odd.heading.span(), "expected `**` and a spine's type", help);
        }
        let header = line.trimmed().span();
        self.count(spines.len(), header);
        let records = std::mem::take(&mut self.segment.records);
        self.segment =
            Segment { text: self.text, records, header, separator, spines, rows: Vec::new() };
        (self.progress, self.last_line, self.tabbed_majority) = (Progress::Inside, header, 0);
        LineKind::Header
    }

    fn count(&mut self, records_or_spines: usize, span: Span) {
        if let Err(limit) = self.records_and_spines.add(records_or_spines, span) {
            self.limit.get_or_insert(limit);
        }
    }

    /// Whether the line is a row of the current segment.
    fn admits(&mut self, line: Scanner<'a>, first: Cell<'a>) -> bool {
        let is_prose = || {
            first.peek().is_some_and(char::is_alphabetic) && !line.trimmed().rest().contains('\t')
        };
        if self.progress == Progress::Ended && !is_prose() {
            let help = "move the `*-` line below the last line of music";
            self.diagnostics.warn(first.span(), "the segment has already ended at `*-`", help);
            self.progress = Progress::Overrun;
        }
        matches!(self.progress, Progress::Inside | Progress::Overrun)
    }

    fn row(&mut self, line: Scanner<'a>, kind: RowKind) -> LineKind<'a> {
        let fitted = fields::fit(line, kind, &self.segment, &mut self.cells);
        let separator = self.diagnostics.accept(fitted);
        self.tabbed_majority += if separator == Some(Separator::Tabs) { 1 } else { -1 };
        self.last_line = line.span();

        let own = &self.cells.0;
        if own.iter().all(|cell| is_end(cell.rest())) {
            self.progress = Progress::Ended;
        } else if let Some(end) = own.iter().find(|cell| is_end(cell.rest())) {
            let help = "write `*-` in every spine, or `0` to silence this one";
            self.diagnostics.error(end.span(), "one spine cannot end before the others", help);
        } else if let (Some(sign), Some(_)) = (kind.sign(), separator)
            && let Some(odd) = own.iter().find(|cell| cell.peek() != Some(sign))
        {
            let message = format!("expected `{sign}`, as in the first field, so this is ignored");
            self.diagnostics.warn(odd.span(), message, "move it to a line of its own");
        }
        self.limit = self.keep_row(kind, line.span(), separator).err();
        LineKind::Row(kind)
    }

    fn keep_row(
        &mut self,
        kind: RowKind,
        span: Span,
        separator: Option<Separator>,
    ) -> Result<(), Diagnostic> {
        self.rows.add(1, span)?;
        let narrow =
            |offset| u32::try_from(offset).map_err(|_| limits::exceeded(span, u32::MAX, "bytes"));
        let (start, end) = (narrow(span.start)?, narrow(span.end)?);
        if kind != RowKind::Comment {
            self.segment.rows.push(SpineRow { kind, start, end, separator });
        }
        Ok(())
    }

    /// Does nothing before the header, so that records gathered so far stay with it.
    fn close_segment(&mut self) {
        match std::mem::replace(&mut self.progress, Progress::Outside) {
            Progress::Outside => return,
            Progress::Inside if self.limit.is_none() => {
                let end = self.last_line.end;
                let help = "add a line with `*-` in every spine";
                self.diagnostics.warn(Span::new(end, end), "expected `*-` to end the spines", help);
            }
            _ => {}
        }
        if self.segment.separator == Separator::Spaces && self.tabbed_majority > 0 {
            self.diagnostics.push(fields::spaces_for_tabs(self.segment.header));
        }
        self.closed.push(std::mem::take(&mut self.segment));
    }

    fn warn_of_stray(&mut self) {
        if let Some(stray) = self.stray.take() {
            let help = "start a comment with `!!`, or put music under a header";
            self.diagnostics.warn(stray, "text outside a segment is ignored", help);
        }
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
