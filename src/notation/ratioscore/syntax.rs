//! The shape of a text: segments, each a table of spines and rows.

use smallvec::SmallVec;

use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Diagnostics, Span};
use crate::theory::Channel;

/// One field, without blanks or quotes around it.
pub(super) type Cell<'a> = Scanner<'a>;

/// In a data row: nothing new in this spine.
pub(super) const NULL: &str = ".";
pub(super) const REST: &str = "0";
/// Each `**ratio` spine bends a channel of its own, and one channel is the drums'.
pub(super) const RATIO_SPINES: usize = Channel::COUNT - 1;

/// A header, the rows under it, and the records that belong to it.
#[derive(Debug, Default)]
pub(super) struct Segment<'a> {
    /// The whole text, which the rows point into.
    pub text: &'a str,
    pub records: Vec<Record<'a>>,
    pub header: Span,
    /// That of the header.
    pub separator: Separator,
    /// Empty if the text ends before the header.
    pub spines: Vec<Spine<'a>>,
    /// All but comments.
    pub rows: Vec<SpineRow>,
}

impl<'a> Segment<'a> {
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
    Timeline(TimeFormat),
    Ratio,
    Drum,
    Reference,
    Velocity,
    Other,
}

impl SpineKind {
    pub fn of(heading: &str) -> Self {
        match heading {
            "**time" => Self::Timeline(TimeFormat::Time),
            "**dtime" => Self::Timeline(TimeFormat::DeltaTime),
            "**ms" => Self::Timeline(TimeFormat::Milliseconds),
            "**dms" => Self::Timeline(TimeFormat::DeltaMilliseconds),
            "**recip" => Self::Timeline(TimeFormat::NoteValues),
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
pub(super) enum TimeFormat {
    Time,
    DeltaTime,
    Milliseconds,
    DeltaMilliseconds,
    NoteValues,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Separator {
    #[default]
    Tabs,
    Spaces,
}

/// A line with a cell for each spine. There is one for nearly every note, so it holds only its
/// place, and its cells are cut from the text when they are needed.
#[derive(Clone, Copy, Debug)]
pub(super) struct SpineRow {
    pub kind: RowKind,
    pub start: u32,
    pub end: u32,
    /// `None` if its fields do not match the spines, which has been reported.
    pub separator: Option<Separator>,
}

impl SpineRow {
    /// The whole line, without its end.
    pub fn span(&self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    pub fn is_faulty(&self) -> bool {
        self.separator.is_none()
    }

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
        if self.is_faulty() { result.ok() } else { diagnostics.accept(result) }
    }
}

/// Those of one row. A faulty row may have more or fewer than there are spines, and empty ones.
#[derive(Debug, Default)]
pub(super) struct Cells<'a>(pub SmallVec<[Cell<'a>; 4]>);

impl<'a> Cells<'a> {
    pub fn get(&self, column: usize) -> Option<Cell<'a>> {
        self.0.get(column).copied().filter(|cell| !cell.is_done())
    }

    /// The cell of a data row, unless it is null.
    pub fn datum(&self, column: usize) -> Option<Cell<'a>> {
        self.get(column).filter(|cell| cell.rest() != NULL)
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
        let (kinds, first) = ([Self::Interpretation, Self::Comment, Self::Bar], first_cell.peek());
        kinds.into_iter().find(|kind| kind.sign() == first).unwrap_or(Self::Data)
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
