//! The whole application, with keys going in and a screen in memory.

use std::fs;
use std::path::PathBuf;

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyModifiers};
use insta::assert_snapshot;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::style::Modifier;

use super::*;
use crate::config::SoundSetup;
use crate::document::Document;
use crate::notation::Notation;
use crate::playback::Choice;

const SCALE: &str = "X:1\nT:Scale\nM:4/4\nL:1/4\nK:C\nCDEF|GGAB|";
const WALTZ: &str = include_str!("../../examples/lantern-waltz.abc");
const BOOK: &str = include_str!("../../examples/tunebook.abc");

struct Editor {
    app: App,
    inbox: Receiver<Event>,
    terminal: Terminal<TestBackend>,
    folder: tempfile::TempDir,
}

impl Editor {
    fn open(text: &str) -> Self {
        Self::start(Some(("tune.abc", text)), Choice::Silent).sized(80, 24)
    }

    fn start(file: Option<(&str, &str)>, choice: Choice) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let document = file.map(|(name, text)| {
            fs::write(folder.path().join(name), text).unwrap();
            Document::open(&folder.path().join(name)).unwrap()
        });
        let detected = file.and_then(|(name, text)| Notation::detect(Some(name.as_ref()), text));
        let log = Some(fs::File::create(folder.path().join("midi.log")).unwrap());
        let sound = SoundSetup { choice: Some(choice), log, ..SoundSetup::default() };
        let setup = Setup {
            document,
            notation: detected.unwrap_or_else(Notation::fallback),
            line: 0,
            sound,
        };
        let (events, inbox) = mpsc::channel();
        let app = App::new(setup, &events).unwrap();
        let mut editor =
            Self { app, inbox, terminal: Terminal::new(TestBackend::new(80, 24)).unwrap(), folder };
        editor.settle();
        editor.wait_for("Silent");
        editor
    }

    fn sized(mut self, width: u16, height: u16) -> Self {
        self.terminal.backend_mut().resize(width, height);
        self.settle();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn take_event(&mut self) {
        let event = self.inbox.recv_timeout(Duration::from_secs(30));
        let event = event.unwrap_or_else(|_| panic!("nothing more happens on\n{}", self.screen()));
        self.app.handle(event);
    }

    fn settle(&mut self) {
        while self.app.awaits_analysis() {
            self.take_event();
        }
        self.terminal.draw(|frame| self.app.draw(frame, Instant::now())).unwrap();
    }

    fn wait_for(&mut self, text: &str) -> &mut Self {
        while !self.screen().contains(text) {
            self.take_event();
            self.settle();
        }
        self
    }

    fn send(&mut self, event: TerminalEvent) -> &mut Self {
        self.app.handle(Event::Terminal(event));
        self.settle();
        self
    }

    /// Keys between spaces, such as `ctrl-End shift-Left F5 x`.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.split(' ') {
            let (mut name, mut modifiers) = (key, KeyModifiers::NONE);
            for (prefix, modifier) in [
                ("ctrl-", KeyModifiers::CONTROL),
                ("alt-", KeyModifiers::ALT),
                ("shift-", KeyModifiers::SHIFT),
            ] {
                if let Some(rest) = name.strip_prefix(prefix) {
                    (name, modifiers) = (rest, modifiers | modifier);
                }
            }
            use KeyCode::*;
            let named = [
                Left, Right, Up, Down, Home, End, PageUp, PageDown, Enter, Esc, Backspace, Delete,
                Tab,
            ];
            let code = (named.into_iter().find(|code| format!("{code:?}") == name))
                .or_else(|| Some(F(name.strip_prefix('F')?.parse().ok()?)))
                .unwrap_or_else(|| Char(if name == "Space" { ' ' } else { name.parse().unwrap() }));
            self.send(TerminalEvent::Key(KeyEvent::new(code, modifiers)));
        }
        self
    }

    fn write(&mut self, text: &str) -> &mut Self {
        for character in text.chars() {
            self.send(TerminalEvent::Key(
                if character == '\n' { KeyCode::Enter } else { KeyCode::Char(character) }.into(),
            ));
        }
        self
    }

    fn columns(&self, columns: std::ops::Range<u16>) -> Vec<String> {
        let buffer = self.terminal.backend().buffer();
        let row = |y| {
            columns
                .clone()
                .map(|x| buffer[(x, y)].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
        };
        (0..buffer.area.height).map(row).collect()
    }

    fn screen(&self) -> String {
        self.columns(0..self.terminal.backend().buffer().area.width).join("\n")
    }

    /// The roll's pane at 80x24.
    fn roll(&self) -> String {
        self.columns(36..80)[..22].join("\n")
    }

    fn saved(&mut self) -> String {
        self.press("ctrl-s");
        fs::read_to_string(self.path("tune.abc")).unwrap()
    }

    /// The bytes of each message sent so far.
    fn midi(&self) -> Vec<String> {
        let log = fs::read_to_string(self.path("midi.log")).unwrap();
        log.lines().map(|line| line.split_once(' ').unwrap().1.to_owned()).collect()
    }
}

#[test]
fn three_octaves_fit_at_80_by_24() {
    assert_snapshot!(Editor::open(WALTZ).screen());
}

#[test]
fn a_large_window_gives_each_key_a_row() {
    assert_snapshot!(Editor::open(WALTZ).sized(160, 45).screen());
}

#[test]
fn a_narrow_window_stacks_the_panes() {
    assert_snapshot!(Editor::open(SCALE).sized(56, 30).screen());
}

#[test]
fn help_fits_at_80_by_24() {
    assert_snapshot!(Editor::open(SCALE).press("F1").screen());
}

#[test]
fn an_error_is_underlined_and_explained_on_its_line_only() {
    let mut editor = Editor::open(SCALE);
    editor.press("ctrl-End").write("[ce");
    assert_snapshot!(editor.screen());
    let cells = &editor.terminal.backend().buffer().content;
    let underlined = cells.iter().filter(|cell| cell.modifier.contains(Modifier::UNDERLINED));
    assert_eq!(underlined.map(|cell| cell.symbol()).collect::<String>(), "[ce");
    assert!(!editor.press("Up").screen().contains("expected"));
}

#[test]
fn every_size_draws() {
    let mut editor = Editor::open("X:1\nT:歌\u{1b}[2J\nK:C\n[C\t歌|");
    for keys in ["ctrl-End", "F1", "Esc F3", "Esc x ctrl-q", "Esc F4 + ] F5"] {
        editor.press(keys);
        for (width, height) in
            [(1, 1), (2, 9), (9, 2), (7, 7), (13, 11), (30, 6), (75, 4), (300, 90)]
        {
            editor = editor.sized(width, height);
            assert!(!editor.screen().contains('\u{1b}'));
        }
    }
}

#[test]
fn typing_adds_to_the_roll_and_moves_nothing_else() {
    let mut editor = Editor::open("X:1\nM:4/4\nL:1/4\nK:C\nCDEF|G");
    let before = editor.press("ctrl-End").roll();
    let after = editor.write("E").roll();
    let changed: Vec<_> =
        after.lines().zip(before.lines()).filter(|(after, before)| after != before).collect();
    assert!(matches!(changed[..], [(row, _)] if row.contains("E4")), "{after}");
    assert_eq!(editor.press("Backspace").roll(), before);
}

#[test]
fn a_broken_header_does_not_blank_the_roll() {
    let mut editor = Editor::open(SCALE);
    let before = editor.roll();
    editor.press("Down End Enter");
    assert!(editor.screen().contains("1 error"));
    assert_eq!(editor.roll(), before);
}

#[test]
fn a_note_typed_out_of_view_is_brought_into_it() {
    let mut editor = Editor::open(SCALE);
    editor.press("ctrl-End").write("Z20|c''");
    let roll = editor.roll();
    assert!(roll.contains("C7") && roll.contains("23"), "{roll}");
}

#[test]
fn the_roll_shows_the_tune_under_the_cursor() {
    let mut editor = Editor::open(BOOK);
    assert!(editor.roll().contains("The Salt Road"));
    assert!(editor.press("ctrl-End").roll().contains("Harbour Lights"));
    assert!(editor.press("ctrl-PageUp").roll().contains("Heron at the Weir"));
    assert!(editor.screen().contains("♩.=108  6/8  G"));
}

#[test]
fn the_roll_scrolls_zooms_and_fits_again() {
    let mut editor = Editor::open(WALTZ);
    let fitted = editor.press("F4").roll();
    for key in ["l", "k", "j", "+", "-", "]", "[", "End"] {
        assert_ne!(editor.press(key).roll(), fitted, "{key}");
        assert_eq!(editor.press("f").roll(), fitted, "{key}");
    }
}

#[test]
fn the_roll_follows_the_playhead() {
    let mut editor = Editor::open(WALTZ);
    editor.press("F4");
    for bar in 2..=9 {
        editor.press(".").wait_for(&format!(" {bar}.1 "));
    }
    editor.press("Space").wait_for("Playing");
    assert!(editor.roll().lines().nth(1).unwrap().contains("10"), "{}", editor.roll());
}

#[test]
fn playing_starts_at_the_cursor_and_stop_ends_the_note() {
    let mut editor = Editor::open("X:1\nK:C\nC8|E800|");
    editor.press("ctrl-End Left Left F6").wait_for("Playing").press("Esc").wait_for("Stopped");
    let log = editor.path("midi.log");
    while fs::read_to_string(&log).unwrap().lines().count() < 4 {
        editor.take_event();
    }
    assert_eq!(editor.midi(), ["c0 00", "90 40 69", "80 40 00", "b0 40 00"]);
}

#[test]
fn selection_clipboard_paste_and_undo() {
    let mut editor = Editor::open("CDE|");
    editor.press("shift-Right shift-Right ctrl-x End ctrl-v");
    assert_eq!(editor.saved(), "E|CD");
    editor.send(TerminalEvent::Paste("\rG\tA\r\nB".into()));
    assert_eq!(editor.saved(), "E|CD\nG\tA\nB");
    assert_eq!(editor.press("ctrl-z ctrl-z ctrl-z").saved(), "CDE|");
    assert_eq!(editor.press("ctrl-y").saved(), "E|");
}

#[test]
fn up_and_down_walk_the_rows_of_a_wrapped_line() {
    let mut editor = Editor::open(&"CDEF GABc|".repeat(6));
    assert!(editor.press("Right Down").screen().contains(" 1:22 "));
    assert!(editor.press("Up").screen().contains(" 1:2 "));
}

#[test]
fn quitting_asks_only_if_the_text_differs_from_the_file() {
    let mut editor = Editor::open(SCALE);
    assert_snapshot!(editor.write("x").press("ctrl-q").screen());
    assert_eq!(editor.press("Esc").app.exit(), None);
    assert_eq!(editor.press("Backspace ctrl-q").app.exit(), Some(Exit::Quit));

    for (answer, stored) in [("y", "DC"), ("n", "C")] {
        let mut editor = Editor::open("C");
        assert_eq!(editor.write("D").press("F10").press(answer).app.exit(), Some(Exit::Quit));
        assert_eq!(fs::read_to_string(editor.path("tune.abc")).unwrap(), stored);
    }
}

#[test]
fn a_failed_save_keeps_the_text_and_offers_another_name() {
    let mut editor = Editor::open("C");
    fs::remove_file(editor.path("tune.abc")).unwrap();
    fs::create_dir(editor.path("tune.abc")).unwrap();
    editor.write("D").press("ctrl-q y");
    assert!(editor.screen().contains("cannot save"));
    assert_eq!(editor.app.exit(), None);
    let other = editor.path("other.abc");
    editor.write(other.to_str().unwrap()).press("Enter");
    assert_eq!(fs::read_to_string(other).unwrap(), "DC");
    assert_eq!(editor.app.exit(), Some(Exit::Quit));
}

#[test]
fn without_a_file_it_offers_examples_and_never_saves_over_another_unasked() {
    let mut editor = Editor::start(None, Choice::Silent);
    assert!(editor.press("Enter").roll().contains("Lantern Waltz"));
    let taken = editor.path("taken.abc");
    fs::write(&taken, "mine").unwrap();
    editor.press("F2").write(taken.to_str().unwrap()).press("Enter n");
    assert_eq!(fs::read_to_string(&taken).unwrap(), "mine");
    editor.press("F2").write(taken.to_str().unwrap()).press("Enter y");
    assert_eq!(fs::read_to_string(&taken).unwrap(), WALTZ);
}

#[test]
fn a_missing_port_gives_a_message_and_the_playhead_still_moves() {
    let mut editor = Editor::start(Some(("tune.abc", WALTZ)), Choice::Port("no such port".into()));
    assert!(editor.screen().contains("F3 looks"), "{}", editor.screen());
    assert!(editor.press("F5").wait_for("Playing").screen().contains("Silent: no MIDI port"));
}
