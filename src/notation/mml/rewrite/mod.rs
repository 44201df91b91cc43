//! Musical edits, written as a person would write them.
//!
//! No sign of a note reaches beyond that note, so only the targets' own text ever changes.

mod length;
mod note_text;
mod pitch;

use std::collections::{BTreeSet, HashMap};

use self::note_text::NoteText;
use super::parse;
use super::read::event::ToneOrigin;
use super::read::{self, ties};
use crate::notation::NoteEdit;
use crate::notation::rewrite::Rewrite;
use crate::score::{Diagnostics, Span};

pub(super) fn edit(text: &str, targets: &[Span], edit: NoteEdit) -> Result<Rewrite, String> {
    let (statements, _) = parse::file(text);
    let (mut phrase, written) = read::traced(&statements, text.len());
    let computed: HashMap<Span, &str> = (phrase.events.iter())
        .filter_map(|event| Some((event.span, refusal(event.tone()?.origin)?)))
        .collect();

    let links = ties::join(&mut phrase.events, &mut Diagnostics::default());
    let tied = links.into_iter().filter(|(first, _)| targets.binary_search(first).is_ok());
    let chosen: BTreeSet<Span> =
        targets.iter().copied().chain(tied.map(|(_, part)| part)).collect();
    if let Some(reason) = chosen.iter().find_map(|span| computed.get(span)) {
        return Err((*reason).to_owned());
    }

    let mut replacements = Vec::new();
    for span in &chosen {
        let note = written.get(span).and_then(|note| NoteText::new(text, note));
        let mut note = note.ok_or("there is no written note here")?;
        match edit {
            NoteEdit::Transpose(semitones) => note.transpose(semitones),
            NoteEdit::Halve | NoteEdit::Double => note.resize(edit),
        }
        note.keep_tokens_apart(text, &chosen);
        replacements.extend(note.replacements(text));
    }
    Ok(Rewrite { replacements, companions: chosen.into_iter().collect() })
}

fn refusal(origin: ToneOrigin) -> Option<&'static str> {
    match origin {
        ToneOrigin::Written => None,
        ToneOrigin::Macro => Some("this note comes from a macro; edit its definition in the text"),
        ToneOrigin::Call => Some("this note is made by a call; edit its arguments in the text"),
        ToneOrigin::Effector => Some("this note is computed by an effector; edit it in the text"),
    }
}
