//! The clipboard, and the other commands of a text editor's Edit menu.

use super::actions::TextAction;
use super::feedback::Feedback;
use super::open_document::OpenDocument;
use super::panes::Panes;
use crate::document::Selection;

#[derive(Debug, Default)]
pub(super) struct Clipboard {
    text: String,
    /// Whether the terminal has yet to be given it.
    is_new: bool,
}

impl Clipboard {
    /// What has been copied since the last call.
    pub fn take_new(&mut self) -> Option<&str> {
        std::mem::take(&mut self.is_new).then_some(&self.text)
    }

    pub fn perform(
        &mut self,
        action: TextAction,
        panes: &mut Panes,
        document: &mut OpenDocument,
        feedback: &mut Feedback,
    ) {
        if matches!(action, TextAction::Copy | TextAction::Cut) {
            let Some(text) = document.text().filter(|text| !text.selection().is_empty()) else {
                return feedback.say("Nothing is selected; Shift and the arrows select");
            };
            (self.text, self.is_new) = (text.selected_text().into_owned(), true);
        }
        match action {
            TextAction::Undo => panes.edit(document, OpenDocument::undo),
            TextAction::Redo => panes.edit(document, OpenDocument::redo),
            TextAction::Copy => feedback.say("Copied"),
            TextAction::Cut => panes.paste("", document),
            TextAction::Paste => panes.paste(&self.text, document),
            TextAction::SelectAll => document.select(Selection { anchor: 0, cursor: usize::MAX }),
        }
    }
}
