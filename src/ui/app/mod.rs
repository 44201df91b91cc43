//! The editor's state, and what each event does to it.

mod files;
mod screen;
mod sound;

use std::sync::Arc;
use std::sync::mpsc::Sender;

use crossterm::event::{Event as TerminalEvent, KeyEvent, KeyEventKind};

use super::Event;
use super::actions::{self, Action, Pane};
use super::analysis::{self, Analyser, Analysis, Markup, Music, Request};
use super::dialog::{Decision, Dialog};
use super::roll::{Reveal, Roll};
use super::status::Message;
use super::text_pane::TextPane;
use crate::config::{Sound, SoundSetup, Theme};
use crate::document::Document;
use crate::notation::Notation;
use crate::playback::{Command, Connection};

/// What the command line has settled.
pub(crate) struct Setup {
    /// `None` offers the examples.
    pub document: Option<Document>,
    pub notation: Notation,
    /// Where the cursor starts, counted from 0.
    pub line: usize,
    pub sound: SoundSetup,
}

pub(super) struct App {
    document: Document,
    is_modified: bool,
    notation: Notation,

    analyser: Analyser,
    /// Serial numbers of the latest request, and of the latest answer.
    requested: u64,
    answered: u64,
    /// Answers below this serial number are about another document.
    first_of_document: u64,
    markup: Markup,
    /// `None` until the document has been parsed once.
    music: Option<Music>,

    sound: Sound,
    /// `None` while an output is opening.
    connection: Option<Connection>,

    text: TextPane,
    roll: Roll,
    focus: Pane,
    dialog: Option<Dialog>,
    message: Option<Message>,
    theme: Theme,
    exit: Option<Exit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Quit,
    Interrupted,
}

impl App {
    pub fn new(setup: Setup, events: &Sender<Event>) -> anyhow::Result<Self> {
        let notices = events.clone();
        let mut app = Self {
            document: Document::default(),
            is_modified: false,
            notation: setup.notation,
            analyser: Analyser::start(events.clone())?,
            requested: 0,
            answered: 0,
            first_of_document: 0,
            markup: Markup::default(),
            music: None,
            sound: setup.sound.start(move |notice| drop(notices.send(Event::Playback(notice))))?,
            connection: None,
            text: TextPane::new(""),
            roll: Roll::default(),
            focus: Pane::Text,
            dialog: setup.document.is_none().then(Dialog::start),
            message: None,
            theme: Theme::DARK,
            exit: None,
        };
        app.open(setup.document.unwrap_or_default(), |text| text.show_line(setup.line));
        Ok(app)
    }

    pub fn exit(&self) -> Option<Exit> {
        self.exit
    }

    pub fn awaits_analysis(&self) -> bool {
        self.answered < self.requested
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            // Keys that were typed ahead must not change a text that has been saved and left.
            _ if self.exit.is_some() => {}
            Event::Terminal(TerminalEvent::Key(key)) if key.kind != KeyEventKind::Release => {
                self.key(key)
            }
            Event::Terminal(TerminalEvent::Paste(text)) => match &mut self.dialog {
                Some(dialog) => dialog.paste(&text),
                None => self.edit(|pane| pane.paste(&text)),
            },
            Event::Terminal(_) => {}
            Event::Analysed(analysis) => self.accept(*analysis),
            Event::Playback(notice) => self.notice(notice),
            Event::Interrupted => self.exit = Some(Exit::Interrupted),
        }
    }

    fn key(&mut self, key: KeyEvent) {
        self.message = None;
        let action = actions::action_for(key, self.focus);
        match (&mut self.dialog, action) {
            (Some(dialog), Some(action @ (Action::Quit | Action::ChooseOutput)))
                if !dialog.must_be_answered() =>
            {
                self.perform(action);
            }
            (Some(dialog), _) => {
                if let Some(decision) = dialog.key(key) {
                    self.dialog = None;
                    self.decide(decision);
                }
            }
            (None, Some(action)) => self.perform(action),
            (None, None) if self.focus == Pane::Text => self.edit(|pane| pane.key(key)),
            (None, None) => {}
        }
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::PlayOrPause => self.transport(Command::PlayOrPause),
            Action::PlayFromCursor => self.play_from_cursor(),
            Action::Stop => self.transport(Command::Stop),
            Action::NextBar => self.seek_bars(1),
            Action::PreviousBar => self.seek_bars(-1),
            Action::ChooseOutput => self.offer_outputs(),
            Action::SwitchPane => {
                self.focus = if self.focus == Pane::Text { Pane::Roll } else { Pane::Text }
            }
            Action::Save => self.save(false),
            Action::Quit if self.is_modified => self.dialog = Some(Dialog::unsaved(&self.name())),
            Action::Quit => self.exit = Some(Exit::Quit),
            Action::Help => self.dialog = Some(Dialog::help()),
            Action::NextPiece => self.go_to_piece(1),
            Action::PreviousPiece => self.go_to_piece(-1),
            Action::Text(action) => self.edit(|pane| pane.perform(action)),
            Action::Roll(action) => {
                let playhead = self.playhead_beat();
                if let Some(music) = &self.music {
                    self.roll.perform(action, music, playhead);
                }
            }
        }
    }

    fn decide(&mut self, decision: Decision) {
        match decision {
            Decision::Begin(starter) => {
                self.notation = starter.notation;
                self.open(Document::unnamed(starter.text), |text| {
                    if starter.is_template {
                        text.go_to_end();
                    }
                });
            }
            Decision::Connect(choice) => self.connect(choice),
            Decision::Save { then_quit } => self.save(then_quit),
            Decision::SaveAs { path, may_replace, then_quit } => {
                self.save_as(path, may_replace, then_quit)
            }
            Decision::Discard => self.exit = Some(Exit::Quit),
            Decision::Cancel => {}
        }
    }

    fn open(&mut self, document: Document, place_cursor: impl FnOnce(&mut TextPane)) {
        self.text = TextPane::new(document.text());
        place_cursor(&mut self.text);
        (self.document, self.markup, self.music) = (document, Markup::default(), None);
        self.first_of_document = self.requested + 1;
        self.reparse();
    }

    /// `change` says whether it altered the text, or at most moved the cursor.
    fn edit(&mut self, change: impl FnOnce(&mut TextPane) -> bool) {
        if change(&mut self.text) {
            self.reparse();
        } else {
            self.follow_cursor();
        }
    }

    fn reparse(&mut self) {
        let text = self.text.text();
        self.is_modified = text != self.document.text();
        self.requested += 1;
        self.analyser.request(Request {
            serial: self.requested,
            notation: self.notation,
            text,
            cursor: self.text.cursor(),
        });
    }

    /// Offsets mean nothing until the parse has caught up, and then this is called again.
    fn follow_cursor(&mut self) {
        if self.awaits_analysis() {
            return;
        }
        if analysis::piece_at(&self.markup.pieces, self.text.cursor()) == self.markup.piece {
            self.roll.reveal(Reveal::Cursor);
        } else {
            self.reparse();
        }
    }

    fn accept(&mut self, Analysis { serial, markup, music }: Analysis) {
        self.answered = serial;
        if serial < self.first_of_document {
            return;
        }
        let is_other_piece = self.music.is_none() || markup.piece != self.markup.piece;
        if is_other_piece {
            self.roll = Roll::default();
            self.sound.player.send(Command::Stop);
        }
        self.markup = markup;
        // A half-typed header can cost a tune all its notes. The roll keeps them meanwhile.
        let is_wiped_out = music.score.notes.is_empty() && music.score.has_errors();
        if is_other_piece || !is_wiped_out {
            self.sound.player.send(Command::Load(Arc::clone(&music.performance)));
            self.music = Some(music);
        }
        self.follow_cursor();
    }

    fn go_to_piece(&mut self, steps: isize) {
        let Markup { pieces, lines, .. } = &self.markup;
        let present = analysis::piece_at(pieces, self.text.cursor());
        if let Some(piece) = present.checked_add_signed(steps).and_then(|index| pieces.get(index)) {
            self.text.show_line(lines.position(piece.span.start).line - 1);
            self.follow_cursor();
        }
    }

    fn say(&mut self, text: String) {
        self.message = Some(Message { text, is_problem: false });
    }

    /// Problems that arrive together are all shown.
    fn warn(&mut self, text: &str) {
        let earlier = self.message.take().filter(|message| message.is_problem);
        let text =
            earlier.map_or_else(|| text.to_owned(), |earlier| format!("{}; {text}", earlier.text));
        self.message = Some(Message { text, is_problem: true });
    }
}
