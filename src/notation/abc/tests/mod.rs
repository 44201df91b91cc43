mod accompaniment;
mod book;
mod edits;
mod expression;
mod faults;
mod jumps;
mod notes;
mod order;
mod text;

use crate::notation::testing::{self, pitches};
use crate::score::{Note, Score};

/// A tune in 4/4 and quarter notes. `fields` go last in its header.
#[track_caller]
fn tune(fields: &str, body: &str) -> Score {
    let score = testing::compile("abc", &format!("X:1\nM:4/4\nL:1/4\n{fields}K:C\n{body}"));
    assert!(!score.has_errors(), "{:?}", score.diagnostics);
    score
}

/// Like [`tune`], with no warning either.
#[track_caller]
fn clean(fields: &str, body: &str) -> Score {
    let score = tune(fields, body);
    assert_eq!(score.diagnostics, [], "in {fields}{body}");
    score
}

#[track_caller]
fn order(body: &str) -> String {
    letters(&clean("", body).notes)
}

/// Without the octave of middle C.
fn letters(notes: &[Note]) -> String {
    pitches(notes).replace(['4', ' '], "")
}

fn velocities(notes: &[Note]) -> Vec<u8> {
    notes.iter().map(|note| note.velocity.get()).collect()
}
