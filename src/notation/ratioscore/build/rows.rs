//! Plays the rows of each segment into the score, handing every cell to its spine.

use super::spine::{RatioToken, SoundingSpine};
use crate::notation::ratioscore::parse::{drum, pitch};
use crate::notation::ratioscore::read::meanings::Meanings;
use crate::notation::ratioscore::read::symbols::{SEARCHES, Symbols};
use crate::notation::ratioscore::read::{TimedRow, TimedSegment};
use crate::notation::ratioscore::syntax::{
    Cell, Cells, RATIO_SPINES, Record, RowKind, SpineKind, SpineRow,
};
use crate::score::limits::{self, Counter};
use crate::score::{Diagnostic, Diagnostics, ScoreBuilder};
use crate::theory::{Pitch, Velocity};

#[derive(Clone, Copy, Debug)]
pub struct TrackSource {
    /// An index into the timed segments.
    pub part: usize,
    pub column: usize,
}

pub(super) struct RowPlayer<'b> {
    /// One for each track.
    pub sources: Vec<TrackSource>,
    ratio_spines: usize,
    searches: Counter,
    builder: &'b mut ScoreBuilder,
}

/// What the spines of one segment share.
struct SegmentState<'s> {
    ratios: Meanings<'s, RatioToken>,
    drums: Meanings<'s, (Vec<Pitch>, pitch::TokenMarks)>,
    /// The column of the `**ref` spine, and its latest value.
    reference: Option<(usize, Pitch)>,
    /// The latest value of each `**vel` spine, by column.
    velocities: Vec<(usize, Option<Velocity>)>,
}

impl<'b> RowPlayer<'b> {
    pub fn new(builder: &'b mut ScoreBuilder) -> Self {
        Self { sources: Vec::new(), ratio_spines: 0, searches: SEARCHES, builder }
    }

    /// At a limit, the spines end where they are.
    pub fn play(&mut self, index: usize, part: &TimedSegment<'_>) -> Result<(), Diagnostic> {
        let mut state = SegmentState::of(part, &mut self.builder.diagnostics);
        let mut spines = self.spines(index, part);
        let mut end = part.end;
        let played = part.lines.iter().try_for_each(|line| {
            let cells = || part.segment.cells(&line.row);
            match line.row.kind {
                RowKind::Interpretation => self.settings(line, &cells(), &mut spines),
                RowKind::Data => self.data(line, &cells(), &mut spines, &mut state),
                RowKind::Bar | RowKind::Comment => Ok(()),
            }
            .inspect_err(|_| end = line.onset)
        });
        let name = part.segment.records(Record::SEGMENT).map(Record::text).last();
        let name = name.filter(|name| !name.is_empty());
        for spine in spines {
            let own = spine.finish(end, self.builder);
            let name = name.as_ref().map(|segment| format!("{segment}: {own}")).unwrap_or(own);
            self.builder.add_track(name, false);
        }
        self.builder.extend_to(end, part.segment.header).and(played)
    }

    fn spines(&mut self, index: usize, part: &TimedSegment<'_>) -> Vec<SoundingSpine> {
        let kinds: Vec<_> = part.columns.iter().map(|&column| part.segment.kind(column)).collect();
        let mut spines = Vec::new();
        for (place, &column) in part.columns.iter().enumerate() {
            let spine = part.segment.spines.get(column);
            let Some(spine) = spine.filter(|spine| spine.kind.sounds()) else { continue };
            let (track, span) = (self.sources.len(), spine.heading.span());
            if track == limits::TRACKS {
                self.builder.diagnostics.push(limits::left_out(span, track, "sounding spines"));
                break;
            }
            let is_drum = spine.kind == SpineKind::Drum;
            self.ratio_spines += usize::from(!is_drum);
            if !is_drum && self.ratio_spines == RATIO_SPINES + 1 {
                let message = format!("MIDI has channels to tune {RATIO_SPINES} `**ratio` spines");
                let help = "merge spines that never sound together";
                self.builder.diagnostics.error(span, message, help);
            }
            self.sources.push(TrackSource { part: index, column });
            spines.push(SoundingSpine::new(track, column, is_drum, velocity_spine(&kinds, place)));
        }
        spines
    }

    fn settings(
        &mut self,
        line: &TimedRow,
        cells: &Cells<'_>,
        spines: &mut [SoundingSpine],
    ) -> Result<(), Diagnostic> {
        for spine in spines {
            if let Some(setting) =
                line.setting(cells.get(spine.column), &mut self.builder.diagnostics)
            {
                self.builder.count_events(1, line.row.span())?;
                spine.set(setting, line.onset, self.builder);
            }
        }
        Ok(())
    }

    fn data<'s>(
        &mut self,
        line: &TimedRow,
        cells: &Cells<'s>,
        spines: &mut [SoundingSpine],
        state: &mut SegmentState<'s>,
    ) -> Result<(), Diagnostic> {
        state.follow(&line.row, cells, &mut self.builder.diagnostics);
        for spine in spines {
            let Some(cell) = cells.datum(spine.column) else { continue };
            let velocity = spine.velocity_spine.and_then(|index| state.velocities.get(index));
            spine.follow(state.reference.map(|(_, pitch)| pitch), velocity.map(|&(_, set)| set));
            if spine.is_drum {
                self.drums(cell, line, spine, state)?;
            } else {
                let diagnostics = &mut self.builder.diagnostics;
                let token = state.ratios.of(cell, &line.row, &mut self.searches, diagnostics)?;
                spine.play(token, cell, line, self.builder)?;
            }
        }
        Ok(())
    }

    fn drums<'s>(
        &mut self,
        mut cell: Cell<'s>,
        line: &TimedRow,
        spine: &SoundingSpine,
        state: &mut SegmentState<'s>,
    ) -> Result<(), Diagnostic> {
        let (mut hits, mut accent) = (Vec::new(), 0_i32);
        while let Some(word) = cell.word().filter(|_| hits.len() <= limits::NOTES) {
            let diagnostics = &mut self.builder.diagnostics;
            let meaning = state.drums.of(word, &line.row, &mut self.searches, diagnostics)?;
            let keys = meaning.map_or(&[][..], |(keys, _)| keys);
            if keys.iter().any(|key| key.drum_name().is_none()) {
                let message = "General MIDI has no drum on this key, so it may be silent";
                diagnostics.warn(word.span(), message, "use a key from 35 to 81");
            }
            self.builder.count_events(keys.is_empty().into(), word.span())?;
            accent = accent.saturating_add(meaning.map_or(0, |(_, marks)| marks.accent));
            hits.extend(keys.iter().map(|&key| (key, word.span())));
        }
        hits.into_iter()
            .try_for_each(|(key, span)| spine.hit(key, accent, line.onset, span, self.builder))
    }
}

impl<'s> SegmentState<'s> {
    fn of(part: &TimedSegment<'s>, diagnostics: &mut Diagnostics) -> Self {
        let segment = &part.segment;
        let columns =
            |kind| part.columns.iter().copied().filter(move |&column| segment.kind(column) == kind);
        Self {
            ratios: Meanings::new(Symbols::of_ratios(segment, diagnostics), RatioToken::read),
            drums: Meanings::new(Symbols::of_drums(segment, diagnostics), |word, expansion| {
                drum::keys(word, &expansion.text)
            }),
            reference: columns(SpineKind::Reference).next().zip(Some(pitch::DEFAULT_REFERENCE)),
            velocities: columns(SpineKind::Velocity).map(|column| (column, None)).collect(),
        }
    }

    /// Takes in a data row's `**ref` and `**vel` cells.
    fn follow(&mut self, row: &SpineRow, cells: &Cells<'_>, diagnostics: &mut Diagnostics) {
        if let Some((column, reference)) = &mut self.reference
            && let Some(cell) = cells.datum(*column)
        {
            let read =
                pitch::reference(cell.rest()).ok_or_else(|| pitch::unreadable_reference(cell));
            *reference = row.accept(read, diagnostics).unwrap_or(*reference);
        }
        for (column, velocity) in &mut self.velocities {
            if let Some(mut cell) = cells.datum(*column) {
                cell.take_while(|next| !next.is_ascii_digit());
                *velocity = cell.signed().map(Velocity::clamped);
            }
        }
    }
}

/// Which of the `**vel` spines serves the spine at `place`: the next, unless a `**ratio` is nearer.
fn velocity_spine(kinds: &[SpineKind], place: usize) -> Option<usize> {
    let (before, after) = kinds.split_at_checked(place + 1)?;
    let next = after.iter().find(|kind| matches!(kind, SpineKind::Velocity | SpineKind::Ratio))?;
    let earlier = before.iter().filter(|&&kind| kind == SpineKind::Velocity);
    (*next == SpineKind::Velocity).then(|| earlier.count())
}
