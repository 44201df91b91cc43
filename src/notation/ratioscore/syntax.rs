//! The shape of a text: segments, each a table of spines and rows.

use std::ops::Range;

use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Diagnostics, Span};

/// One field, without blanks or quotes around it.
pub(super) type Cell<'a> = Scanner<'a>;

/// In a data row: nothing new in this spine.
pub(super) const NULL: &str = ".";
pub(super) const REST: &str = "0";

#[derive(Debug, Default)]
pub(super) struct Document<'a> {
    pub segments: Vec<Segment<'a>>,
    /// Whole-line comments, and lines outside every segment.
    pub remarks: Vec<Span>,
}

/// A header, the rows under it, and the records that belong to it.
#[derive(Debug, Default)]
pub(super) struct Segment<'a> {
    pub records: Vec<Record<'a>>,
    pub header: Span,
    /// Empty if the text ends before the header.
    pub spines: Vec<Spine<'a>>,
    pub rows: Vec<Row>,
    /// The cells of all rows, end to end.
    pub cells: Vec<Cell<'a>>,
}

impl<'a> Segment<'a> {
    /// A faulty row may have more or fewer cells than there are spines, and some may be empty.
    pub fn cells(&self, row: &Row) -> &[Cell<'a>] {
        self.cells.get(row.cells.clone()).unwrap_or_default()
    }

    pub fn cell(&self, row: &Row, column: usize) -> Option<Cell<'a>> {
        self.cells(row).get(column).copied().filter(|cell| !cell.is_done())
    }

    /// The cell of a data row, unless it is null.
    pub fn datum(&self, row: &Row, column: usize) -> Option<Cell<'a>> {
        self.cell(row, column).filter(|cell| cell.rest() != NULL)
    }

    pub fn kind(&self, column: usize) -> SpineKind {
        self.spines.get(column).map_or(SpineKind::Other, |spine| spine.kind)
    }

    pub fn records(&self, key: &str) -> impl Iterator<Item = &Record<'a>> {
        self.records.iter().filter(move |record| record.key == key)
    }
}

/// `!!!KEY: value`, or `!!!!SEGMENT: name`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record<'a> {
    pub span: Span,
    pub key: &'a str,
    pub value: Scanner<'a>,
    /// Whether a spreadsheet put it in quotes, and so doubled those inside.
    pub is_quoted: bool,
}

impl Record<'_> {
    pub const SEGMENT: &'static str = "SEGMENT";
    pub const FILTER: &'static str = "filter";
    pub const RATIO_SYMBOL: &'static str = "RDF**ratio";
    pub const DRUM_SYMBOL: &'static str = "RDF**drum";

    pub fn text(&self) -> String {
        let text = self.value.rest();
        if self.is_quoted { text.replace("\"\"", "\"") } else { text.to_owned() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Spine<'a> {
    pub kind: SpineKind,
    pub heading: Cell<'a>,
    /// The number of tabs before its heading.
    pub tab_stop: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SpineKind {
    Timeline(Timeline),
    Ratio,
    Drum,
    Reference,
    Velocity,
    Other,
}

impl SpineKind {
    pub fn of(heading: &str) -> Self {
        match heading {
            "**time" => Self::Timeline(Timeline::Time),
            "**dtime" => Self::Timeline(Timeline::DeltaTime),
            "**ms" => Self::Timeline(Timeline::Milliseconds),
            "**dms" => Self::Timeline(Timeline::DeltaMilliseconds),
            "**recip" => Self::Timeline(Timeline::NoteValues),
            "**ratio" => Self::Ratio,
            "**drum" => Self::Drum,
            "**ref" => Self::Reference,
            "**vel" => Self::Velocity,
            _ => Self::Other,
        }
    }

    pub fn sounds(self) -> bool {
        matches!(self, Self::Ratio | Self::Drum)
    }
}

/// The ways in which a spine can give time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timeline {
    Time,
    DeltaTime,
    Milliseconds,
    DeltaMilliseconds,
    NoteValues,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub kind: RowKind,
    /// The whole line, without its end.
    pub span: Span,
    /// Indices into [`Segment::cells`].
    pub cells: Range<usize>,
    /// Whether its fields do not match the spines, which has been reported.
    pub is_faulty: bool,
}

impl Row {
    pub fn is_data(&self) -> bool {
        self.kind == RowKind::Data
    }

    /// Like [`Diagnostics::accept`], but a faulty row is not marked a second time: its cells may
    /// well stand in the wrong spines.
    pub fn accept<T>(
        &self,
        result: Result<T, Diagnostic>,
        diagnostics: &mut Diagnostics,
    ) -> Option<T> {
        if self.is_faulty { result.ok() } else { diagnostics.accept(result) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RowKind {
    Interpretation,
    Comment,
    Bar,
    Data,
}

impl RowKind {
    pub fn of(first_cell: Cell<'_>) -> Self {
        let kinds = [Self::Interpretation, Self::Comment, Self::Bar];
        kinds.into_iter().find(|kind| kind.sign() == first_cell.peek()).unwrap_or(Self::Data)
    }

    /// What each cell of such a row starts with.
    pub fn sign(self) -> Option<char> {
        match self {
            Self::Interpretation => Some('*'),
            Self::Comment => Some('!'),
            Self::Bar => Some('='),
            Self::Data => None,
        }
    }
}
