//! The editor's state, and where each event goes.

mod drafts;
mod exporting;
mod files;
mod menus;
mod mouse;
mod notes;
mod panes;
mod parsing;
mod screen;
mod sound;

use std::sync::mpsc::Sender;

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyEventKind};

use self::drafts::Drafts;
use self::exporting::Exporting;
use self::panes::Panes;
use self::parsing::Parsing;
use self::sound::Playing;
use super::actions::{Action, FileAction, Keymap, Pane, SoundAction, TextAction};
use super::analysis::{Markup, Music};
use super::dialog::{Ask, Decision, Dialog, Help, Topic};
use super::roll::{Block, Roll};
use super::search::Search;
use super::status::Message;
use super::text_pane::TextPane;
use super::{Event, Look};
use crate::config::{Folders, Settings, SoundSetup, Theme};
use crate::document::{Document, Watcher};
use crate::notation::Notation;
use crate::score::Span;

/// What the command line has settled.
pub(crate) struct Setup {
    /// `None` offers the examples.
    pub document: Option<Document>,
    /// `None` finds it from the document.
    pub notation: Option<Notation>,
    /// Where the cursor starts, counted from 0.
    pub line: usize,
    pub sound: SoundSetup,
    pub settings: Settings,
    pub folders: Folders,
    pub theme: Theme,
    pub look: Look,
}

pub(super) struct App {
    events: Sender<Event>,
    settings: Settings,
    folders: Folders,
    keymap: Keymap,
    theme: Theme,
    /// The theme under the highlight in the list of themes.
    previewed: Option<Theme>,
    look: Look,

    document: Document,
    is_modified: bool,
    notation: Notation,
    watcher: Option<Watcher>,
    drafts: Drafts,
    exporting: Option<Exporting>,

    parsing: Parsing,
    markup: Markup,
    /// `None` until the document has been parsed once.
    music: Option<Music>,
    playing: Playing,

    text: TextPane,
    roll: Roll,
    /// The note last chosen in the roll, which tells one playing of a repeat from another.
    picked: Option<Block>,
    panes: Panes,
    search: Option<Search>,
    last_search: String,
    dialog: Option<Dialog>,
    message: Option<Message>,
    clipboard: String,
    /// Whether the terminal has yet to be given the clipboard.
    has_copied: bool,
    exit: Option<Exit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Quit,
    Interrupted,
}

/// Other keys belong to the field that is being typed in.
fn reaches_past_a_search(action: Action) -> bool {
    matches!(
        action,
        Action::Sound(_)
            | Action::File(FileAction::Save | FileAction::Quit)
            | Action::Find
            | Action::Replace
            | Action::Help
    ) || matches!(action, Action::Text(TextAction::Undo | TextAction::Redo | TextAction::Paste))
}

impl App {
    pub fn new(setup: Setup, events: &Sender<Event>) -> anyhow::Result<Self> {
        let (keymap, key_problems) = Keymap::new(&setup.settings.keys);
        let problems = [setup.settings.problems.as_slice(), &key_problems].concat();
        let mut app = Self {
            events: events.clone(),
            drafts: Drafts::start(setup.folders.recovery.clone(), events.clone())?,
            settings: setup.settings,
            folders: setup.folders,
            keymap,
            theme: setup.theme,
            previewed: None,
            look: setup.look,
            document: Document::default(),
            is_modified: false,
            notation: Notation::fallback(),
            watcher: None,
            exporting: None,
            parsing: Parsing::start(events.clone())?,
            markup: Markup::default(),
            music: None,
            playing: Playing::start(setup.sound, events.clone())?,
            text: TextPane::new(""),
            roll: Roll::default(),
            picked: None,
            panes: Panes::default(),
            search: None,
            last_search: String::new(),
            dialog: None,
            message: None,
            clipboard: String::new(),
            has_copied: false,
            exit: None,
        };
        if setup.document.is_none() {
            app.offer_starters();
        }
        app.adopt(setup.document.unwrap_or_default(), setup.notation, |text| {
            text.show_line(setup.line)
        });
        app.offer_draft();
        problems.iter().for_each(|problem| app.warn(problem));
        Ok(app)
    }

    pub fn exit(&self) -> Option<Exit> {
        self.exit
    }

    pub fn is_modified(&self) -> bool {
        self.is_modified
    }

    /// What has been copied since the last call.
    pub fn take_copied(&mut self) -> Option<&str> {
        std::mem::take(&mut self.has_copied).then_some(&self.clipboard)
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            // Keys that were typed ahead must not change a text that has been saved and left.
            _ if self.exit.is_some() => {}
            Event::Terminal(TerminalEvent::Key(key)) if key.kind != KeyEventKind::Release => {
                self.key(key)
            }
            Event::Terminal(TerminalEvent::Mouse(mouse)) => self.mouse(mouse),
            Event::Terminal(TerminalEvent::Paste(text)) => self.paste(&text),
            Event::Terminal(_) => {}
            Event::Analysed(analysis) => self.accept(*analysis),
            Event::Playback(notice) => self.notice(notice),
            Event::FileChanged => self.look_at_disk(),
            Event::News(message) if message.is_problem => self.warn(&message.text),
            Event::News(message) => self.say(message.text),
            Event::Interrupted => self.exit = Some(Exit::Interrupted),
        }
        self.preview_theme();
        if self.dialog.is_none() {
            self.drafts.withdraw_offer();
        }
    }

    fn key(&mut self, key: KeyEvent) {
        self.message = None;
        let is_typing = self.dialog.is_some() || self.search.is_some();
        let action =
            self.keymap.action(key.into(), if is_typing { Pane::Text } else { self.panes.focus });
        let reaches_past_a_list = matches!(
            action,
            Some(
                Action::Help
                    | Action::File(FileAction::Quit | FileAction::Open)
                    | Action::Sound(SoundAction::ChooseOutput | SoundAction::PlayOrPause)
            )
        );
        match (&mut self.dialog, &mut self.search, action) {
            (Some(dialog), _, Some(action))
                if reaches_past_a_list && !dialog.must_be_answered() =>
            {
                self.perform(action)
            }
            (Some(dialog), ..) => {
                let decision = dialog.key(key);
                self.conclude(decision);
            }
            (_, Some(_), _) if key.code == KeyCode::Esc => self.close_search(),
            (_, Some(search), _) if !action.is_some_and(reaches_past_a_search) => {
                let changed = search.key(key, &mut self.text.buffer);
                self.after_edit(changed, false);
            }
            (.., Some(action)) => self.perform(action),
            _ if self.panes.focus == Pane::Text => self.edit(|text| text.key(key)),
            _ => {}
        }
    }

    fn paste(&mut self, text: &str) {
        match (&mut self.dialog, &mut self.search) {
            (Some(dialog), _) => dialog.paste(text),
            (_, Some(search)) => search.paste(text, &mut self.text.buffer),
            _ => self.edit(|pane| pane.buffer.paste(text)),
        }
    }

    fn perform(&mut self, action: Action) {
        let needs_text = matches!(
            action,
            Action::Find | Action::Replace | Action::GoToLine | Action::NextProblem
        );
        match action {
            _ if needs_text && !self.show_text() => {}
            Action::Sound(action) => self.perform_sound(action),
            Action::File(action) => self.perform_file(action),
            Action::Text(action) => self.perform_text(action),
            Action::Find | Action::Replace => self.open_search(action == Action::Replace),
            Action::GoToLine => self.dialog = Some(Ask::Line.prompt("")),
            Action::NextProblem => self.go_to_next_problem(),
            Action::Note(edit) => self.edit_notes(edit),
            Action::Step(direction) => self.step(direction),
            Action::Roll(action) => self.move_roll(action),
            Action::ListPieces => self.offer_pieces(),
            Action::StepPiece(steps) => {
                self.go_to_piece(self.markup.piece.saturating_add_signed(steps))
            }
            Action::ChooseNotation => self.offer_notations(None),
            Action::ChooseTheme => self.offer_themes(),
            Action::SwitchPane | Action::ShowAlone(_) if self.is_read_only() => {
                self.refuse_to_edit()
            }
            Action::SwitchPane => self.panes.switch(),
            Action::ShowAlone(pane) => self.panes.toggle_alone(pane),
            Action::GrowText(percent) => self.panes.grow_text(percent),
            Action::ListCommands => self.offer_commands(),
            Action::Help => self.dialog = Some(Help::dialog(&self.keymap, self.notation)),
        }
    }

    fn perform_text(&mut self, action: TextAction) {
        let selected = self.text.buffer.selected_text();
        if matches!(action, TextAction::Copy | TextAction::Cut) {
            if selected.is_empty() {
                return self.say("Nothing is selected; Shift and the arrows select");
            }
            (self.clipboard, self.has_copied) = (selected, true);
        }
        match action {
            TextAction::Undo => self.edit(|text| text.buffer.undo()),
            TextAction::Redo => self.edit(|text| text.buffer.redo()),
            TextAction::Copy => self.say("Copied"),
            TextAction::Cut => self.edit(|text| text.buffer.paste("")),
            TextAction::Paste => self.paste(&self.clipboard.clone()),
            TextAction::SelectAll => self.text.buffer.select(Span::new(0, usize::MAX)),
        }
    }

    fn open_search(&mut self, replaces: bool) {
        self.close_search();
        let selected = self.text.buffer.selected_text();
        let wanted = if selected.is_empty() || selected.contains('\n') {
            &self.last_search
        } else {
            &selected
        };
        self.search = Some(Search::new(wanted, replaces, &self.text.buffer));
    }

    fn close_search(&mut self) {
        if let Some(search) = self.search.take() {
            search.wanted().clone_into(&mut self.last_search);
        }
    }

    fn conclude(&mut self, decision: Option<Decision>) {
        let Some(decision) = decision else { return };
        let topic = self.dialog.take().and_then(|dialog| dialog.topic().cloned());
        match decision {
            Decision::Cancel => {}
            Decision::Perform(action) => self.perform(action),
            Decision::Answer(ask, answer) => {
                if let Err(problem) = self.answer(ask.clone(), &answer) {
                    self.dialog = Some(ask.prompt_after(&problem, &answer));
                }
            }
            Decision::Leave(next) => self.leave(next),
            Decision::Proceed(next) => self.proceed(next),
            Decision::Save(path, saving, next) => self.save(path, saving, next),
            Decision::AskForName(next) => self.ask_for_name(next),
            Decision::Reload => self.reload(),
            Decision::Export(path) => self.export(path),
            Decision::DiscardDraft(index) => self.discard_draft(index),
            Decision::Connect(choice) => self.playing.connect(choice),
            Decision::GoToPiece(index) => self.go_to_piece(index),
            Decision::UseTheme(name) => self.use_theme(&name),
            Decision::UseNotation(notation) => self.use_notation(notation),
            Decision::ChangeSetting(setting) => self.change_setting(setting),
            Decision::Mute(track) | Decision::Solo(track) => {
                self.toggle_track(track, matches!(decision, Decision::Solo(_)));
                if topic == Some(Topic::Tracks) {
                    self.offer_tracks(track);
                }
            }
        }
    }

    fn answer(&mut self, ask: Ask, answer: &str) -> Result<(), String> {
        match ask {
            Ask::FileName(next) => self.save_as(answer, next),
            Ask::ExportName => return self.export_as(answer),
            Ask::Line => return self.go_to_line(answer),
            Ask::LoopBars => return self.loop_bars(answer),
            Ask::Speed => return self.set_speed(answer),
            Ask::Transposition => return self.set_transposition(answer),
        }
        Ok(())
    }

    /// The key for an action, for use in a message.
    fn key_name(&self, action: Action) -> String {
        let key = self
            .keymap
            .key(action, Pane::Text)
            .or_else(|| self.keymap.key(Action::ListCommands, Pane::Text));
        key.map(|key| key.to_string()).unwrap_or_default()
    }

    fn say(&mut self, text: impl Into<String>) {
        self.message = Some(Message { text: text.into(), is_problem: false });
    }

    /// Problems that arrive together are all shown.
    fn warn(&mut self, text: &str) {
        let earlier =
            self.message.take().filter(|message| message.is_problem && message.text != text);
        let text =
            earlier.map_or_else(|| text.to_owned(), |earlier| format!("{}; {text}", earlier.text));
        self.message = Some(Message { text, is_problem: true });
    }
}
