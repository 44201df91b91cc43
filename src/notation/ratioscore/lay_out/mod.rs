//! Segments to a score. All start together, and share nothing but the tempo.

mod filter;
mod lexicon;
pub(super) mod part;
mod play;
mod tempo;
mod voice;

use self::part::Part;
use self::play::Player;
use super::allowance::Allowance;
use super::syntax::{Document, RowKind, Segment};
use crate::score::{Beats, Diagnostics, Note, Score, measures};

/// A score, and where in the text its tracks come from.
pub(super) struct Layout<'s> {
    pub score: Score,
    pub parts: Vec<Part<'s>>,
    /// One for each track.
    pub origins: Vec<Origin>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    /// An index into [`Layout::parts`].
    pub part: usize,
    pub column: usize,
}

pub(super) fn document<'s>(
    document: &'s Document<'s>,
    diagnostics: &mut Diagnostics,
) -> Layout<'s> {
    let mut allowance = Allowance::for_lines();
    let mut parts = Vec::new();
    for segment in document.segments.iter().filter(|segment| !segment.spines.is_empty()) {
        let part = Part::of(segment, &mut allowance, diagnostics);
        if part.columns.iter().any(|&column| segment.kind(column).sounds()) {
            parts.push(part);
        } else {
            report_silence(segment, diagnostics);
        }
    }

    let score = Score { tempos: tempo::changes(&parts, diagnostics), ..Score::default() };
    let tempo_map = score.tempo_map();
    parts.iter_mut().for_each(|part| tempo::move_graces(part, &tempo_map, diagnostics));
    let mut player = Player::new(score, diagnostics);
    parts.iter().enumerate().for_each(|(index, part)| player.play(index, part));
    let (mut score, origins) = player.finish();

    // A drum struck on a very short last line outlasts it.
    let last_hits = score.notes.iter().filter(|note| note.channel.is_some()).map(Note::end);
    score.length = parts.iter().map(|part| part.end).chain(last_hits).max().unwrap_or_default();
    let bar_lines = parts.iter().find_map(bar_lines).unwrap_or_default();
    score.measures = measures(&[], &bar_lines, score.length);
    describe(&mut score, document);
    score.sort();
    Layout { score, parts, origins }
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

/// `None` for a part that has none after its start.
fn bar_lines(part: &Part<'_>) -> Option<Vec<Beats>> {
    let bars = part.lines.iter().filter(|line| line.row.kind == RowKind::Bar);
    let mut lines: Vec<Beats> = bars.map(|line| line.at).filter(|&at| at > Beats::ZERO).collect();
    lines.first()?;
    lines.push(part.end);
    Some(lines)
}

fn describe(score: &mut Score, document: &Document<'_>) {
    let records = document.segments.iter().flat_map(|segment| &segment.records);
    for record in records.filter(|record| !record.value.is_done()) {
        // A language may follow the key, as in `OTL@DE`.
        let name = match record.key.split('@').next() {
            Some("OTL") if score.title.is_none() => {
                score.title = Some(record.text());
                continue;
            }
            Some("OTL") => "subtitle",
            Some("COM") => "composer",
            Some("ODT") => "date",
            _ => continue,
        };
        score.metadata.push((name.to_owned(), record.text()));
    }
}
