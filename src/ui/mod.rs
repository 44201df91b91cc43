//! The terminal application: one event loop, a table of actions, a widget for each pane.

mod actions;
mod analysis;
mod app;
mod dialog;
mod examples;
mod frame;
mod roll;
mod status;
mod terminal;
#[cfg(test)]
mod tests;
mod text_pane;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use self::analysis::Analysis;
pub(crate) use self::app::Setup;
use self::app::{App, Exit};
use self::terminal::Screen;
use crate::playback::Notice;

/// Between frames while the playhead moves.
const FRAME: Duration = Duration::from_millis(33);
/// How long a frame waits for the parse of the key that caused it, to show both at once.
const PARSE_PATIENCE: Duration = Duration::from_millis(8);

/// Everything that the loop waits for.
enum Event {
    Terminal(crossterm::event::Event),
    Analysed(Box<Analysis>),
    Playback(Notice),
    /// A signal came, or the terminal has gone.
    Interrupted,
}

/// Runs the editor until the user quits.
pub(crate) fn run(setup: Setup) -> anyhow::Result<()> {
    let (events, inbox) = mpsc::channel();
    let mut app = App::new(setup, &events)?;
    let mut screen = Screen::open(&events)?;
    loop {
        await_parse(&mut app, &inbox);
        match app.exit() {
            Some(Exit::Quit) => return Ok(()),
            Some(Exit::Interrupted) => anyhow::bail!("interrupted"),
            None => screen.draw(|frame| app.draw(frame, Instant::now()))?,
        }
        let first = if app.is_playing() {
            inbox.recv_timeout(FRAME)
        } else {
            inbox.recv().map_err(RecvTimeoutError::from)
        };
        first.into_iter().chain(inbox.try_iter()).for_each(|event| app.handle(event));
    }
}

fn await_parse(app: &mut App, inbox: &Receiver<Event>) {
    let deadline = Instant::now() + PARSE_PATIENCE;
    while app.awaits_analysis()
        && let Some(left) = deadline.checked_duration_since(Instant::now())
        && let Ok(event) = inbox.recv_timeout(left)
    {
        app.handle(event);
    }
}
