//! The text of an open document, and its history.

use super::analysis::SourceText;
use crate::document::{History, TextBuffer, Transaction};
use crate::notation::{Notation, Preferences};

pub struct EditedText {
    pub source: SourceText,
    pub history: History,
    /// The text with keys that are waiting their turn. It is only for showing.
    pub preview: Option<TextBuffer>,
}

impl EditedText {
    pub fn new(text: &str, notation: Notation, preferences: Preferences) -> Self {
        let source = SourceText { notation, preferences, buffer: TextBuffer::new(text) };
        Self { source, history: History::default(), preview: None }
    }

    pub fn shown(&self) -> &TextBuffer {
        self.preview.as_ref().unwrap_or(&self.source.buffer)
    }

    pub fn preview(&mut self, transaction: &Transaction) {
        let preview = self.preview.get_or_insert_with(|| self.source.buffer.clone());
        preview.apply(&transaction.edit);
        preview.select(transaction.selection);
    }
}
