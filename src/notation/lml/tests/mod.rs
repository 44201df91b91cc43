//! Texts and what they give. Pitches are named as everywhere else: middle C, `c5`, is C4.

mod chords;
mod edits;
mod faults;
mod notes;
mod structure;
mod text;

use crate::notation::{Notation, Preferences, Source, testing};
use crate::score::Score;

/// The score of a text that must have no diagnostics.
#[track_caller]
fn clean(text: &str) -> Score {
    clean_with(text, &[])
}

#[track_caller]
fn clean_with(text: &str, settings: &[(&str, &str)]) -> Score {
    let score = with_source(text, settings, Notation::compile_source);
    testing::assert_faultless(&score, text);
    score
}

fn with_source<T>(
    text: &str,
    settings: &[(&str, &str)],
    work: impl FnOnce(Notation, Source<'_>) -> T,
) -> T {
    let mut preferences = Preferences::default();
    settings.iter().for_each(|(name, value)| preferences.set(name, value).unwrap());
    let lml = Notation::named("lml").unwrap();
    work(lml, Source { text, piece: &lml.pieces(text)[0], preferences: &preferences })
}

#[track_caller]
fn notes(text: &str) -> String {
    testing::listed(&clean(text).notes)
}

fn joined<T>(items: &[T], describe: impl Fn(&T) -> String) -> String {
    items.iter().map(describe).collect::<Vec<_>>().join(" ")
}
