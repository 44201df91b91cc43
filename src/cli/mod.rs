//! The command line. It is public for the binary's sake only.

mod args;
mod check;
mod events;
mod export;
mod input;
mod interrupt;
mod play;
mod report;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use self::args::{Arguments, Command, Reading, SoundOptions};
use self::input::Input;
use self::interrupt::Interrupted;
use crate::document::{Document, printable};
use crate::notation::Notation;
use crate::playback::{native_stderr, ports};
use crate::ui;

/// Whether the music was free of errors. Other failures are `Err`.
type Outcome = anyhow::Result<Verdict>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Clean,
    HasErrors,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, file, reading, sound } = Arguments::parse();
    let outcome = match command {
        None => edit(file.as_deref(), &reading, sound),
        Some(Command::Play { file, reading, sound }) => play::run(&file, &reading, sound),
        Some(Command::Check { files, reading }) => check::run(&files, &reading),
        Some(Command::Events { file, performed, reading }) => {
            events::run(&file, &reading, performed)
        }
        Some(Command::Export(options)) => export::run(&options),
        Some(Command::Ports) => list_ports(),
    };
    match outcome {
        Ok(Verdict::Clean) => ExitCode::SUCCESS,
        Ok(Verdict::HasErrors) => ExitCode::FAILURE,
        Err(error) => failure(&error),
    }
}

fn failure(error: &anyhow::Error) -> ExitCode {
    if let Some(interrupted) = error.downcast_ref::<Interrupted>() {
        return interrupted.exit_code();
    }
    if let Some(usage) = error.downcast_ref::<clap::Error>() {
        usage.exit();
    }
    // A reader that has seen enough, such as `head`, is no failure.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    tell(&format!("{error:#}"));
    ExitCode::FAILURE
}

/// One line on standard error.
fn tell(message: &str) {
    native_stderr::report(&format!("noteroll: {}", printable(message)));
}

fn edit(file: Option<&Path>, reading: &Reading, sound: SoundOptions) -> Outcome {
    let document = file.map(|file| input::read(file, Document::open_or_new)).transpose()?;
    let detected =
        document.as_ref().and_then(|document| Notation::detect(document.path(), document.text()));
    let notation = reading.notation.or(detected).unwrap_or_else(Notation::fallback);
    let line = match (&document, reading.tune) {
        (Some(document), Some(_)) => {
            let input = Input::new(document.clone(), notation);
            input.lines.position(input.piece(reading.tune)?.span.start).line - 1
        }
        _ => 0,
    };
    let sound = sound.setup(file)?;
    native_stderr::mute();
    ui::run(ui::Setup { document, notation, line, sound })?;
    Ok(Verdict::Clean)
}

/// Having no ports, as on most servers, is an answer and not a failure.
fn list_ports() -> Outcome {
    native_stderr::mute();
    match ports::Scanner::new().map(|scanner| scanner.names()) {
        Ok(names) if names.is_empty() => tell("there are no MIDI ports"),
        Ok(names) => {
            for (number, name) in (1..).zip(names) {
                writeln!(io::stdout(), "{number}  {}", printable(&name))?;
            }
        }
        Err(reason) => tell(&format!("{reason:#}")),
    }
    Ok(Verdict::Clean)
}
