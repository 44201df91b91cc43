//! The events of a whole file, sorted into a score.

use std::collections::BTreeMap;

use super::limits::{self};
use super::read::event::{self, EventKind, Glide, Label, PhraseEvent, PlayedTone};
use super::read::{Played, ties};
use crate::score::{
    Bars, Beats, Control, Diagnostic, Diagnostics, Lyric, Marker, Meter, Note, OutOfRange,
    Redundant, Rules, Score, ScoreBuilder, Severity, Sounding, Span, Tempo, TempoChange,
};
use crate::theory::{Channel, Pitch};

const RULES: Rules = Rules {
    out_of_range: OutOfRange {
        severity: Severity::Error,
        message: "this note lies outside MIDI's range, C-1 to G9",
        help: "a number after a note is its octave: write an eighth note as `c/` or `L8 c`",
    },
    keeps: Redundant::RESTATED_TEMPOS,
};
/// At this tempo a tick is a millisecond.
const DEFAULT_TEMPO: f64 = 125.0;

pub(super) fn score(Played { mut phrase, mut diagnostics, .. }: Played) -> Score {
    ties::join(&mut phrase.events, &mut diagnostics);
    drop_what_cannot_play(&mut phrase.events, &mut diagnostics);
    let mut builder = ScoreBuilder::new(RULES);
    builder.diagnostics = diagnostics;
    let outcome = add(phrase.events, phrase.extent.length, &mut builder);
    builder.diagnostics.accept(outcome);
    builder.cut_bars(Bars::Metered);
    builder.finish()
}

fn add(
    events: Vec<PhraseEvent>,
    mut length: Beats,
    builder: &mut ScoreBuilder,
) -> Result<(), Diagnostic> {
    let (mut tracks, mut others) = (TrackNumbers::default(), Vec::new());
    // Collected in this way, the notes take over the memory of the events.
    let notes = events.into_iter().filter_map(|event| {
        let Some(tone) = event.tone() else {
            others.push(event);
            return None;
        };
        let note =
            Some(note(&event, tone)).filter(|note| builder.check_range(note.pitch, note.span))?;
        tracks.include(&event);
        length = length.max(note.end());
        Some(note)
    });
    let mut notes: Vec<Note> = notes.collect();
    tracks.add_to(builder, &others);
    notes.iter_mut().for_each(|note| note.track = tracks.index(note.track).unwrap_or(0));

    let mut glides = Vec::new();
    builder.set_meter(Beats::ZERO, Some(Meter::default()));
    for event in &others {
        let (track, channel) = (tracks.index_for(event), Some(event.channel));
        let (at, played) = (event.at, (event.at + event.delay).max(Beats::ZERO));
        match event.kind {
            EventKind::Note(_) => {}
            EventKind::Control(kind) => {
                builder.add_control(Control { at: played, track, channel, kind })
            }
            EventKind::Tempo(glide) => glides.push((played, event.sounding, glide)),
            EventKind::Meter(meter) => builder.set_meter(at, Some(meter)),
            EventKind::Key(key) => builder.set_key(at, key),
            EventKind::Clef(clef) => builder.set_clef(track, at, clef),
            EventKind::Label(label, ref text) => {
                add_label(builder, label, &text.content, at, track)
            }
        }
    }
    tempos(glides).into_iter().for_each(|change| builder.set_tempo(change));
    // Rests may run on past the limit, where there is nothing left to lose.
    builder.extend_to(length.min(limits::LONGEST), Span::default())?;
    builder.add_notes(notes)
}

fn drop_what_cannot_play(events: &mut Vec<PhraseEvent>, diagnostics: &mut Diagnostics) {
    let (mut labels, mut ramps, mut has_overrun) = (0_usize, Beats::ZERO, false);
    events.retain_mut(|event| {
        // Reversing a phrase whose notes outlast it starts them before it.
        event.at = event.at.max(Beats::ZERO);
        let played = event.delay.max(Beats::ZERO - event.delay) + event.sounding;
        if let Err(limit) = limits::reachable(event.at + event.length.max(played), event.span) {
            if !std::mem::replace(&mut has_overrun, true) {
                diagnostics.push(limit);
            }
            return false;
        }
        let (fits, most, what) = match &event.kind {
            EventKind::Label(_, text) => {
                labels = labels.saturating_add(text.content.len());
                (labels <= limits::LABELS as usize, limits::LABELS, "bytes of lyrics and labels")
            }
            EventKind::Tempo(_) => {
                ramps += event.sounding;
                (
                    ramps <= Beats::whole(limits::RAMPS),
                    limits::RAMPS,
                    "quarter notes of tempo ramps",
                )
            }
            _ => return true,
        };
        if !fits {
            diagnostics.push(limits::left_out(event.span, most, what));
        }
        fits
    });
}

/// The score has a track for each `tk` that has notes, in the order of their numbers.
#[derive(Default)]
struct TrackNumbers {
    /// Sorted.
    numbers: Vec<usize>,
    /// The `tk` of each channel's first note.
    players: BTreeMap<Channel, u8>,
}

impl TrackNumbers {
    fn include(&mut self, note: &PhraseEvent) {
        if let Err(place) = self.numbers.binary_search(&note.track.into()) {
            self.numbers.insert(place, note.track.into());
        }
        self.players.entry(note.channel).or_insert(note.track);
    }

    /// A track takes its first `trackname`, or else its first `instname`.
    fn add_to(&mut self, builder: &mut ScoreBuilder, events: &[PhraseEvent]) {
        let mut names = BTreeMap::new();
        for wanted in [Label::TrackName, Label::Instrument] {
            for event in events {
                if let EventKind::Label(label, name) = &event.kind
                    && *label == wanted
                {
                    names.entry(usize::from(event.track)).or_insert(&name.content);
                }
            }
        }
        if self.numbers.is_empty() {
            self.numbers.push(1);
        }
        for number in &self.numbers {
            let name = names.remove(number).cloned();
            builder.add_track(name.unwrap_or_else(|| format!("Track {number}")), false);
        }
    }

    fn index(&self, number: usize) -> Option<usize> {
        self.numbers.binary_search(&number).ok()
    }

    /// An event of a `tk` without notes goes to the track that plays on its channel.
    fn index_for(&self, event: &PhraseEvent) -> usize {
        let by_channel = || self.index((*self.players.get(&event.channel)?).into());
        self.index(event.track.into()).or_else(by_channel).unwrap_or(0)
    }
}

/// It has the number of its track in place of an index.
fn note(event: &PhraseEvent, tone: &PlayedTone) -> Note {
    let (pitch, track) = (Pitch::from_midi(tone.pitch.number.into()), event.track.into());
    let velocity = event::velocity(tone.velocity);
    let mut note = Note::new(event.at, event.length, pitch, velocity, track, event.span);
    note.channel = Some(event.channel);
    if event.delay != Beats::ZERO || event.sounding != event.length {
        let sounding = Sounding { start: event.at + event.delay, duration: event.sounding };
        note.expression_mut().sounding = Some(sounding);
    }
    if tone.release.is_some() {
        note.expression_mut().release = tone.release;
    }
    note
}

fn add_label(builder: &mut ScoreBuilder, label: Label, text: &str, at: Beats, track: usize) {
    match label {
        Label::Title => builder.add_title(text.to_owned()),
        Label::Copyright => builder.add_metadata("copyright", text.to_owned()),
        Label::Comment => builder.add_metadata("comment", text.to_owned()),
        Label::Marker => builder.add_marker(Marker { at, text: text.to_owned() }),
        Label::Lyric => {
            let syllable = text.trim().strip_suffix('-');
            let (text, continues) =
                (syllable.unwrap_or(text.trim()).to_owned(), syllable.is_some());
            builder.add_lyric(Lyric { at, track, text, continues, verse: 1, sung: true });
        }
        Label::TrackName | Label::Instrument => {}
    }
}

/// Takes the start and length of each glide. One that starts during another cuts it short.
fn tempos(mut glides: Vec<(Beats, Beats, Glide)>) -> Vec<TempoChange> {
    let tempo = Tempo::new(DEFAULT_TEMPO).unwrap_or_default();
    glides.insert(0, (Beats::ZERO, Beats::ZERO, Glide { from: tempo, to: tempo }));
    glides.sort_by_key(|&(at, ..)| at);
    let next_starts = glides.iter().skip(1).map(|&(at, ..)| Some(at)).chain([None]);
    let mut tempos: Vec<TempoChange> = Vec::new();
    for (&(at, length, glide), next) in glides.iter().zip(next_starts) {
        if next == Some(at) {
            continue;
        }
        if tempos.last().is_none_or(|last| last.at != at || last.tempo != glide.from) {
            tempos.push(TempoChange { at, tempo: glide.from, gradual: false });
        }
        let length_heard = next.map_or(length, |next| length.min(next - at));
        if length_heard > Beats::ZERO {
            let tempo = glide.tempo(length_heard, length);
            tempos.push(TempoChange { at: at + length_heard, tempo, gradual: true });
        }
    }
    tempos
}
