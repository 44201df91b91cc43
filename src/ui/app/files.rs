//! Opening, saving and reloading, and the questions that keep them from losing anything.

use std::path::{Path, PathBuf};

use super::{App, Exit};
use crate::document::{
    ChangedOnDisk, Document, Saving, Unencodable, Watcher, file_stem, folder_of, with_home_expanded,
};
use crate::notation::Notation;
use crate::score::Span;
use crate::ui::Event;
use crate::ui::actions::{Action, FileAction, TextAction};
use crate::ui::dialog::{Ask, Decision, Dialog, Next, Question};
use crate::ui::text_pane::TextPane;

impl App {
    pub(super) fn name(&self) -> String {
        let name = self.document.path().and_then(Path::file_name);
        name.map_or_else(|| "untitled".to_owned(), |name| name.to_string_lossy().into_owned())
    }

    /// The document's own name, or else one from the title.
    pub(super) fn suggested_path(&self) -> PathBuf {
        let title = self.music.as_ref().and_then(|music| music.score.title.as_deref());
        let from_title = || {
            format!("{}.{}", file_stem(title.unwrap_or_default()), self.notation.extension()).into()
        };
        self.document.path().map_or_else(from_title, Path::to_owned)
    }

    pub(super) fn perform_file(&mut self, action: FileAction) {
        match action {
            FileAction::Save | FileAction::SaveAs if self.is_read_only() => self.refuse_to_edit(),
            FileAction::New => self.offer_starters(),
            FileAction::Open => self.offer_files(folder_of(&self.suggested_path())),
            FileAction::Save => self.save(None, Saving::default(), Next::Stay),
            FileAction::SaveAs => self.ask_for_name(Next::Stay),
            FileAction::Export => self.ask_for_export_name(),
            FileAction::Recover => self.offer_drafts(),
            FileAction::Quit => self.leave(Next::Quit),
        }
    }

    /// Puts another document in the editor.
    pub(super) fn adopt(
        &mut self,
        document: Document,
        notation: Option<Notation>,
        place_cursor: impl FnOnce(&mut TextPane),
    ) {
        let candidates = notation.map_or_else(
            || Notation::candidates(document.path(), document.text()),
            |given| vec![given],
        );
        self.notation = candidates.first().copied().unwrap_or_else(Notation::fallback);
        if candidates.len() != 1 && !document.text().trim().is_empty() {
            let (label, key) = (self.notation.label(), self.key_name(Action::ChooseNotation));
            self.warn(&format!("The notation is unclear, so this is read as {label}. {key} or --notation chooses another"));
        }
        self.text = TextPane::new(document.text());
        place_cursor(&mut self.text);
        self.panes.set_has_text(document.recording().is_none());
        (self.document, self.search) = (document, None);
        self.watch();
        self.start_afresh();
    }

    fn watch(&mut self) {
        let events = self.events.clone();
        let start = |path| Watcher::start(path, move || drop(events.send(Event::FileChanged))).ok();
        self.watcher = self.document.path().and_then(start);
    }

    pub(super) fn leave(&mut self, next: Next) {
        if !self.is_modified || matches!(&next, Next::Open(path) if path.is_dir()) {
            return self.proceed(next);
        }
        let save = ('y', "Save", Decision::Save(None, Saving::default(), next.clone()));
        let note = format!("Save the changes to {} first?", self.name());
        self.dialog = Some(Question::dialog(
            "Unsaved changes",
            note,
            vec![save, ('n', "Discard them", Decision::Proceed(next))],
        ));
    }

    pub(super) fn proceed(&mut self, next: Next) {
        match next {
            Next::Stay => {}
            Next::Quit => {
                self.drafts.keep(None);
                self.exit = Some(Exit::Quit);
            }
            Next::Open(path) if path.is_dir() => self.offer_files(&path),
            Next::Open(path) => match Document::open_or_new(&path) {
                Ok(document) => {
                    self.adopt(document, None, |_| {});
                    self.offer_draft();
                }
                Err(error) => self.warn(&format!("{error:#}")),
            },
            Next::Begin(starter) => {
                self.adopt(Document::unnamed(starter.text), Some(starter.notation), |text| {
                    text.buffer.select(Span::new(starter.cursor, starter.cursor));
                })
            }
            Next::Recover(index) => self.recover(index),
        }
    }

    pub(super) fn ask_for_name(&mut self, next: Next) {
        self.dialog = Some(Ask::FileName(next).prompt(&self.suggested_path().to_string_lossy()));
    }

    /// A name without an extension gets the notation's, by which it will be known again.
    pub(super) fn save_as(&mut self, name: &str, next: Next) {
        let mut path = with_home_expanded(name.as_ref());
        if path.extension().is_none() && !path.exists() {
            path.set_extension(self.notation.extension());
        }
        self.save(Some(path), Saving::default(), next);
    }

    /// A failure leaves file and text as they are, and offers a way out.
    pub(super) fn save(&mut self, path: Option<PathBuf>, saving: Saving, next: Next) {
        let Some(path) = path.or_else(|| self.document.path().map(Path::to_owned)) else {
            return self.ask_for_name(next);
        };
        let (text, is_own) = (self.text.buffer.text(), self.document.path() == Some(&path));
        let Err(error) = self.document.save(&path, &text, saving) else {
            self.take_stock(&text);
            self.watch();
            self.say(format!("Saved {}", path.display()));
            return self.proceed(next);
        };
        let again = |saving| Decision::Save(Some(path.clone()), saving, next.clone());
        let elsewhere = ('a', "Save under another name", Decision::AskForName(next.clone()));
        let (note, answers) = if error.is::<Unencodable>() {
            (
                format!("{error:#}."),
                vec![('u', "Save as UTF-8", again(Saving { as_utf8: true, ..saving })), elsewhere],
            )
        } else if error.is::<ChangedOnDisk>() {
            let mut answers =
                vec![('o', "Overwrite it", again(Saving { overwrite: true, ..saving })), elsewhere];
            answers.extend(is_own.then_some((
                'r',
                "Reload it (undo brings your text back)",
                Decision::Reload,
            )));
            let state =
                if is_own { "has been changed by another program" } else { "exists already" };
            (format!("{} {state}.", path.display()), answers)
        } else {
            let problem = format!("{error:#}. Your text is still here; try another place.");
            return self.dialog =
                Some(Ask::FileName(next).prompt_after(&problem, &path.to_string_lossy()));
        };
        self.dialog = Some(Question::dialog("Not saved", note, answers));
    }

    pub(super) fn look_at_disk(&mut self) {
        let (Some(path), name) = (self.document.path(), self.name()) else { return };
        match Document::open_or_new(path) {
            Ok(disk) if disk.has_same_bytes(&self.document) => {}
            Ok(disk) if !disk.is_on_disk() => {
                // The text here is now the only copy.
                self.document.mark_as_gone();
                self.take_stock(&self.text.buffer.text());
                self.warn(&format!(
                    "{name} is gone from the disk; {} writes it again",
                    self.key_name(Action::File(FileAction::Save))
                ));
            }
            Ok(disk)
                if self.text.buffer.text() == self.document.text()
                    || disk.text() == self.text.buffer.text() =>
            {
                self.take_from_disk(disk)
            }
            // If the question cannot be put now, saving will put it.
            Ok(_) if self.dialog.as_ref().is_some_and(Dialog::must_be_answered) => {}
            Ok(_) => {
                let note =
                    format!("Another program has changed {name}, and you have unsaved changes.");
                let answers = vec![
                    ('k', "Keep my text (saving asks again)", Decision::Cancel),
                    ('r', "Reload it (undo brings your text back)", Decision::Reload),
                ];
                self.dialog = Some(Question::dialog("Changed on disk", note, answers));
            }
            Err(error) => self.warn(&format!("{error:#}")),
        }
    }

    pub(super) fn reload(&mut self) {
        match self.document.path().map(Document::open) {
            Some(Ok(disk)) => self.take_from_disk(disk),
            Some(Err(error)) => self.warn(&format!("{error:#}")),
            None => {}
        }
    }

    /// As an edit like any other, so the cursor, the view and the playing carry on.
    fn take_from_disk(&mut self, disk: Document) {
        if disk.recording().is_some() != self.is_read_only() {
            return self.warn(&format!(
                "{} is now another kind of file, and was not reloaded",
                self.name()
            ));
        }
        self.text.buffer.rewrite(disk.text());
        (self.document, self.picked) = (disk, None);
        self.text_changed(false);
        self.say(format!(
            "Reloaded {}; {} undoes that",
            self.name(),
            self.key_name(Action::Text(TextAction::Undo))
        ));
    }
}
