//! The terminal application: one event loop, a table of actions, a widget for each pane.

mod actions;
mod analysis;
mod ansi;
mod app;
mod dialog;
mod examples;
mod frame;
mod look;
mod pacing;
mod painter;
mod roll;
mod search;
mod status;
mod terminal;
#[cfg(test)]
mod tests;
mod text_pane;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crossterm::event::Event as TerminalEvent;

use self::analysis::Analysis;
pub(crate) use self::app::Setup;
use self::app::{App, Exit};
pub(crate) use self::look::Look;
use self::pacing::Pacing;
pub(crate) use self::roll::Sheet;
use self::status::Message;
use self::terminal::Screen;
#[cfg(unix)]
pub(crate) use self::terminal::reset_modes;
use crate::playback::Notice;

/// How long a frame waits for the parse of the key that caused it, to show both at once.
const PARSE_PATIENCE: Duration = Duration::from_millis(6);

/// Everything that the loop waits for.
enum Event {
    Terminal(TerminalEvent),
    Analysed(Box<Analysis>),
    Playback(Notice),
    FileChanged,
    /// From work in the background.
    News(Message),
    /// A signal came, or the terminal has gone.
    Interrupted,
}

/// Runs the editor until the user quits.
pub(crate) fn run(setup: Setup) -> anyhow::Result<()> {
    let (events, inbox) = mpsc::channel();
    let mut screen = Screen::open(&events, setup.settings.mouse)?;
    // Made after the screen so that it is dropped before it: notes end and unsaved text is
    // written even if giving the terminal back should hang.
    let mut app = App::new(setup, &events)?;
    let mut pacing = Pacing::new(Instant::now());
    loop {
        await_parse(&mut app, &mut screen, &inbox);
        app.take_copied().map_or(Ok(()), |text| screen.copy(text))?;
        let bytes = match app.exit() {
            Some(Exit::Quit) => return Ok(()),
            Some(Exit::Interrupted) if app.is_modified() => {
                anyhow::bail!("interrupted; the next start offers to recover the unsaved text");
            }
            Some(Exit::Interrupted) => anyhow::bail!("interrupted"),
            None => screen.draw(|frame| app.draw(frame, Instant::now()))?,
        };
        let pause = pacing.pause_after(bytes, Instant::now());
        let first = if app.is_playing() {
            inbox.recv_timeout(pause)
        } else {
            inbox.recv().map_err(RecvTimeoutError::from)
        };
        if first.is_ok() {
            pacing.forgive();
        }
        first
            .into_iter()
            .chain(inbox.try_iter())
            .for_each(|event| dispatch(event, &mut app, &mut screen));
    }
}

fn dispatch(event: Event, app: &mut App, screen: &mut Screen) {
    if matches!(event, Event::Terminal(TerminalEvent::Resize(..))) {
        screen.forget();
    }
    app.handle(event);
}

fn await_parse(app: &mut App, screen: &mut Screen, inbox: &Receiver<Event>) {
    let deadline = Instant::now() + PARSE_PATIENCE;
    while app.awaits_analysis()
        && let Some(left) = deadline.checked_duration_since(Instant::now())
        && let Ok(event) = inbox.recv_timeout(left)
    {
        dispatch(event, app, screen);
    }
}
