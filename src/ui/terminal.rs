//! Taking the terminal over, and giving it back on every way out.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::sync::mpsc::Sender;
use std::thread;

use anyhow::{Context, ensure};
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

use super::Event;

/// Large enough that a whole frame leaves in one write, without tearing.
const FRAME_BYTES: usize = 1 << 18;

pub(super) struct Screen(Terminal<CrosstermBackend<BufWriter<Stdout>>>);

impl Screen {
    /// Keys and signals go to `events` from now on.
    pub fn open(events: &Sender<Event>) -> anyhow::Result<Self> {
        ensure!(
            io::stdout().is_terminal(),
            "the editor needs a terminal; `noteroll --help` lists the commands that do not"
        );
        forward_signals(events.clone())?;
        let out = BufWriter::with_capacity(FRAME_BYTES, io::stdout());
        let screen = Self(Terminal::new(CrosstermBackend::new(out))?);
        restore_on_panic(events.clone());
        terminal::enable_raw_mode().context("cannot take over the terminal")?;
        execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste)?;
        forward_input(events.clone())?;
        Ok(screen)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.0.draw(draw).map(drop)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

/// Does nothing the second time. Failures are ignored: the terminal may be gone.
fn restore() {
    if terminal::is_raw_mode_enabled().unwrap_or(true) {
        execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

/// A panic's message would vanish with the alternate screen, so the screen goes first. The
/// analyser is the exception: it outlives a panic, and the editor stays open to save the text.
fn restore_on_panic(events: Sender<Event>) {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if thread::current().name() != Some(super::analysis::THREAD_NAME) {
            restore();
            report(panic);
            events.send(Event::Interrupted).ok();
        }
    }));
}

fn forward_input(events: Sender<Event>) -> io::Result<()> {
    let forward = move || {
        while let Ok(event) = crossterm::event::read() {
            if events.send(Event::Terminal(event)).is_err() {
                return;
            }
        }
        events.send(Event::Interrupted).ok();
    };
    thread::Builder::new().name("input".into()).spawn(forward).map(drop)
}

#[cfg(unix)]
fn forward_signals(events: Sender<Event>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let forward = move || signals.forever().try_for_each(|_| events.send(Event::Interrupted).ok());
    thread::Builder::new().name("signals".into()).spawn(forward).map(drop)
}

#[cfg(not(unix))]
fn forward_signals(_events: Sender<Event>) -> io::Result<()> {
    Ok(())
}
