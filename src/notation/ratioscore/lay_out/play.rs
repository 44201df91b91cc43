//! Plays the lines of each part into the score, handing every cell to its spine.

use super::Origin;
use super::lexicon::Lexicon;
use super::part::{Line, Part};
use super::voice::{Token, Voice};
use crate::notation::ratioscore::allowance::Allowance;
use crate::notation::ratioscore::read::symbols::Symbols;
use crate::notation::ratioscore::read::{drum, pitch};
use crate::notation::ratioscore::syntax::{Cell, Record, Row, RowKind, SpineKind};
use crate::score::{Beats, Diagnostics, Score, Track, limits};
use crate::theory::{Channel, Pitch, Velocity};

/// Each `**ratio` spine bends a channel of its own, and one channel is the drums'.
const RATIO_SPINES: usize = Channel::COUNT - 1;

pub(super) struct Player<'d> {
    score: Score,
    origins: Vec<Origin>,
    ratio_spines: usize,
    events: Allowance,
    searches: Allowance,
    diagnostics: &'d mut Diagnostics,
}

/// What the spines of one part share.
struct Context<'s> {
    ratios: Lexicon<'s, Token>,
    drums: Lexicon<'s, (Vec<Pitch>, pitch::Marks)>,
    /// The column of the `**ref` spine, and its latest value.
    reference: Option<(usize, Pitch)>,
    /// The latest value of each `**vel` spine, by column.
    velocities: Vec<(usize, Option<Velocity>)>,
}

/// A sounding spine.
struct Lane {
    column: usize,
    /// An index into [`Context::velocities`].
    velocities: Option<usize>,
    voice: Voice,
}

impl<'d> Player<'d> {
    pub fn new(score: Score, diagnostics: &'d mut Diagnostics) -> Self {
        let (events, searches) = (Allowance::for_events(), Allowance::for_symbols());
        Self { score, origins: Vec::new(), ratio_spines: 0, events, searches, diagnostics }
    }

    pub fn play(&mut self, index: usize, part: &Part<'_>) {
        let mut context = Context::of(part, self.diagnostics);
        let mut lanes = self.lanes(index, part);
        let mut end = part.end;
        for line in &part.lines {
            if self.events.has_run_out() {
                end = line.onset();
                break;
            }
            match line.row.kind {
                RowKind::Interpretation => self.settings(part, line, &mut lanes),
                RowKind::Data => self.data(part, line, &mut lanes, &mut context),
                RowKind::Bar | RowKind::Comment => {}
            }
        }
        let name = part.segment.records(Record::SEGMENT).map(Record::text).last();
        let name = name.filter(|name| !name.is_empty());
        for Lane { voice, .. } in lanes {
            let own = voice.finish(end, &mut self.score, self.diagnostics);
            let name = name.as_ref().map(|segment| format!("{segment}: {own}")).unwrap_or(own);
            self.score.tracks.push(Track { name, ..Track::default() });
        }
    }

    pub fn finish(mut self) -> (Score, Vec<Origin>) {
        // A grace line that found no room takes no time.
        self.score.notes.retain(|note| note.duration > Beats::ZERO);
        (self.score, self.origins)
    }

    fn lanes(&mut self, index: usize, part: &Part<'_>) -> Vec<Lane> {
        let kinds: Vec<_> = part.columns.iter().map(|&column| part.segment.kind(column)).collect();
        let mut lanes = Vec::new();
        for (place, &column) in part.columns.iter().enumerate() {
            let spine = part.segment.spines.get(column);
            let Some(spine) = spine.filter(|spine| spine.kind.sounds()) else { continue };
            let track = self.origins.len();
            if track == limits::TRACKS {
                let message = format!("a piece has at most {} sounding spines", limits::TRACKS);
                self.diagnostics.error(spine.heading.span(), message, "remove some");
                break;
            }
            let is_drum = spine.kind == SpineKind::Drum;
            self.ratio_spines += usize::from(!is_drum);
            if !is_drum && self.ratio_spines == RATIO_SPINES + 1 {
                let message = format!("MIDI has channels to tune {RATIO_SPINES} `**ratio` spines");
                let help = "merge spines that never sound together";
                self.diagnostics.error(spine.heading.span(), message, help);
            }
            self.origins.push(Origin { part: index, column });
            let voice = Voice::new(track, is_drum);
            lanes.push(Lane { column, velocities: velocity_spine(&kinds, place), voice });
        }
        lanes
    }

    fn settings(&mut self, part: &Part<'_>, line: &Line<'_>, lanes: &mut [Lane]) {
        let before = self.score.controls.len();
        for Lane { column, voice, .. } in lanes {
            if let Some(setting) = part.setting(line.row, *column, self.diagnostics) {
                voice.set(setting, line.onset(), &mut self.score);
            }
        }
        self.events.spend(self.score.controls.len() - before, line.row.span, self.diagnostics);
    }

    fn data<'s>(
        &mut self,
        part: &Part<'s>,
        line: &Line<'_>,
        lanes: &mut [Lane],
        context: &mut Context<'s>,
    ) {
        let (row, at) = (line.row, line.onset());
        context.follow(part, row, self.diagnostics);
        for Lane { column, velocities, voice } in lanes {
            let Some(cell) = part.segment.datum(row, *column) else { continue };
            let velocity = velocities.and_then(|index| context.velocities.get(index));
            voice.follow(context.reference.map(|(_, pitch)| pitch), velocity.map(|&(_, set)| set));
            if voice.is_drum() {
                self.drums(cell, row, at, voice, context);
            } else if self.events.spend(1, cell.span(), self.diagnostics) {
                let token = context.ratios.meaning(cell, row, &mut self.searches, self.diagnostics);
                let played = voice.play(token, cell, at, &mut self.score);
                row.accept(played, self.diagnostics);
            }
        }
    }

    fn drums<'s>(
        &mut self,
        mut cell: Cell<'s>,
        row: &Row,
        at: Beats,
        voice: &Voice,
        context: &mut Context<'s>,
    ) {
        let (mut hits, mut accent) = (Vec::new(), 0_i32);
        while let Some(word) = cell.word() {
            let meaning = context.drums.meaning(word, row, &mut self.searches, self.diagnostics);
            let count = meaning.map_or(0, |(keys, _)| keys.len());
            if !self.events.spend(count.max(1), word.span(), self.diagnostics) {
                break;
            }
            let Some((keys, marks)) = meaning else { continue };
            if keys.iter().any(|key| key.drum_name().is_none()) {
                let message = "General MIDI has no drum on this key, so it may be silent";
                self.diagnostics.warn(word.span(), message, "use a key from 35 to 81");
            }
            accent = accent.saturating_add(marks.accent);
            hits.extend(keys.iter().map(|&key| (key, word.span())));
        }
        let notes = hits.into_iter().map(|(key, span)| voice.hit(key, accent, at, span));
        self.score.notes.extend(notes);
    }
}

impl<'s> Context<'s> {
    fn of(part: &Part<'s>, diagnostics: &mut Diagnostics) -> Self {
        let segment = part.segment;
        let columns =
            |kind| part.columns.iter().copied().filter(move |&column| segment.kind(column) == kind);
        Self {
            ratios: Lexicon::new(Symbols::of_ratios(segment, diagnostics), Token::read),
            drums: Lexicon::new(Symbols::of_drums(segment, diagnostics), |word, expansion| {
                drum::keys(word, &expansion.text)
            }),
            reference: columns(SpineKind::Reference).next().zip(Some(pitch::DEFAULT_REFERENCE)),
            velocities: columns(SpineKind::Velocity).map(|column| (column, None)).collect(),
        }
    }

    /// Takes in a data row's `**ref` and `**vel` cells.
    fn follow(&mut self, part: &Part<'_>, row: &Row, diagnostics: &mut Diagnostics) {
        if let Some((column, reference)) = &mut self.reference
            && let Some(cell) = part.segment.datum(row, *column)
        {
            let read =
                pitch::reference(cell.rest()).ok_or_else(|| pitch::unreadable_reference(cell));
            *reference = row.accept(read, diagnostics).unwrap_or(*reference);
        }
        for (column, velocity) in &mut self.velocities {
            if let Some(mut cell) = part.segment.datum(row, *column) {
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
