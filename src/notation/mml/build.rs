//! The events of a whole file, sorted into a score.

use std::collections::BTreeMap;

use super::limits;
use super::read::event::{self, EventKind, Glide, Label, Phrase, PhraseEvent, PlayedTone};
use super::read::ties;
use crate::score::{
    self, Beats, Change, Control, Diagnostics, Lyric, Marker, Measure, Meter, Note, Score,
    Sounding, Tempo, TempoChange, Track,
};
use crate::theory::{Channel, Pitch};

/// At this tempo a tick is a millisecond.
const DEFAULT_TEMPO: f64 = 125.0;

pub(super) fn score(phrase: Phrase, diagnostics: &mut Diagnostics) -> Score {
    let Phrase { mut events, extent } = phrase;
    ties::join(&mut events, diagnostics);
    drop_what_cannot_play(&mut events, diagnostics);

    let longest = Beats::new(limits::BEATS, 1).unwrap_or_default();
    let tracks = Tracks::of(&events);
    let mut score =
        Score { length: extent.length.min(longest), tracks: tracks.listed(), ..Score::default() };
    score.notes.reserve(events.len());
    score.meters.push(Change { at: Beats::ZERO, value: Some(Meter::default()) });
    let mut glides = Vec::new();
    for event in &events {
        let (track, channel) = (tracks.index(event), Some(event.channel));
        let (at, played) = (event.at, || (event.at + event.delay).max(Beats::ZERO));
        match event.kind {
            EventKind::Note(ref tone) => {
                score.length = score.length.max(event.end());
                score.notes.push(note(event, tone, track));
            }
            EventKind::Control(kind) => {
                score.controls.push(Control { at: played(), track, channel, kind })
            }
            EventKind::Tempo(glide) => glides.push((played(), event.sounding, glide)),
            EventKind::Meter(meter) => score.meters.push(Change { at, value: Some(meter) }),
            EventKind::Key(value) => score.keys.push(Change { at, value }),
            EventKind::Clef(value) => {
                score
                    .tracks
                    .get_mut(track)
                    .into_iter()
                    .for_each(|track| track.clefs.push(Change { at, value }));
            }
            EventKind::Label(label, ref text) => {
                add_label(&mut score, label, &text.content, at, track)
            }
        }
    }
    name_tracks(&mut score, &events, &tracks);
    drop(events);

    score.tempos = tempos(glides);
    settle(&mut score.meters);
    settle(&mut score.keys);
    score.tracks.iter_mut().for_each(|track| settle(&mut track.clefs));
    score.measures = measures(&score.meters, score.length);
    score.sort();
    score.markers.dedup();
    score
}

fn drop_what_cannot_play(events: &mut Vec<PhraseEvent>, diagnostics: &mut Diagnostics) {
    let (mut label_bytes, mut ramp_beats, mut has_overrun) = (0_usize, 0.0, false);
    events.retain_mut(|event| {
        // Reversing a phrase whose notes outlast it starts them before it.
        event.at = event.at.max(Beats::ZERO);
        let reach = |start: Beats, length: Beats| start.to_f64().abs() + length.to_f64();
        let length = event.length.to_f64().max(reach(event.delay, event.sounding));
        if event.at.to_f64() + length > limits::BEATS as f64 {
            if !std::mem::replace(&mut has_overrun, true) {
                diagnostics.push(limits::too_long(event.span));
            }
            return false;
        }
        match &event.kind {
            EventKind::Note(tone) if !(0..=127).contains(&tone.pitch.number) => {
                let help =
                    "a number after a note is its octave: write an eighth note as `c/` or `L8 c`";
                diagnostics.error(
                    event.span,
                    "this note lies outside MIDI's range, C-1 to G9",
                    help,
                );
                false
            }
            EventKind::Label(_, text) => {
                label_bytes = label_bytes.saturating_add(text.content.len());
                if label_bytes > limits::LABELS {
                    let message = "the lyrics and labels of the piece are too long from here on";
                    diagnostics.error(event.span, message, "repeat them less often");
                }
                label_bytes <= limits::LABELS
            }
            EventKind::Tempo(_) => {
                ramp_beats += event.sounding.to_f64();
                if ramp_beats > limits::RAMPS {
                    let message =
                        format!("tempo ramps take more than {} quarter notes", limits::RAMPS);
                    diagnostics.error(event.span, message, "use steps instead");
                }
                ramp_beats <= limits::RAMPS
            }
            _ => true,
        }
    });
}

/// The score has a track for each `tk` that has notes, in the order of their numbers.
struct Tracks {
    indices: BTreeMap<u8, usize>,
    /// The track of each channel's first note.
    players: BTreeMap<Channel, u8>,
}

impl Tracks {
    fn of(events: &[PhraseEvent]) -> Self {
        let (mut indices, mut players) = (BTreeMap::new(), BTreeMap::new());
        for note in events.iter().filter(|event| event.tone().is_some()) {
            indices.insert(note.track, 0);
            players.entry(note.channel).or_insert(note.track);
        }
        if indices.is_empty() {
            indices.insert(1, 0);
        }
        indices.values_mut().zip(0..).for_each(|(index, place)| *index = place);
        Self { indices, players }
    }

    fn listed(&self) -> Vec<Track> {
        self.indices
            .keys()
            .map(|number| Track { name: format!("Track {number}"), ..Track::default() })
            .collect()
    }

    /// An event of a `tk` without notes goes to the track that plays on its channel.
    fn index(&self, event: &PhraseEvent) -> usize {
        let by_channel = || self.indices.get(self.players.get(&event.channel)?);
        self.indices.get(&event.track).or_else(by_channel).copied().unwrap_or(0)
    }
}

fn note(event: &PhraseEvent, tone: &PlayedTone, track: usize) -> Note {
    let (pitch, velocity) =
        (Pitch::from_midi(tone.pitch.number.into()), event::velocity(tone.velocity));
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

fn add_label(score: &mut Score, label: Label, text: &str, at: Beats, track: usize) {
    let mut add_fact = |name: &str| score.metadata.push((name.to_owned(), text.to_owned()));
    match label {
        Label::Title if score.title.is_none() => score.title = Some(text.to_owned()),
        Label::Title => add_fact("subtitle"),
        Label::Copyright => add_fact("copyright"),
        Label::Comment => add_fact("comment"),
        Label::Marker => score.markers.push(Marker { at, text: text.to_owned() }),
        Label::Lyric => {
            let syllable = text.trim().strip_suffix('-');
            let (text, continues) =
                (syllable.unwrap_or(text.trim()).to_owned(), syllable.is_some());
            score.lyrics.push(Lyric { at, track, text, continues, verse: 1, sung: true });
        }
        Label::TrackName | Label::Instrument => {}
    }
}

/// A track takes its first `trackname`, or else its first `instname`.
fn name_tracks(score: &mut Score, events: &[PhraseEvent], tracks: &Tracks) {
    for wanted in [Label::Instrument, Label::TrackName] {
        for event in events.iter().rev() {
            if let EventKind::Label(label, name) = &event.kind
                && *label == wanted
                && let Some(&index) = tracks.indices.get(&event.track)
                && let Some(track) = score.tracks.get_mut(index)
            {
                track.name.clone_from(&name.content);
            }
        }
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

/// Sorts changes, and keeps the last at each moment if it changes anything.
fn settle<T: Copy + PartialEq>(changes: &mut Vec<Change<T>>) {
    changes.reverse();
    changes.sort_by_key(|change| change.at);
    changes.dedup_by_key(|change| change.at);
    changes.dedup_by_key(|change| change.value);
}

/// A first meter that lasts one bar and is shorter than the next makes a pickup to that one.
fn measures(meters: &[Change<Option<Meter>>], length: Beats) -> Vec<Measure> {
    let bar = |change: &Change<Option<Meter>>| change.value.unwrap_or_default().bar();
    match meters {
        [first, second, later @ ..] if second.at <= bar(first) && bar(first) < bar(second) => {
            let meters = [&[Change { at: Beats::ZERO, ..*second }], later].concat();
            score::measures(&meters, &[second.at], length)
        }
        _ => score::measures(meters, &[], length),
    }
}
