mod recorded;
mod text;

use super::{notate, transcribe};
use crate::Notation;
use crate::score::{Beats, Note, NoteSigns, Score};
use crate::written::{Voice, WrittenScore};

fn compile(text: &str) -> Score {
    let score = Notation::detect(None, text).unwrap().compile(text);
    assert!(!score.has_errors(), "{:?}", score.diagnostics);
    score
}

/// `body` starts with its key, and counts in eighths.
fn abc(meter: &str, body: &str) -> Score {
    compile(&format!("X:1\nM:{meter}\nL:1/8\nQ:1/4=96\n{body}\n"))
}

/// As a MIDI file has it: with no spelling, layers, clefs or key.
fn bare(mut score: Score) -> Score {
    score.notes.iter_mut().for_each(|note| note.engraving = Default::default());
    score.tracks.iter_mut().for_each(|track| track.clefs.clear());
    score.keys.clear();
    score
}

/// Start, length and pitch in cents, sorted.
fn sounds<'a>(notes: impl IntoIterator<Item = &'a Note>) -> Vec<(Beats, Beats, i64)> {
    let timed = notes.into_iter().filter(|note| !note.has(NoteSigns::GRACE));
    let sound = |note: &Note| (note.start, note.duration, (note.pitch.midi() * 100.0) as i64);
    let mut sounds: Vec<_> = timed.map(sound).collect();
    sounds.sort();
    sounds
}

fn all_notes(written: &WrittenScore) -> impl Iterator<Item = &Note> {
    written.voices.iter().flat_map(|voice| &voice.notes)
}

/// The notes of a layer, such as `F#4 Bb3`.
fn names(voice: &Voice, layer: u8) -> String {
    let name = |note: &Note| {
        let position = note.engraving.position().unwrap();
        let alteration = (note.pitch.midi() - position.natural().midi()).round();
        let sign = if alteration < 0.0 { "b" } else { "#" };
        format!("{}{}{}", position.letter, sign.repeat(alteration.abs() as usize), position.octave)
    };
    let notes = voice.notes.iter().filter(|note| note.engraving.layer == layer);
    notes.map(name).collect::<Vec<_>>().join(" ")
}
