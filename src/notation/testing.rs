//! Scores in a form that tests can state in a line.

use super::{Notation, NoteEdit, Preferences, Source};
use crate::performance::performed_notes;
use crate::score::{LineIndex, Note, NoteSigns, Score, Span};
use crate::written::{Placed, Sign};

impl Notation {
    /// The whole text after a musical edit.
    pub(super) fn rewrite(
        self,
        source: Source<'_>,
        targets: &[Span],
        edit: NoteEdit,
    ) -> Result<String, String> {
        let (verified, _) = self.edit_notes(source, &self.compile_source(source), targets, edit)?;
        Ok(verified.edit.applied_to(source.text))
    }
}

pub fn compile(notation: &str, text: &str) -> Score {
    Notation::named(notation).unwrap().compile(text)
}

/// A text that tests a setting may well have no notes.
#[track_caller]
pub fn assert_faultless(score: &Score, text: &str) {
    let faults = score.diagnostics.iter().filter(|found| !found.message.ends_with("but no notes"));
    assert_eq!(Vec::from_iter(faults.cloned()), [], "in {text}");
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

/// Each written note's line or space, in braces for a grace note, with any tie or slur from it.
pub fn spelled(notes: &[Note]) -> String {
    let spelled = notes.iter().map(|note| {
        let position = note.engraving.position().unwrap();
        let name = format!("{}{}", position.letter, position.octave);
        let sign = |sign, text| if note.has(sign) { text } else { "" };
        let name = if note.has(NoteSigns::GRACE) { format!("{{{name}}}") } else { name };
        name + sign(NoteSigns::TIED, "-") + sign(NoteSigns::SLURRED, "(")
    });
    spelled.collect::<Vec<_>>().join(" ")
}

/// Each repeat sign and each edge of an ending, at its beat.
pub fn signs(signs: &[Placed<Sign>]) -> String {
    let described = signs.iter().map(|Placed { at, value, .. }| match value {
        Sign::RepeatStart(_) => format!("|:@{at}"),
        Sign::RepeatEnd { .. } => format!(":|@{at}"),
        Sign::EndingStart { passes, .. } => format!("[{}@{at}", passes.highest().unwrap()),
        Sign::EndingEnd => format!("]@{at}"),
        other => format!("{other:?}@{at}"),
    });
    described.collect::<Vec<_>>().join(" ")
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

/// The text after editing the notes that start between `«` and `»`, or the reason for a refusal.
pub fn rewritten(notation: &str, marked: &str, edit: NoteEdit) -> Result<String, String> {
    let chosen = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
    let (notation, text) = (Notation::named(notation).unwrap(), marked.replace(['«', '»'], ""));
    let score = notation.compile(&text);
    let notes = score
        .notes
        .iter()
        .filter(|note| chosen.contains(&note.span.start) && !score.is_accompaniment(note));
    let targets: Vec<_> = notes.map(|note| note.span).collect();
    let source = Source {
        text: &text,
        piece: &notation.pieces(&text)[0],
        preferences: &Preferences::default(),
    };
    notation.rewrite(source, &targets, edit)
}

/// Makes random edits to runs of notes, one after another. None may be refused, and
/// [`Notation::edit_notes`] refuses any that changes a pitch or length that it should not.
#[track_caller]
pub fn assert_edits_hold(
    notation: &str,
    text: &str,
    edits: &[NoteEdit],
    random: &mut fastrand::Rng,
) {
    let (notation, mut text) = (Notation::named(notation).unwrap(), text.to_owned());
    for _ in 0..6 {
        let score = notation.compile(&text);
        assert!(!score.has_errors(), "{text}\n{:?}", score.diagnostics);
        let mut spans: Vec<_> = score
            .notes
            .iter()
            .filter(|note| !score.is_accompaniment(note))
            .map(|note| note.span)
            .collect();
        spans.sort();
        let first = random.usize(..spans.len());
        let targets = &spans[first..spans.len().min(first + random.usize(1..4))];
        let edit = *random.choice(edits).unwrap();
        let source = Source {
            text: &text,
            piece: &notation.pieces(&text)[0],
            preferences: &Preferences::default(),
        };
        match notation.rewrite(source, targets, edit) {
            Ok(result) => text = result,
            Err(reason) if reason.contains("MIDI's range") => {}
            Err(reason) => panic!("{edit:?} at {targets:?}: {reason}\n{text}"),
        }
    }
}

pub const EVERY_EDIT: [NoteEdit; 6] = {
    use NoteEdit::{Double, Halve, Transpose};
    [Transpose(1), Transpose(-1), Transpose(12), Transpose(-12), Halve, Double]
};

/// Cuts, splices and mistypes a text.
pub fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    const STRAYS: &str = "[]{}()<>|:\"'!$%@*/\\_^=&~+-.,#\n\t 0919é歌’";
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..12) {
        let start = random.usize(..=characters.len());
        let end = characters.len().min(start + random.usize(..40));
        match random.u8(..8) {
            0 => characters.truncate(end),
            1 | 2 => drop(characters.drain(start..end)),
            3 | 4 => {
                let (piece, at) =
                    (characters[start..end].to_vec(), random.usize(..=characters.len()));
                characters.splice(at..at, piece);
            }
            _ => {
                characters.insert(start, random.choice(STRAYS.chars().collect::<Vec<_>>()).unwrap())
            }
        }
    }
    characters.into_iter().collect()
}
