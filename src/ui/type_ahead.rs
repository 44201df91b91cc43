//! Input that arrives while a command waits for the worker.
//!
//! It is held, and handled in order once the command is done, so the outcome is the same however
//! long that takes. Meanwhile the keys that go to the text are shown on a copy of it.

use crossterm::event::KeyEvent;

use super::actions::Action;
use super::event::UiEvent;
use super::open_document::OpenDocument;
use super::panes::Panes;
use super::text_pane::TextPane;

pub(super) struct TypeAhead {
    /// An action that waits for the analysis of the text. `None` waits for its own answer.
    action: Option<Action>,
    held: Vec<UiEvent>,
    /// The pane as it was before any key was shown.
    text_pane: TextPane,
    /// False once anything is waiting that could change where keys go.
    shows_keys: bool,
}

impl TypeAhead {
    pub fn until_analysed(action: Action, panes: &Panes) -> Self {
        Self { action: Some(action), ..Self::until_answered(action, panes) }
    }

    pub fn until_answered(action: Action, panes: &Panes) -> Self {
        let shows_keys = leaves_cursor(action) && panes.search.is_none();
        Self { action: None, held: Vec::new(), text_pane: panes.text.clone(), shows_keys }
    }

    /// `key` is the event's key and its action, if it is one and no dialog is open.
    pub fn hold(
        &mut self,
        event: UiEvent,
        key: Option<(KeyEvent, Option<Action>)>,
        panes: &mut Panes,
        document: &mut OpenDocument,
    ) {
        self.held.push(event);
        match key.filter(|_| self.shows_keys) {
            Some((key, None)) => {
                if let Some(transaction) = panes.text_key(key, document) {
                    document.preview(&transaction);
                }
            }
            Some((_, Some(action))) if leaves_cursor(action) => {}
            _ => self.shows_keys = false,
        }
    }

    pub fn is_over(&self, document: &OpenDocument) -> bool {
        if self.action.is_some() { document.is_analysed() } else { !document.awaits_answer() }
    }

    /// Takes back what was shown. Gives the action that is now due, and the events to follow it.
    pub fn end(
        self,
        panes: &mut Panes,
        document: &mut OpenDocument,
    ) -> (Option<Action>, Vec<UiEvent>) {
        document.end_preview();
        panes.text = self.text_pane;
        (self.action, self.held)
    }
}

/// Whether what is typed after the action goes where the cursor is now.
fn leaves_cursor(action: Action) -> bool {
    use super::actions::SoundAction::{Loop, PlayFromCursor, PlayOrPause};
    matches!(
        action,
        Action::Note(_)
            | Action::TransposeText(_)
            | Action::Sound(PlayOrPause | PlayFromCursor | Loop)
    )
}
