//! Segments in playing order, with their times. All start together, and share only tempo and meter.

mod filter;
pub(super) mod meanings;
pub(super) mod symbols;
mod tempo;
mod timing;

use self::filter::LINE_COST;
pub(super) use self::timing::{DEFAULT_LENGTH, TimedRow, TimedSegment};
use super::syntax::{Segment, SpineRow};
use crate::score::limits::Counter;
use crate::score::{Diagnostic, Diagnostics, ScoreBuilder};

/// Bounds the work that filters can ask for.
const CHARACTERS: Counter = Counter::new(100_000_000, "characters to play");

/// The segments that sound, and the limit at which they were cut short. It sets tempo and meter.
pub(super) fn segments<'a>(
    written: Vec<Segment<'a>>,
    builder: &mut ScoreBuilder,
) -> (Vec<TimedSegment<'a>>, Option<Diagnostic>) {
    let (mut timed, mut characters) = (Vec::new(), CHARACTERS);
    let mut written = written.into_iter().filter(|segment| !segment.spines.is_empty());
    let outcome = written.try_for_each(|mut segment| {
        let columns = filter::apply(&mut segment, &mut characters, &mut builder.diagnostics)?;
        let counted = keep_playable(&mut segment.rows, &columns, &mut characters);
        let part = TimedSegment::new(segment, columns, &mut builder.diagnostics);
        if part.columns.iter().any(|&column| part.segment.kind(column).sounds()) {
            timed.push(part);
        } else {
            report_silence(&part.segment, &mut builder.diagnostics);
        }
        counted
    });

    tempo::set(&timed, builder);
    let tempos = builder.tempo_map();
    for part in timed.iter_mut().filter(|part| part.has_graces) {
        tempo::move_graces(part, &tempos, &mut builder.diagnostics);
    }
    (timed, outcome.err())
}

fn keep_playable(
    rows: &mut Vec<SpineRow>,
    columns: &[usize],
    characters: &mut Counter,
) -> Result<(), Diagnostic> {
    // A cell is read once for each copy that `extract` makes of its spine.
    let mut sorted = columns.to_vec();
    sorted.sort_unstable();
    let copies = sorted.chunk_by(usize::eq).map(<[_]>::len).max().unwrap_or(1);
    for (index, span) in rows.iter().map(SpineRow::span).enumerate() {
        let cost = span.range().len().saturating_mul(copies).max(columns.len());
        if let Err(limit) = characters.add(cost.saturating_add(LINE_COST), span) {
            rows.truncate(index);
            return Err(limit);
        }
    }
    Ok(())
}

fn report_silence(segment: &Segment<'_>, diagnostics: &mut Diagnostics) {
    let has = |text| segment.spines.iter().any(|spine| spine.heading.rest().contains(text));
    let (message, help) = if has(",") || has(";") {
        (
            "expected tabs between the spines, not commas or semicolons",
            "save it as tab-separated text",
        )
    } else if has("**kern") {
        ("expected a `**ratio` or `**drum` spine", "`**kern` is another Humdrum notation, not read")
    } else {
        ("expected a `**ratio` or `**drum` spine", "add one, and see that no filter drops it")
    };
    diagnostics.error(segment.header, message, help);
}
