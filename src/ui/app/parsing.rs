//! Keeping the music in step with the text.

use std::sync::mpsc::Sender;

use super::App;
use crate::document::recovery::Draft;
use crate::notation::{Notation, Setting};
use crate::ui::Event;
use crate::ui::actions::Pane;
use crate::ui::analysis::{self, Analyser, Analysis, Request};
use crate::ui::roll::{Reveal, Roll};
use crate::ui::text_pane::TextPane;

pub(super) struct Parsing {
    analyser: Analyser,
    /// Serial numbers of the latest request, and of the latest answer.
    requested: u64,
    answered: u64,
    /// Answers below this serial number are about another document.
    first_of_document: u64,
}

impl Parsing {
    pub fn start(events: Sender<Event>) -> std::io::Result<Self> {
        Ok(Self {
            analyser: Analyser::start(events)?,
            requested: 0,
            answered: 0,
            first_of_document: 0,
        })
    }
}

impl App {
    pub fn awaits_analysis(&self) -> bool {
        self.parsing.answered < self.parsing.requested
    }

    pub(super) fn is_read_only(&self) -> bool {
        self.document.recording().is_some()
    }

    pub(super) fn refuse_to_edit(&mut self) {
        self.say("A MIDI file has no text: it can be viewed, played and exported");
    }

    /// Says whether there is a text to show.
    pub(super) fn show_text(&mut self) -> bool {
        if self.is_read_only() {
            self.refuse_to_edit();
        } else {
            self.panes.focus = Pane::Text;
        }
        !self.is_read_only()
    }

    /// `change` says whether it altered the text, or at most moved the cursor.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut TextPane) -> bool) {
        if self.is_read_only() {
            return self.refuse_to_edit();
        }
        let changed = change(&mut self.text);
        self.picked = None;
        self.after_edit(changed, self.settings.audition);
    }

    pub(super) fn after_edit(&mut self, changed: bool, audition: bool) {
        self.playing.text_follows = false;
        if changed { self.text_changed(audition) } else { self.follow_cursor() }
    }

    pub(super) fn text_changed(&mut self, audition: bool) {
        let text = self.text.buffer.text();
        self.take_stock(&text);
        self.request(text, audition);
    }

    /// Works out whether there is unsaved text, and sees that it has a recovery copy.
    pub(super) fn take_stock(&mut self, text: &str) {
        self.is_modified = text != self.document.text() || self.document.is_gone();
        let draft = || Draft::new(&self.document, self.notation.name(), text.to_owned());
        self.drafts.keep(self.is_modified.then(draft));
    }

    pub(super) fn reparse(&mut self) {
        self.request(self.text.buffer.text(), false);
    }

    /// What was known about the music no longer holds.
    pub(super) fn start_afresh(&mut self) {
        (self.markup, self.music) = Default::default();
        self.parsing.first_of_document = self.parsing.requested + 1;
        self.text_changed(false);
    }

    fn request(&mut self, text: String, audition: bool) {
        self.parsing.requested += 1;
        self.parsing.analyser.request(Request {
            serial: self.parsing.requested,
            notation: self.notation,
            preferences: self.settings.preferences.clone(),
            text,
            recording: self.document.recording().cloned(),
            cursor: self.text.buffer.cursor(),
            arrangement: self.playing.arrangement.clone(),
            audition,
        });
    }

    /// Offsets mean nothing until the parse has caught up, and then this is called again.
    pub(super) fn follow_cursor(&mut self) {
        if self.awaits_analysis() {
            return;
        }
        if analysis::piece_at(&self.markup.pieces, self.text.buffer.cursor()) == self.markup.piece {
            self.roll.reveal(Reveal::Cursor);
        } else {
            self.reparse();
        }
    }

    pub(super) fn accept(&mut self, Analysis { serial, markup, music, audition }: Analysis) {
        self.parsing.answered = serial;
        if serial < self.parsing.first_of_document {
            return;
        }
        let is_other_piece = self.music.is_none() || markup.piece != self.markup.piece;
        self.markup = markup;
        if is_other_piece {
            (self.roll, self.picked) = (Roll::default(), None);
            if self.playing.forget_piece() {
                self.reparse();
            }
        }
        // A half-typed header can cost a piece all its notes. The roll keeps them meanwhile.
        let is_wiped_out = music.score.notes.is_empty() && music.score.has_errors();
        if is_other_piece || !is_wiped_out {
            self.playing.load(&music, audition);
            self.music = Some(music);
        }
        self.follow_cursor();
        if let Some(action) = self.playing.deferred.take() {
            self.perform_sound(action);
        }
    }

    pub(super) fn use_notation(&mut self, notation: Notation) {
        self.notation = notation;
        self.start_afresh();
    }

    pub(super) fn change_setting(&mut self, setting: &'static Setting) {
        self.settings.preferences.set_next_value(setting);
        self.reparse();
        self.offer_notations(Some(setting));
    }
}
