//! What was last copied or cut.

#[derive(Debug, Default)]
pub(super) struct Clipboard {
    text: String,
    /// Whether the terminal has yet to be given it.
    is_new: bool,
}

impl Clipboard {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn set(&mut self, text: String) {
        (self.text, self.is_new) = (text, true);
    }

    /// What has been copied since the last call.
    pub fn take_new(&mut self) -> Option<&str> {
        std::mem::take(&mut self.is_new).then_some(&self.text)
    }
}
