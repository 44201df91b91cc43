//! The written music as a score, in the order of its repeats and jumps.

mod bars;
mod load;
mod notes;
mod order;
mod road_map;
mod timeline;

use std::collections::BTreeMap;

use self::timeline::Timeline;
use super::read::{self, Music, Signature, Voice};
use crate::score::{
    self, Beats, Change, ChordSymbol, Clef, Control, ControlKind, Diagnostics, Hold, Lyric, Marker,
    Note, Score, Span, TempoChange, Track,
};

pub fn score(music: Music, diagnostics: &mut Diagnostics) -> Score {
    let timeline = order::play(&music, diagnostics);
    let mut score = Score::default();
    for (track, voice) in music.voices.iter().enumerate() {
        notes::add(&mut score.notes, &music, voice, track, &timeline);
        add_track(&mut score, voice, track, &timeline);
        add_lyrics(&mut score, voice, track, &timeline);
    }
    score.length = timeline.length;
    if !music.signs.is_empty() {
        // A note may sound on past a `\fine` that another voice sets.
        score.length = score.notes.iter().map(Note::end).fold(score.length, Ord::max);
    }

    let tempos = timeline.states(&read::tempos(&music.tempos, diagnostics), Default::default());
    let sudden = |Change { at, value }| TempoChange { at, tempo: value, gradual: false };
    score.tempos = tempos.into_iter().map(sudden).collect();
    score.meters = timeline.states(music.leading(|voice| &voice.meters), None);
    let signatures =
        timeline.states(music.leading(|voice| &voice.signatures), Signature::default());
    score.keys = signatures.iter().map(|it| Change { at: it.at, value: it.value.key }).collect();
    let lines = bars::lines(&timeline, &music.bar_lines, &score.meters, score.length);
    score.measures = score::measures(&score.meters, &lines, score.length);

    let holds = timeline.replay(&music.holds);
    score.holds = holds.map(|(start, &duration)| Hold { start, duration }).collect();
    score.chord_symbols = (timeline.replay(&music.chord_symbols))
        .map(|(at, (text, span))| ChordSymbol { at, text: text.clone(), span: *span })
        .collect();
    let markers = timeline.replay(&music.markers);
    score.markers = markers.map(|(at, text)| Marker { at, text: text.clone() }).collect();

    drop(music.voices);
    score.sort();
    Score { title: music.title, metadata: music.metadata, ..score }
}

/// The spans of each two notes that a tie joins, on any playing.
pub fn ties(music: &Music) -> Vec<(Span, Span)> {
    let timeline = order::play(music, &mut Diagnostics::default());
    let joined = |voice| notes::add(&mut Vec::new(), music, voice, 0, &timeline);
    music.voices.iter().flat_map(joined).collect()
}

fn add_track(score: &mut Score, voice: &Voice, track: usize, timeline: &Timeline) {
    let name = voice.name.clone().unwrap_or_else(|| format!("Voice {}", track + 1));
    let mut clefs = Vec::new();
    if !voice.clefs.is_empty() {
        clefs = timeline.states(&voice.clefs, Clef::Treble);
    }
    score.tracks.push(Track { name, accompaniment: false, clefs });
    if !voice.programs.is_empty() {
        let programs = timeline.states(&voice.programs, Default::default());
        score.controls.extend(programs.into_iter().map(|Change { at, value }| Control {
            at,
            track,
            channel: None,
            kind: ControlKind::Program(value),
        }));
    }
}

/// Each playing of a passage sings its next verse.
fn add_lyrics(score: &mut Score, voice: &Voice, track: usize, timeline: &Timeline) {
    let mut playings = BTreeMap::<Beats, usize>::new();
    for stretch in &timeline.stretches {
        for together in stretch.within(&voice.syllables).chunk_by(|a, b| a.at == b.at) {
            let Some(&Change { at, .. }) = together.first() else { continue };
            let playing = *playings.entry(at).and_modify(|count| *count += 1).or_default();
            score.lyrics.extend(together.iter().map(|Change { value, .. }| Lyric {
                at: stretch.played(at),
                track,
                text: value.text.clone(),
                continues: value.continues,
                verse: value.verse,
                sung: value.verse == playing % value.verses + 1,
            }));
        }
    }
}
