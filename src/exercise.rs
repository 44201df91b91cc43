//! What must hold for any text at all. The property tests and the fuzzer both run it.

use crate::notation::{Notation, NoteEdit, Preferences, Source};
use crate::performance::{Performance, read_midi, write_midi};
use crate::score::Span;
use crate::theory::Interval;

/// Beyond this a fuzzer would spend its time on size instead of on variety.
const MOST_NOTES_FOLLOWED: usize = 3000;

/// Panics if reading, colouring, performing, exporting or editing `text` goes wrong.
pub fn exercise(notation: Notation, text: &str) {
    let check = |span: Span| assert!(text.get(span.range()).is_some(), "{span:?} in {text}");
    let tokens = notation.tokens(text);
    tokens.iter().for_each(|token| check(token.span));
    assert!(tokens.is_sorted_by(|a, b| a.span.end <= b.span.start), "{text}");
    Notation::detect(None, text);

    for piece in &notation.pieces(text) {
        let source = Source { text, piece, preferences: &Preferences::default() };
        let score = notation.compile_source(source);
        score.notes.iter().chain(&score.extra_notes).for_each(|note| check(note.span));
        score.diagnostics.iter().for_each(|diagnostic| check(diagnostic.span));
        assert!(score.notes.is_sorted_by_key(|note| note.start), "{text}");
        if score.notes.len() + score.extra_notes.len() + score.measures.len() > MOST_NOTES_FOLLOWED
        {
            continue;
        }
        let performance = Performance::of(&score);
        assert!(performance.events.is_sorted_by_key(|event| event.at), "{text}");
        assert!(performance.cue(performance.duration()).1.releases().is_empty(), "{text}");
        let mut file = Vec::new();
        if write_midi(&score, &mut file).is_ok() {
            read_midi(&file).ok();
        }
        let edit =
            [NoteEdit::Transpose(1), NoteEdit::Transpose(-12), NoteEdit::Halve, NoteEdit::Double]
                [text.len() % 4];
        let targets = Vec::from_iter(score.notes.get(score.notes.len() / 2).map(|note| note.span));
        notation.edit_notes(source, &score, &targets, edit).ok();
        let passage = targets.first().copied().filter(|_| text.len().is_multiple_of(3));
        notation.transpose(source, &score, passage, Interval::nearest(-3)).ok();
    }
}
