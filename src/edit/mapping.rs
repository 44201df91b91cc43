//! Moving offsets and spans through edits.

use crate::score::Span;

/// A span of the text before an edit, and the span that stands in its place afterwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SpanChange {
    pub old: Span,
    pub new: Span,
}

impl SpanChange {
    /// Where an offset in or after the old span comes to be.
    pub fn moved(self, offset: usize) -> usize {
        self.new.end + offset.saturating_sub(self.old.end)
    }

    fn inverted(self) -> Self {
        Self { old: self.new, new: self.old }
    }

    fn is_before(self, offset: usize, side: Bias) -> bool {
        self.old.start < offset || side == Bias::After && self.old.end == offset
    }
}

/// The side that an offset takes of text that is inserted right at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bias {
    Before,
    After,
}

/// `direction` leaves a change as it is, or inverts it.
fn moved(
    edit: &[SpanChange],
    direction: fn(SpanChange) -> SpanChange,
    offset: usize,
    bias: Bias,
) -> usize {
    let passed = edit.partition_point(|&change| direction(change).is_before(offset, bias));
    edit[..passed].last().map_or(offset, |&change| direction(change).moved(offset))
}

fn moved_span(edit: &[SpanChange], direction: fn(SpanChange) -> SpanChange, span: Span) -> Span {
    let bias = if span.start == span.end { Bias::Before } else { Bias::After };
    Span::new(
        moved(edit, direction, span.start, bias),
        moved(edit, direction, span.end, Bias::After),
    )
}

/// How a run of edits moves the text that it leaves alone. The default moves nothing.
///
/// An offset goes behind text that is inserted at it or that replaces the text around it. So a
/// span takes in what is typed at its end, and not what is typed at its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mapping<'a>(&'a [Vec<SpanChange>]);

impl<'a> Mapping<'a> {
    pub(super) fn new(edits: &'a [Vec<SpanChange>]) -> Self {
        Self(edits)
    }

    pub fn offset(self, old: usize) -> usize {
        self.0.iter().fold(old, |offset, edit| moved(edit, |same| same, offset, Bias::After))
    }

    /// A span whose text was deleted is empty, and takes in what is typed there later.
    pub fn span(self, old: Span) -> Span {
        self.0.iter().fold(old, |span, edit| moved_span(edit, |same| same, span))
    }

    /// Where an offset of the new text was in the old.
    pub fn old_offset(self, new: usize) -> usize {
        self.0
            .iter()
            .rfold(new, |offset, edit| moved(edit, SpanChange::inverted, offset, Bias::After))
    }

    pub fn old_span(self, new: Span) -> Span {
        Span::new(self.old_offset(new.start), self.old_offset(new.end))
    }

    /// Like [`Self::old_span`], but without any text that was deleted at its end.
    pub fn narrow_old_span(self, new: Span) -> Span {
        let end = (self.0.iter())
            .rfold(new.end, |offset, edit| moved(edit, SpanChange::inverted, offset, Bias::Before));
        Span::new(self.old_offset(new.start).min(end), end)
    }

    /// The span of the old text and the span of the new outside which nothing has changed.
    pub fn changed(self) -> Option<[Span; 2]> {
        let each = self.0.iter().filter_map(|edit| {
            let (first, last) = (edit.first()?, edit.last()?);
            Some(SpanChange {
                old: Span::new(first.old.start, last.old.end),
                new: Span::new(first.new.start, last.new.end),
            })
        });
        let all = each.reduce(|earlier, later| {
            // In the text between the two.
            let start = earlier.new.start.min(later.old.start);
            let end = earlier.new.end.max(later.old.end);
            SpanChange {
                old: Span::new(start, earlier.inverted().moved(end)),
                new: Span::new(start, later.moved(end)),
            }
        })?;
        Some([all.old, all.new])
    }
}

/// A state of a text, known by the number of edits that led to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TextRevision(usize);

/// The recent edits of a text, for moving what was found in an earlier revision.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct EditLog {
    oldest: TextRevision,
    edits: Vec<Vec<SpanChange>>,
}

impl EditLog {
    pub(super) fn push(&mut self, edit: Vec<SpanChange>) {
        self.edits.push(edit);
    }

    pub fn revision(&self) -> TextRevision {
        TextRevision(self.oldest.0 + self.edits.len())
    }

    pub fn between(&self, old: TextRevision, new: TextRevision) -> Mapping<'_> {
        Mapping(self.edits.get(self.index(old)..self.index(new)).unwrap_or_default())
    }

    pub fn since(&self, old: TextRevision) -> Mapping<'_> {
        self.between(old, self.revision())
    }

    pub fn discard_before(&mut self, revision: TextRevision) {
        let count = self.index(revision);
        self.edits.drain(..count);
        self.oldest.0 += count;
    }

    fn index(&self, revision: TextRevision) -> usize {
        revision.0.saturating_sub(self.oldest.0).min(self.edits.len())
    }
}
