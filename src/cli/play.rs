//! `noteroll play`.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::bail;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::args::{Reading, SoundOptions};
use super::input::Input;
use super::interrupt::Watch;
use super::{Outcome, report, tell};
use crate::document::printable;
use crate::performance::Performance;
use crate::playback::{Choice, Command, Notice, native_stderr};
use crate::score::{Beats, Seconds, Severity};

/// Between looks at the playhead and for Ctrl-C.
const TICK: Duration = Duration::from_millis(25);
/// For the synthesizer's last notes to ring out.
const RING_OUT: Duration = Duration::from_millis(700);
/// For another program to connect to the virtual port.
const TIME_TO_CONNECT: Duration = Duration::from_secs(2);

pub fn run(file: &Path, reading: &Reading, options: SoundOptions) -> Outcome {
    let input = Input::open(file, reading)?;
    let score = input.compile(&input.piece(reading.tune)?);
    let verdict = report::to_standard_error(&input, &score, Severity::Warning);
    let performance = Arc::new(Performance::of(&score));
    let duration = performance.duration();

    let setup = options.setup(input.path())?;
    let (notices, inbox) = mpsc::channel();
    let listener = Listener { inbox, watch: Watch::start()? };
    native_stderr::mute();
    let mut sound = setup.start(move |notice| drop(notices.send(notice)))?;
    let connection = loop {
        if let Some(Notice::Connected(connection)) = listener.next()? {
            break connection;
        }
    };
    sound.connected(&connection);
    match (&connection.choice, &connection.detail) {
        (Choice::Silent, Some(reason)) => tell(&format!("playing silently: {reason}")),
        (Choice::VirtualPort, _) => {
            tell("the virtual port \"noteroll\" is open; playing starts in 2 seconds");
            listener.wait(TIME_TO_CONNECT)?;
        }
        _ => {}
    }

    let style =
        ProgressStyle::with_template("▶ {prefix}  {wide_bar}  {msg}")?.progress_chars("━●─");
    let milliseconds = |time: Seconds| (time.0 * 1000.0) as u64;
    let title = printable(&score.title.unwrap_or_else(|| input.name()));
    let bar =
        ProgressBar::with_draw_target(Some(milliseconds(duration)), ProgressDrawTarget::stdout())
            .with_style(style)
            .with_prefix(format!("{title:.28}"))
            .with_finish(ProgressFinish::AndClear);
    let output = printable(&connection.label());
    sound.player.send(Command::Load(performance));
    sound.player.send(Command::PlayFrom(Beats::ZERO));
    while !matches!(listener.next()?, Some(Notice::Finished)) {
        let time = sound.player.playhead().position(Instant::now());
        bar.set_position(milliseconds(time));
        bar.set_message(format!("{time} / {duration}  {output:.24}"));
    }
    if connection.choice == Choice::Synthesizer {
        listener.wait(RING_OUT)?;
    }
    Ok(verdict)
}

struct Listener {
    inbox: Receiver<Notice>,
    watch: Watch,
}

impl Listener {
    /// Waits a tick at most. A signal or a lost output is an error.
    fn next(&self) -> anyhow::Result<Option<Notice>> {
        self.watch.check()?;
        let notice = self.inbox.recv_timeout(TICK).ok();
        match &notice {
            Some(Notice::OutputFailed(problem)) => bail!("{problem}"),
            Some(Notice::Warning(problem)) => tell(problem),
            _ => {}
        }
        Ok(notice)
    }

    fn wait(&self, time: Duration) -> anyhow::Result<()> {
        let start = Instant::now();
        while start.elapsed() < time {
            self.next()?;
        }
        Ok(())
    }
}
