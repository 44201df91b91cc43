//! What each list offers.

use std::fs;
use std::path::Path;

use super::App;
use crate::config::{Memory, Theme};
use crate::export::Format;
use crate::notation::{Notation, Setting};
use crate::playback::Choice;
use crate::theory::Channel;
use crate::ui::actions::{Action, FileAction, SoundAction};
use crate::ui::dialog::{Decision, Dialog, Entry, Next, Picker, Topic};
use crate::ui::examples;

fn mark(is_in_use: bool) -> &'static str {
    if is_in_use { "in use" } else { "" }
}

impl App {
    fn offer(
        &mut self,
        topic: Topic,
        note: impl Into<String>,
        entries: impl IntoIterator<Item = Entry>,
        selected: usize,
    ) {
        self.dialog = Some(Picker::dialog(topic, note, entries.into_iter().collect(), selected));
    }

    /// At the start the examples come first, to have something to play at once.
    pub(super) fn offer_starters(&mut self) {
        let entry = |label: String, starter: examples::Starter| {
            Entry::new(label, starter.notation.label(), Decision::Leave(Next::Begin(starter)))
        };
        let examples: Vec<_> =
            examples::examples().map(|(label, starter)| entry(label.to_owned(), starter)).collect();
        let templates: Vec<_> = examples::templates()
            .map(|starter| entry(format!("New piece in {}", starter.notation.label()), starter))
            .collect();
        let open = Entry::new(
            "Open a file",
            self.key_name(Action::File(FileAction::Open)),
            Decision::Perform(Action::File(FileAction::Open)),
        );
        let [first, second] =
            if self.music.is_none() { [examples, templates] } else { [templates, examples] };
        let entries = first.into_iter().chain(second).chain([open]);
        self.offer(Topic::Start, "", entries, 0);
    }

    pub(super) fn offer_commands(&mut self) {
        let bindings = self.keymap.bindings().iter();
        let entries = bindings.map(|binding| {
            Entry::new(binding.description, binding.key_names(), Decision::Perform(binding.action))
        });
        self.offer(Topic::Commands, "", Vec::from_iter(entries), 0);
    }

    pub(super) fn offer_files(&mut self, folder: &Path) {
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let kind = |path: &Path| match Notation::of_extension(path) {
            _ if path.is_dir() => Some("folder"),
            Some(notation) => Some(notation.label()),
            None if Format::of(path) == Some(Format::Midi) => Some("MIDI"),
            None => path.extension()?.eq_ignore_ascii_case("txt").then_some("text"),
        };
        let files = match fs::read_dir(&folder) {
            Ok(files) => files.flatten(),
            Err(error) => return self.warn(&format!("cannot read {}: {error}", folder.display())),
        };
        let listed = files.filter_map(|file| {
            Some((
                kind(&file.path())?,
                file.file_name().to_string_lossy().into_owned(),
                file.path(),
            ))
        });
        let mut listed: Vec<_> = listed.filter(|(_, name, _)| !name.starts_with('.')).collect();
        listed.sort_by_cached_key(|(kind, name, _)| (*kind == "folder", name.to_lowercase()));
        listed.extend(folder.parent().map(|parent| ("folder", "..".to_owned(), parent.to_owned())));
        let entries = listed
            .into_iter()
            .map(|(kind, name, path)| Entry::new(name, kind, Decision::Leave(Next::Open(path))));
        self.offer(Topic::Files(folder.clone()), folder.to_string_lossy(), entries, 0);
    }

    pub(super) fn offer_pieces(&mut self) {
        let only_title = self
            .music
            .as_ref()
            .and_then(|music| music.score.title.as_ref())
            .filter(|_| self.markup.pieces.len() == 1);
        let entries = self.markup.pieces.iter().enumerate().map(|(index, piece)| {
            let title = piece.title.as_ref().or(only_title).map_or("Untitled", String::as_str);
            Entry::new(
                title,
                piece.number.map(|number| number.to_string()).unwrap_or_default(),
                Decision::GoToPiece(index),
            )
        });
        self.offer(Topic::Pieces, "", Vec::from_iter(entries), self.markup.piece);
    }

    /// `ports` is `None` while they are being looked for.
    pub(super) fn offer_outputs(&mut self, ports: Option<Result<Vec<String>, String>>) {
        let again = format!(
            "{} looks for MIDI ports again.",
            self.key_name(Action::Sound(SoundAction::ChooseOutput))
        );
        let (note, ports) = match ports {
            None => ("Looking for MIDI ports…".to_owned(), Vec::new()),
            Some(Ok(ports)) if ports.is_empty() => (format!("There are no ports. {again}"), ports),
            Some(Ok(ports)) => (again, ports),
            Some(Err(reason)) => (format!("{reason}. {again}"), Vec::new()),
        };
        let choices: Vec<(String, Choice)> =
            [("Built-in synthesizer".to_owned(), Choice::Synthesizer)]
                .into_iter()
                .chain(ports.into_iter().map(|name| (name.clone(), Choice::Port(name))))
                .chain([
                    ("Virtual port, for other programs".to_owned(), Choice::VirtualPort),
                    ("Silent".to_owned(), Choice::Silent),
                ])
                .collect();
        let current = self.playing.connection.as_ref().map(|connection| &connection.choice);
        let in_use = choices.iter().position(|(_, choice)| Some(choice) == current);
        let entries = choices.into_iter().enumerate();
        let entries = entries.map(|(index, (label, choice))| {
            Entry::new(label, mark(Some(index) == in_use), Decision::Connect(choice))
        });
        self.offer(Topic::Outputs, note, entries, in_use.unwrap_or(0));
    }

    pub(super) fn offer_tracks(&mut self, selected: usize) {
        let Some(score) = self.music.as_ref().map(|music| &music.score) else { return };
        let arrangement = &self.playing.arrangement;
        let entries = score.tracks.iter().enumerate().map(|(index, track)| {
            let is_drums = score.channel_of(index) == Some(Channel::PERCUSSION);
            let instrument = if is_drums { "Drums" } else { score.program_of(index).name() };
            let states = [(&arrangement.muted, "muted"), (&arrangement.soloed, "solo")];
            let states: Vec<&str> = states
                .iter()
                .filter(|(tracks, _)| tracks.contains(&index))
                .map(|&(_, state)| state)
                .collect();
            Entry::new(
                format!("{:18} {instrument}", track.name),
                states.join(" "),
                Decision::Mute(index),
            )
        });
        self.offer(Topic::Tracks, "", Vec::from_iter(entries), selected);
    }

    pub(super) fn offer_notations(&mut self, changed: Option<&Setting>) {
        let notations = Notation::all().map(|notation| {
            Entry::new(
                notation.label(),
                mark(notation == self.notation),
                Decision::UseNotation(notation),
            )
        });
        let settings = self.notation.settings().iter();
        let values = settings.clone().map(|setting| {
            Entry::new(
                setting.description,
                self.settings.preferences.get(setting),
                Decision::ChangeSetting(setting),
            )
        });
        let of_setting = changed
            .and_then(|changed| settings.clone().position(|setting| setting.name == changed.name));
        let selected = of_setting
            .map(|index| Notation::all().count() + index)
            .or_else(|| Notation::all().position(|notation| notation == self.notation));
        self.offer(
            Topic::Notations,
            "Read the text as:",
            Vec::from_iter(notations.chain(values)),
            selected.unwrap_or(0),
        );
    }

    pub(super) fn offer_themes(&mut self) {
        let names = Theme::names(self.folders.settings.as_deref());
        let in_use = names.iter().position(|name| *name == self.theme.name);
        let entries = names.into_iter().enumerate();
        let entries = entries.map(|(index, name)| {
            Entry::new(name.clone(), mark(Some(index) == in_use), Decision::UseTheme(name))
        });
        self.offer(Topic::Themes, "", entries, in_use.unwrap_or(0));
    }

    fn load_theme(&mut self, name: &str) -> Option<Theme> {
        let (theme, problems) = Theme::load(name, self.folders.settings.as_deref())
            .inspect_err(|problem| self.warn(problem))
            .ok()?;
        problems.iter().for_each(|problem| self.warn(problem));
        Some(theme)
    }

    pub(super) fn preview_theme(&mut self) {
        let highlighted = match &self.dialog {
            Some(Dialog::Picker(picker)) => picker.highlighted().cloned(),
            _ => None,
        };
        match highlighted {
            Some(Decision::UseTheme(name))
                if self.previewed.as_ref().is_some_and(|theme| theme.name == name) => {}
            Some(Decision::UseTheme(name)) => self.previewed = self.load_theme(&name),
            _ => self.previewed = None,
        }
    }

    pub(super) fn use_theme(&mut self, name: &str) {
        let Some(theme) = self.load_theme(name) else { return };
        self.theme = theme;
        let configured = self.settings.theme.as_ref().map(|(name, _)| name.as_str());
        if let Err(error) =
            Memory::new(self.folders.settings.as_deref()).set_theme(name, configured)
        {
            self.warn(&format!("{error:#}"));
        }
    }
}
