//! Musical edits made in the text, and the proof that they changed nothing else.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Notation, Source};
use crate::score::{Beats, Score, Severity, Span};
use crate::theory::Pitch;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoteEdit {
    /// By a semitone or an octave, up or down.
    Transpose(i32),
    Halve,
    Double,
}

impl NoteEdit {
    pub(super) fn pitch(self, pitch: Pitch) -> Pitch {
        match self {
            Self::Transpose(semitones) => pitch.transposed(semitones.into()),
            Self::Halve | Self::Double => pitch,
        }
    }

    pub(super) fn length(self, length: Beats) -> Beats {
        match self {
            Self::Transpose(_) => length,
            Self::Halve => length.part(1, 2),
            Self::Double => length + length,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Replacement {
    pub span: Span,
    pub text: String,
}

/// A notation's answer to an edit.
#[derive(Clone, Debug, Default)]
pub(super) struct Rewrite {
    /// In any order, and not overlapping.
    pub replacements: Vec<Replacement>,
    /// Spans of notes that cannot but change with the targets, such as the rest of a chord.
    pub companions: Vec<Span>,
}

/// A whole text after an edit.
#[derive(Clone, Debug)]
pub(crate) struct Rewritten {
    pub text: String,
    /// Where the targets now stand, from the first to the last.
    pub span: Span,
}

impl Notation {
    /// Edits the notes with these spans. If any other pitch or length would change, or the
    /// notation cannot express the result, the error says why.
    pub(crate) fn rewrite(
        self,
        source: Source<'_>,
        targets: &[Span],
        edit: NoteEdit,
    ) -> Result<Rewritten, String> {
        let mut targets = targets.to_vec();
        targets.sort_unstable();
        targets.dedup();
        let before = self.compile_source(source);
        let written = written_notes(&before);
        if targets.is_empty() || targets.iter().any(|target| !written.contains_key(target)) {
            return Err("there is no written note here".to_owned());
        }
        let pitches = targets.iter().filter_map(|target| written.get(target)).flatten();
        if pitches.into_iter().any(|&(pitch, _)| edit.pitch(pitch).key().is_none()) {
            return Err("that would leave MIDI's range, C-1 to G9".to_owned());
        }

        let Rewrite { replacements, mut companions } = self.0.rewrite(source, &targets, edit)?;
        companions.sort_unstable();
        let text = replaced(source.text, replacements).ok_or_else(disturbs)?;
        let pieces = self.pieces(&text);
        let piece = pieces
            .iter()
            .find(|piece| piece.span.start == source.piece.span.start)
            .ok_or_else(disturbs)?;
        let after = self.compile_source(Source { text: &text, piece, ..source });
        let rewritten = written_notes(&after);

        let errors = |score: &Score| {
            score.diagnostics.iter().filter(|found| found.severity == Severity::Error).count()
        };
        let is_edited =
            |span| targets.binary_search(span).is_ok() || companions.binary_search(span).is_ok();
        let as_planned = written.iter().zip(rewritten.values()).all(|((span, old), new)| {
            let planned = old.iter().map(|&(pitch, length)| match is_edited(span) {
                true => (edit.pitch(pitch), edit.length(length)),
                false => (pitch, length),
            });
            let is_same = |(a, b): ((Pitch, Beats), &(Pitch, Beats))| {
                (a.0.midi() - b.0.midi()).abs() < 1e-3 && a.1 == b.1
            };
            old.len() == new.len() && planned.zip(new).all(is_same)
        });
        if !as_planned || written.len() != rewritten.len() || errors(&after) > errors(&before) {
            return Err(disturbs());
        }
        let moved = written
            .keys()
            .zip(rewritten.keys())
            .filter(|(old, _)| targets.binary_search(old).is_ok());
        let span = moved.map(|(_, &new)| new).reduce(|a, b| Span::new(a.start, a.end.max(b.end)));
        Ok(Rewritten { span: span.ok_or_else(disturbs)?, text })
    }
}

fn disturbs() -> String {
    "that cannot be written here without changing other notes".to_owned()
}

/// The pitch and length of every playing of each written note, in the order of the text.
fn written_notes(score: &Score) -> BTreeMap<Span, Vec<(Pitch, Beats)>> {
    let mut notes = BTreeMap::<Span, Vec<_>>::new();
    for note in score.notes.iter().filter(|note| !score.is_accompaniment(note)) {
        notes.entry(note.span).or_default().push((note.pitch, note.duration));
    }
    notes.values_mut().for_each(|playings| {
        playings.sort_by(|a, b| a.0.midi().total_cmp(&b.0.midi()).then(a.1.cmp(&b.1)))
    });
    notes
}

fn replaced(text: &str, mut replacements: Vec<Replacement>) -> Option<String> {
    replacements.sort_by_key(|replacement| replacement.span);
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for replacement in &replacements {
        result.extend([text.get(copied..replacement.span.start)?, &replacement.text]);
        copied = replacement.span.end;
    }
    Some(result + text.get(copied..)?)
}

/// The targets, and every note that a chain of links joins to one.
pub(super) fn linked(targets: &[Span], links: &[(Span, Span)]) -> HashSet<Span> {
    let mut neighbours = HashMap::<Span, Vec<Span>>::new();
    for (from, to) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        neighbours.entry(from).or_default().push(to);
    }
    let (mut reached, mut unvisited) = (HashSet::new(), targets.to_vec());
    while let Some(span) = unvisited.pop() {
        reached.insert(span);
        unvisited.extend(neighbours.remove(&span).unwrap_or_default());
    }
    reached
}
