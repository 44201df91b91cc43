//! Scores in a form that tests can state in a line.

use super::Notation;
use crate::performance::performed_notes;
use crate::score::{LineIndex, Note, Score};

pub fn compile(notation: &str, text: &str) -> Score {
    Notation::named(notation).unwrap().compile(text)
}

/// Each note as `pitch@start+length`, in beats.
pub fn listed(notes: &[Note]) -> String {
    let described =
        notes.iter().map(|note| format!("{}@{}+{}", note.pitch, note.start, note.duration));
    described.collect::<Vec<_>>().join(" ")
}

pub fn performed(score: &Score) -> String {
    listed(&performed_notes(score))
}

pub fn pitches(notes: &[Note]) -> String {
    notes.iter().map(|note| note.pitch.to_string()).collect::<Vec<_>>().join(" ")
}

/// Each diagnostic as `line:column severity: message`.
pub fn diagnostics(notation: &str, text: &str) -> Vec<String> {
    let lines = LineIndex::new(text);
    let described = compile(notation, text).diagnostics.into_iter().map(|found| {
        let at = lines.position(found.span.start);
        format!("{}:{} {}: {}", at.line, at.column, found.severity.name(), found.message)
    });
    described.collect()
}

/// Asserts that the text has exactly one diagnostic, which starts as `wanted` does.
#[track_caller]
pub fn assert_diagnostic(notation: &str, text: &str, wanted: &str) {
    let found = diagnostics(notation, text);
    assert!(matches!(&found[..], [only] if only.starts_with(wanted)), "{text:?} gave {found:#?}");
}
