//! `noteroll play`.

use std::sync::Arc;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::args::PlayOptions;
use super::input::Input;
use super::listener::{Event, Listener};
use super::{Outcome, report, tell};
use crate::config::SoundSystem;
use crate::document::{Watcher, printable};
use crate::performance::Performance;
use crate::playback::{Choice, Connection, Notice, TransportCommand, native_stderr};
use crate::score::{Beats, Score, Seconds, Severity};

/// For the synthesizer's last notes to ring out.
const RING_OUT: Duration = Duration::from_millis(700);

pub fn run(options: PlayOptions) -> Outcome {
    let PlayOptions { file, watch, reading, sound } = options;
    let mut settings = super::settings(&reading)?;
    let input = Input::open(&file, &reading, &settings)?;
    let score = input.score(&reading)?;
    let verdict = report::to_standard_error(&input, &score.diagnostics, Severity::Warning);

    let (events, inbox) = mpsc::channel();
    let saves = events.clone();
    let watched = || input.path().context("--watch needs a file, not standard input");
    let _watcher = watch
        .then(|| anyhow::Ok(Watcher::start(watched()?, move || drop(saves.send(Event::Saved)))?))
        .transpose()?;
    let setup = sound.setup(input.path(), &mut settings)?;
    let listener = Listener::new(inbox)?;
    native_stderr::mute();
    let sound = setup.start(move |notice| drop(events.send(Event::Playback(notice))))?;
    let connection = listener.connection()?;
    sound.connected(&connection);

    let mut was_saved = play(&score, &input.name(), &sound, &connection, &listener)?;
    if !watch {
        listener.wait(if connection.choice == Choice::Synthesizer {
            RING_OUT
        } else {
            Duration::ZERO
        })?;
        return Ok(verdict);
    }
    loop {
        if !was_saved {
            tell(&format!("waiting for {} to be saved; Ctrl-C ends", input.name()));
            while !matches!(listener.next()?, Some(Event::Saved)) {}
        }
        was_saved = match Input::open(&file, &reading, &settings)
            .and_then(|input| Ok((input.score(&reading)?, input)))
        {
            Ok((score, input)) => {
                report::to_standard_error(&input, &score.diagnostics, Severity::Warning);
                play(&score, &input.name(), &sound, &connection, &listener)?
            }
            Err(error) => {
                tell(&format!("{error:#}"));
                false
            }
        };
    }
}

/// Plays to the end, or until the file is saved, and says whether it was.
fn play(
    score: &Score,
    name: &str,
    sound: &SoundSystem,
    connection: &Connection,
    listener: &Listener,
) -> anyhow::Result<bool> {
    let performance = Arc::new(Performance::of(score));
    let duration = performance.duration();
    let cells = if super::look(false).ascii { "=>-" } else { "━●─" };
    let style = ProgressStyle::with_template("{prefix}  {wide_bar}  {msg}")?.progress_chars(cells);
    let milliseconds = |time: Seconds| (time.0 * 1000.0) as u64;
    let (title, output) =
        (printable(score.title.as_deref().unwrap_or(name)), printable(&connection.label()));
    let bar = ProgressBar::with_draw_target(
        Some(milliseconds(duration)),
        ProgressDrawTarget::stdout_with_hz(10),
    )
    .with_style(style)
    .with_prefix(format!("{title:.28}"))
    .with_finish(ProgressFinish::AndClear);

    [
        TransportCommand::Stop,
        TransportCommand::Load(performance),
        TransportCommand::PlayFrom(Beats::ZERO),
    ]
    .into_iter()
    .for_each(|command| sound.player.send(command));
    loop {
        match listener.next()? {
            Some(Event::Saved) => return Ok(true),
            Some(Event::Playback(Notice::Finished)) => return Ok(false),
            _ => {}
        }
        let time = sound.player.playhead().heard(Instant::now());
        bar.set_position(milliseconds(time));
        bar.set_message(format!("{time} / {duration}  {output:.24}"));
    }
}
