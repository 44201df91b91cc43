//! Saving, and the questions that go with it.

use std::path::{Path, PathBuf};

use super::{App, Exit};
use crate::document::{Document, file_stem, with_home_expanded};
use crate::ui::dialog::Dialog;

impl App {
    pub(super) fn name(&self) -> String {
        let name = self.document.path().and_then(Path::file_name);
        name.map_or_else(|| "untitled".to_owned(), |name| name.to_string_lossy().into_owned())
    }

    pub(super) fn save(&mut self, then_quit: bool) {
        match self.document.path().map(Path::to_owned) {
            Some(path) => self.write(&path, then_quit),
            None => {
                let title = self.music.as_ref().and_then(|music| music.score.title.as_deref());
                let name = format!(
                    "{}.{}",
                    file_stem(title.unwrap_or_default()),
                    self.notation.extension()
                );
                self.dialog = Some(Dialog::save_as("Name the file:".to_owned(), &name, then_quit));
            }
        }
    }

    pub(super) fn save_as(&mut self, path: PathBuf, may_replace: bool, then_quit: bool) {
        let path = with_home_expanded(&path);
        if !may_replace && path.exists() {
            self.dialog = Some(Dialog::replace(path, then_quit));
        } else {
            self.write(&path, then_quit);
        }
    }

    /// A failure leaves the text as it is and offers another name.
    fn write(&mut self, path: &Path, then_quit: bool) {
        let text = self.text.text();
        // Under another name the file is a new one, in UTF-8, which can hold any text.
        let is_same_file = self.document.path() == Some(path);
        let mut document = if is_same_file { self.document.clone() } else { Document::default() };
        match document.save(path, &text) {
            Ok(()) => {
                (self.document, self.is_modified) = (document, false);
                self.say(format!("Saved {}", path.display()));
                self.exit = then_quit.then_some(Exit::Quit);
            }
            Err(error) => {
                let note = format!("{error:#}. Your text is still here. Try another name:");
                self.dialog = Some(Dialog::save_as(note, &path.to_string_lossy(), then_quit));
            }
        }
    }
}
