//! The one way from any reader to a score: limits, range checks, changes, bars and sorting.

use super::limits::{self, Counter};
use super::{
    Bars, Beats, Change, ChordSymbol, Clef, Control, Diagnostic, Diagnostics, Hold, Lyric, Marker,
    Measure, Meter, Note, Score, Severity, Span, TempoChange, TempoMap, Track,
};
use crate::theory::{Key, Pitch};

/// What a notation's own reference decides.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub out_of_range: OutOfRange,
    /// Whether a tempo that changes nothing is listed all the same.
    pub keeps_restated_tempos: bool,
    /// Likewise for meters.
    pub keeps_restated_meters: bool,
    /// Likewise for a marker that is written twice at one moment.
    pub keeps_restated_markers: bool,
}

/// The diagnostic for a note that MIDI has no key for. The note is left out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfRange {
    pub severity: Severity,
    pub message: &'static str,
    pub help: &'static str,
}

impl OutOfRange {
    /// Whether MIDI has a key for the pitch. If not, that is reported.
    #[inline]
    pub fn check(&self, pitch: Pitch, span: Span, diagnostics: &mut Diagnostics) -> bool {
        let is_in_range = pitch.key().is_some();
        if !is_in_range {
            let error = Diagnostic::error(span, self.message, self.help);
            diagnostics.push(Diagnostic { severity: self.severity, ..error });
        }
        is_in_range
    }
}

/// Takes events in any order of time. Of several changes at one moment, the one given last holds.
///
/// An `Err` from it is a limit: the reader keeps the diagnostic and stops, and what came before
/// still plays.
#[derive(Debug)]
pub(crate) struct ScoreBuilder {
    pub diagnostics: Diagnostics,
    score: Score,
    rules: Rules,
    /// Whether changes stay as they were given, even several at one moment.
    keeps_every_change: bool,
    notes: Counter,
    other_events: Counter,
}

impl ScoreBuilder {
    pub fn new(rules: Rules) -> Self {
        Self {
            diagnostics: Diagnostics::default(),
            score: Score::default(),
            rules,
            keeps_every_change: false,
            notes: Counter::NOTES,
            other_events: Counter::OTHER_EVENTS,
        }
    }

    /// For a MIDI file, whose score lists every change that the file has.
    pub fn for_recording() -> Self {
        let out_of_range = OutOfRange {
            severity: Severity::Warning,
            message: "this note is outside MIDI's range",
            help: "it is left out",
        };
        let rules = Rules {
            out_of_range,
            keeps_restated_tempos: true,
            keeps_restated_meters: true,
            keeps_restated_markers: true,
        };
        Self { keeps_every_change: true, ..Self::new(rules) }
    }

    /// The first is the title, and later ones are subtitles.
    pub fn add_title(&mut self, text: String) {
        match self.score.title {
            None => self.score.title = Some(text),
            Some(_) => self.add_metadata("subtitle", text),
        }
    }

    pub fn add_metadata(&mut self, name: &str, value: String) {
        self.score.metadata.push((name.to_owned(), value));
    }

    /// Gives its index.
    pub fn add_track(&mut self, name: String, accompaniment: bool) -> usize {
        self.score.tracks.push(Track { name, accompaniment, clefs: Vec::new() });
        self.score.tracks.len() - 1
    }

    /// Whether MIDI has a key for the pitch. If not, that is reported.
    #[inline]
    pub fn check_range(&mut self, pitch: Pitch, span: Span) -> bool {
        self.rules.out_of_range.check(pitch, span, &mut self.diagnostics)
    }

    /// Gives its index in [`Self::notes_mut`], unless it is out of range.
    #[inline]
    pub fn add_note(&mut self, note: Note) -> Result<Option<usize>, Diagnostic> {
        self.notes.add(1, note.span)?;
        Ok(self.check_range(note.pitch, note.span).then(|| {
            self.score.notes.push(note);
            self.score.notes.len() - 1
        }))
    }

    /// Like [`Self::add_note`] for each, but the first such list is not copied.
    pub fn add_notes(&mut self, mut notes: Vec<Note>) -> Result<(), Diagnostic> {
        let room = self.notes.left();
        let first_beyond = notes.get(room).map(|note| note.span).unwrap_or_default();
        let outcome = self.notes.add(notes.len(), first_beyond);
        notes.truncate(room);
        notes.retain(|note| self.check_range(note.pitch, note.span));
        if self.score.notes.is_empty() {
            self.score.notes = notes;
        } else {
            self.score.notes.append(&mut notes);
        }
        outcome
    }

    /// A note that takes no written time.
    pub fn add_extra_note(&mut self, note: Note) -> Result<(), Diagnostic> {
        self.notes.add(1, note.span)?;
        if self.check_range(note.pitch, note.span) {
            self.score.extra_notes.push(note);
        }
        Ok(())
    }

    /// In the order in which they were added.
    pub fn notes_mut(&mut self) -> &mut [Note] {
        &mut self.score.notes
    }

    /// The notes so far, which from now on are in order of time.
    pub fn sorted_notes(&mut self) -> &[Note] {
        sort(&mut self.score.notes, |note| note.start);
        &self.score.notes
    }

    pub fn retain_notes(&mut self, keep: impl FnMut(&Note) -> bool) {
        self.score.notes.retain(keep);
    }

    /// Counts events other than notes, before they are added or are kept for later.
    #[inline]
    pub fn count_events(&mut self, count: usize, span: Span) -> Result<(), Diagnostic> {
        self.other_events.add(count, span)
    }

    pub fn add_control(&mut self, control: Control) {
        self.score.controls.push(control);
    }

    pub fn add_lyric(&mut self, lyric: Lyric) {
        self.score.lyrics.push(lyric);
    }

    pub fn add_chord_symbol(&mut self, symbol: ChordSymbol) {
        self.score.chord_symbols.push(symbol);
    }

    pub fn add_marker(&mut self, marker: Marker) {
        self.score.markers.push(marker);
    }

    pub fn add_hold(&mut self, hold: Hold) {
        self.score.holds.push(hold);
    }

    pub fn set_tempo(&mut self, change: TempoChange) {
        self.score.tempos.push(change);
    }

    /// Of the tempos so far.
    pub fn tempo_map(&mut self) -> TempoMap {
        settle_tempos(&mut self.score.tempos, self.rules.keeps_restated_tempos);
        self.score.tempo_map()
    }

    /// Those so far, in order of time.
    pub fn meters(&mut self) -> &[Change<Option<Meter>>] {
        if self.keeps_every_change {
            sort(&mut self.score.meters, |change| change.at);
        } else {
            settle(&mut self.score.meters, self.rules.keeps_restated_meters);
        }
        &self.score.meters
    }

    pub fn set_meter(&mut self, at: Beats, value: Option<Meter>) {
        self.score.meters.push(Change { at, value });
    }

    pub fn set_key(&mut self, at: Beats, value: Key) {
        self.score.keys.push(Change { at, value });
    }

    pub fn set_clef(&mut self, track: usize, at: Beats, value: Clef) {
        if let Some(track) = self.score.tracks.get_mut(track) {
            track.clefs.push(Change { at, value });
        }
    }

    pub fn length(&self) -> Beats {
        self.score.length
    }

    /// Makes the piece last at least until `end`.
    #[inline]
    pub fn extend_to(&mut self, end: Beats, span: Span) -> Result<(), Diagnostic> {
        if end > self.score.length {
            self.score.length = limits::within_length(end, span)?;
        }
        Ok(())
    }

    /// Cuts the length so far into bars. Every meter has been set by now.
    pub fn cut_bars(&mut self, bars: Bars<'_>) {
        let length = self.length();
        self.score.measures = bars.cut(self.meters(), length);
    }

    pub fn measures(&self) -> &[Measure] {
        &self.score.measures
    }

    pub fn finish(self) -> Score {
        let Self { mut score, diagnostics, rules, keeps_every_change, .. } = self;
        if keeps_every_change {
            sort(&mut score.tempos, |change| change.at);
            sort(&mut score.keys, |change| change.at);
        } else {
            settle_tempos(&mut score.tempos, rules.keeps_restated_tempos);
            settle(&mut score.keys, false);
        }
        score.tracks.iter_mut().for_each(|track| settle(&mut track.clefs, false));
        sort(&mut score.notes, |note| note.start);
        sort(&mut score.extra_notes, |note| note.start);
        sort(&mut score.holds, |hold| hold.start);
        sort(&mut score.controls, |control| control.at);
        sort(&mut score.lyrics, |lyric| lyric.at);
        sort(&mut score.chord_symbols, |symbol| symbol.at);
        sort(&mut score.markers, |marker| marker.at);
        if !rules.keeps_restated_markers {
            score.markers.dedup();
        }
        Score { diagnostics: diagnostics.into_sorted(), ..score }
    }
}

/// Events at one moment keep their order. Most lists are sorted already, and need no spare memory.
fn sort<T>(events: &mut [T], time: impl Fn(&T) -> Beats) {
    if !events.is_sorted_by_key(&time) {
        events.sort_by_key(time);
    }
}

/// Sorts changes, and keeps the last at each moment.
fn settle<T: Copy + PartialEq>(changes: &mut Vec<Change<T>>, keeps_restated: bool) {
    sort(changes, |change| change.at);
    keep_last(changes, |earlier, later| earlier.at == later.at);
    if !keeps_restated {
        changes.dedup_by_key(|change| change.value);
    }
}

/// As [`settle`], but both ends of a ramp stay.
fn settle_tempos(changes: &mut Vec<TempoChange>, keeps_restated: bool) {
    sort(changes, |change| change.at);
    keep_last(changes, |earlier, later| earlier.at == later.at && !earlier.gradual);
    if !keeps_restated && changes.iter().all(|change| !change.gradual) {
        changes.dedup_by_key(|change| change.tempo);
    }
}

fn keep_last<T: Copy>(list: &mut Vec<T>, is_replaced: impl Fn(&T, &T) -> bool) {
    list.dedup_by(|later, earlier| {
        let is_replaced = is_replaced(earlier, later);
        if is_replaced {
            *earlier = *later;
        }
        is_replaced
    });
}
