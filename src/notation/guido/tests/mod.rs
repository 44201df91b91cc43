mod edits;
mod expression;
mod faults;
mod figures;
mod notes;
mod order;
mod staves;
mod tempo;
mod text;

use crate::notation::testing::{self, listed, pitches};
use crate::score::{Change, Score};

#[track_caller]
fn clean(text: &str) -> Score {
    let score = testing::compile("guido", text);
    testing::assert_faultless(&score, text);
    score
}

#[track_caller]
fn notes(text: &str) -> String {
    listed(&clean(text).notes)
}

#[track_caller]
fn melody(text: &str) -> String {
    pitches(&clean(text).notes)
}

fn joined<T>(items: &[T], describe: impl Fn(&T) -> String) -> String {
    items.iter().map(describe).collect::<Vec<_>>().join(" ")
}

/// Each change as `value@beat`.
fn changes<T>(list: &[Change<T>], describe: impl Fn(&T) -> String) -> String {
    joined(list, |change| format!("{}@{}", describe(&change.value), change.at))
}

fn tempos(score: &Score) -> String {
    joined(&score.tempos, |change| format!("{}@{}", change.tempo.bpm(), change.at))
}

/// The syllables that are sung, with `-` where the word goes on.
fn sung(score: &Score) -> String {
    let sung: Vec<_> = score.lyrics.iter().filter(|lyric| lyric.sung).collect();
    joined(&sung, |it| format!("{}{}@{}", it.text, if it.continues { "-" } else { "" }, it.at))
}
