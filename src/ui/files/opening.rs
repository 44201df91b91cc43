//! How a file is read when it is opened, and what the user is told of that.

use crate::document::Document;
use crate::notation::Notation;
use crate::score::LineIndex;
use crate::ui::actions::Action;
use crate::ui::feedback::Feedback;

/// Warns if it is only a guess.
pub fn likeliest_notation(file: &Document, text: &str, feedback: &mut Feedback) -> Notation {
    let candidates = Notation::candidates(file.path(), text);
    let notation = candidates.first().copied().unwrap_or_else(Notation::fallback);
    if candidates.len() != 1 && !text.trim().is_empty() {
        let (label, key) = (notation.label(), feedback.keymap.key_name(Action::ChooseNotation));
        feedback.warn(&format!(
            "The notation is unclear, so this is read as {label}. {key} or --notation chooses another"
        ));
    }
    notation
}

pub fn warn_of_encoding(file: &Document, feedback: &mut Feedback) {
    if let Some((warning, text)) = file.warning().zip(file.text()) {
        let line = LineIndex::new(text).position(warning.span.start).line;
        feedback.warn(&format!("Line {line}: {}", warning.message));
    }
}
