//! Recovery: keeping a copy of unsaved text, and offering what an earlier run left behind.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::SystemTime;

use super::App;
use crate::document::recovery::{self, Draft, Keeper, Orphan};
use crate::notation::Notation;
use crate::ui::Event;
use crate::ui::actions::{Action, TextAction};
use crate::ui::dialog::{Decision, Entry, Next, Picker, Question, Topic};
use crate::ui::status::Message;

pub(super) struct Drafts {
    keeper: Option<Keeper>,
    /// Those on offer. No other editor can take them meanwhile.
    offered: Vec<Orphan>,
}

impl Drafts {
    pub fn start(folder: Option<PathBuf>, events: Sender<Event>) -> std::io::Result<Self> {
        let complain =
            move |text| drop(events.send(Event::News(Message { text, is_problem: true })));
        Ok(Self {
            keeper: folder.map(|folder| Keeper::start(folder, complain)).transpose()?,
            offered: Vec::new(),
        })
    }

    pub fn keep(&self, draft: Option<Draft>) {
        if let Some(keeper) = &self.keeper {
            keeper.keep(draft);
        }
    }

    pub fn withdraw_offer(&mut self) {
        self.offered.clear();
    }

    fn take(&mut self, index: usize) -> Option<Orphan> {
        std::mem::take(&mut self.offered).into_iter().nth(index)
    }
}

fn name(draft: &Draft) -> String {
    draft.path().map_or_else(|| "an unnamed piece".to_owned(), |path| path.display().to_string())
}

fn age(written: SystemTime) -> String {
    match written.elapsed().unwrap_or_default().as_secs() / 60 {
        0..2 => "a moment ago".to_owned(),
        minutes @ 2..120 => format!("{minutes} minutes ago"),
        minutes @ 120..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

impl App {
    fn find_orphans(&mut self) -> Vec<Orphan> {
        self.drafts.withdraw_offer();
        self.folders.recovery.as_deref().map(recovery::orphans).unwrap_or_default()
    }

    /// The newest draft of this file, or of any if no file is open.
    pub(super) fn offer_draft(&mut self) {
        let orphans = self.find_orphans();
        let is_ours =
            |orphan: &Orphan| self.document.path().is_none_or(|path| orphan.draft.belongs_to(path));
        let (ours, others): (Vec<_>, Vec<_>) = orphans.into_iter().partition(is_ours);
        let is_saved = |orphan: &Orphan| {
            self.document.is_on_disk() && orphan.draft.text == self.document.text()
        };
        let (saved, unsaved): (Vec<_>, Vec<_>) = ours.into_iter().partition(is_saved);
        saved.into_iter().for_each(Orphan::discard);
        if let Some(orphan) = unsaved.into_iter().next() {
            self.ask_about(orphan);
        } else if let Some(other) = others.first() {
            let key = self.key_name(Action::ListCommands);
            self.warn(&format!(
                "There is unsaved work on {}; {key} and \"recover\" opens it",
                name(&other.draft)
            ));
        }
    }

    fn ask_about(&mut self, orphan: Orphan) {
        let (_, is_overtaken) = orphan.draft.document();
        let caution = if is_overtaken { " Another program has also changed the file." } else { "" };
        let note = format!(
            "noteroll ended {} with unsaved changes to {}.{caution}",
            age(orphan.written),
            name(&orphan.draft)
        );
        let answers = vec![
            ('r', "Recover them", Decision::Leave(Next::Recover(0))),
            ('l', "Leave them for later", Decision::Cancel),
            ('x', "Delete them for good", Decision::DiscardDraft(0)),
        ];
        self.dialog = Some(Question::dialog("Recover unsaved work?", note, answers));
        self.drafts.offered = vec![orphan];
    }

    pub(super) fn offer_drafts(&mut self) {
        self.drafts.offered = self.find_orphans();
        let entries = self.drafts.offered.iter().enumerate();
        let entries = entries.map(|(index, orphan)| {
            Entry::new(
                name(&orphan.draft),
                age(orphan.written),
                Decision::Leave(Next::Recover(index)),
            )
        });
        match Vec::from_iter(entries) {
            entries if entries.is_empty() => self.say("No unsaved work has been left behind"),
            entries => self.dialog = Some(Picker::dialog(Topic::Drafts, "", entries, 0)),
        }
    }

    pub(super) fn discard_draft(&mut self, index: usize) {
        self.drafts.take(index).into_iter().for_each(Orphan::discard);
    }

    /// The draft goes in as an edit of the file, which is not touched until the user saves.
    pub(super) fn recover(&mut self, index: usize) {
        let Some(orphan) = self.drafts.take(index) else { return };
        let (document, _) = orphan.draft.document();
        self.adopt(document, Notation::named(&orphan.draft.notation), |text| {
            _ = text.buffer.rewrite(&orphan.draft.text)
        });
        if let Some(keeper) = &self.drafts.keeper {
            keeper.adopt(orphan);
        }
        self.take_stock(&self.text.buffer.text());
        self.say(format!(
            "Recovered, and not yet saved; {} shows the file as it is",
            self.key_name(Action::Text(TextAction::Undo))
        ));
    }
}
