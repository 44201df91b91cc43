//! What a dialog, the search or a pane says to a key or a click.

use super::dialog::Decision;

#[must_use]
pub(super) enum Response {
    /// The action that the key is bound to applies.
    Unused,
    Used,
    /// Used, and the editor has something to do.
    Decided(Decision),
}
