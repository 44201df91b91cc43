//! The real editor in a pseudo-terminal.

#![cfg(unix)]

mod common;

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};
use std::thread;

use common::{BINARY, Home, eventually};
use portable_pty::{Child, CommandBuilder, PtyPair, PtySize, native_pty_system};

struct Session {
    terminal: PtyPair,
    modes_before: String,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    emulator: Arc<Mutex<vt100::Parser>>,
}

impl Session {
    fn start(home: &Home, arguments: &str) -> Self {
        let terminal = native_pty_system()
            .openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() })
            .unwrap();
        let modes_before = format!("{:?}", terminal.master.get_termios().unwrap());
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments.split(' '));
        command.cwd(home.path(""));
        home.environment().into_iter().for_each(|(variable, value)| command.env(variable, value));
        let child = terminal.slave.spawn_command(command).unwrap();

        let emulator = Arc::new(Mutex::new(vt100::Parser::new(24, 80, 0)));
        let (mut output, shared) =
            (terminal.master.try_clone_reader().unwrap(), Arc::clone(&emulator));
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                shared.lock().unwrap().process(&bytes[..count]);
            }
        });
        let keyboard = terminal.master.take_writer().unwrap();
        Self { terminal, modes_before, child, keyboard, emulator }
    }

    fn screen(&self) -> vt100::Screen {
        self.emulator.lock().unwrap().screen().clone()
    }

    #[track_caller]
    fn type_and_see(&mut self, keys: &str, wanted: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        let appeared = eventually(|| self.screen().contents().contains(wanted));
        assert!(appeared, "no {wanted:?} on\n{}", self.screen().contents());
    }

    /// Gives the exit status.
    #[track_caller]
    fn ends_restored(&mut self) -> u32 {
        assert!(eventually(|| self.child.try_wait().unwrap().is_some()));
        assert!(eventually(|| {
            let screen = self.screen();
            !screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor()
        }));
        assert_eq!(format!("{:?}", self.terminal.master.get_termios().unwrap()), self.modes_before);
        self.child.wait().unwrap().exit_code()
    }
}

#[test]
fn a_musician_types_plays_saves_and_gets_the_terminal_back() {
    let home = Home::with(&[]);
    let mut session = Session::start(&home, "new.abc --silent --log-midi log");
    session.type_and_see("", "Stopped");
    assert!(session.screen().alternate_screen() && session.screen().bracketed_paste());

    session.type_and_see("\x1b[200~X:1\rT:First Tune\rK:D\r\x1b[201~", "new.abc *");
    session.type_and_see("F800|", "/ 3:20");
    assert!(session.screen().contents().contains("▄▄▄"));
    session.type_and_see("\x1b[15~", "Playing");
    session.type_and_see("\x13", "Saved new.abc");
    session.type_and_see("\x11", "");

    assert_eq!(session.ends_restored(), 0);
    assert_eq!(home.read("new.abc"), "X:1\nT:First Tune\nK:D\nF800|");
    assert_eq!(home.logged("log"), ["c0 00", "90 42 69", "80 42 00", "b0 40 00"]);
}

#[test]
fn a_signal_ends_the_notes_and_restores_the_terminal() {
    let home = Home::with(&[("long.abc", "C800|")]);
    let mut session = Session::start(&home, "long.abc --silent --log-midi log");
    session.type_and_see("", "/ 3:20");
    session.type_and_see("\x10", "Playing");
    let kill = format!("kill {}", session.child.process_id().unwrap());
    std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert_eq!(session.ends_restored(), 1);
    assert_eq!(home.logged("log")[2..], ["80 3c 00", "b0 40 00"]);
}
