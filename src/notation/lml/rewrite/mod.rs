//! Musical edits, written as a person would write them.

mod length;
mod transpose;

use super::{Options, parse};
use crate::notation::{NoteEdit, Rewrite, Source};
use crate::score::{Fraction, Span};

pub(super) fn edit(
    source: Source<'_>,
    targets: &[Span],
    edit: NoteEdit,
) -> Result<Rewrite, String> {
    let (text, tree) = (source.text, parse(source.text));
    let resized = |factor| length::resize(text, &tree, targets, factor);
    let replacements = match edit {
        NoteEdit::Transpose(semitones) => {
            let options = Options::preferred(source.preferences);
            transpose::transpose(text, &tree, targets, semitones, &options)?
        }
        NoteEdit::Halve => resized(Fraction::new(1, 2))?,
        NoteEdit::Double => resized(Fraction::from(2))?,
    };
    Ok(Rewrite { replacements, companions: Vec::new() })
}
