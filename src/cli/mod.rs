//! The command line. It is public for the binary's sake only.

mod args;
mod check;
mod events;
mod export;
mod input;
mod interrupt;
mod listener;
mod manual;
mod play;
mod report;
mod roll;
#[cfg(unix)]
mod ssh;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::args::{Arguments, Command, EditorOptions, Reading};
use self::input::Input;
use self::interrupt::Interrupted;
use crate::config::{Folders, Settings, SoundSetup};
use crate::document::{Document, printable, with_home_expanded};
use crate::playback::remote::Link;
use crate::playback::{native_stderr, ports};
use crate::ui::{self, Look};

/// Whether the music was free of errors. Other failures are `Err`.
type Outcome = anyhow::Result<Verdict>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Clean,
    HasErrors,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Arguments { command, editor } = Arguments::parse();
    let outcome = match command {
        None => edit(editor),
        Some(Command::Play(options)) => play::run(options),
        Some(Command::Roll(options)) => roll::run(&options),
        Some(Command::Check { files, reading }) => check::run(&files, &reading),
        Some(Command::Events { file, performed, reading }) => {
            events::run(&file, &reading, performed)
        }
        Some(Command::Export(options)) => export::run(&options),
        #[cfg(unix)]
        Some(Command::Ssh(options)) => ssh::run(options),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::page(),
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

fn usage_error(message: &str) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{}\n", printable(message)))
        .into()
}

/// The user's settings under the options. What is wrong with the file is left to the caller.
fn quiet_settings(reading: &Reading) -> anyhow::Result<Settings> {
    let mut settings = Settings::load(Folders::of_user().settings.as_deref());
    for assignment in &reading.set {
        let (name, value) = assignment.split_once('=').unwrap_or((assignment, ""));
        settings.preferences.set(name, value).map_err(|problem| usage_error(&problem))?;
    }
    Ok(settings)
}

fn settings(reading: &Reading) -> anyhow::Result<Settings> {
    quiet_settings(reading)
        .inspect(|settings| settings.problems.iter().for_each(|problem| tell(problem)))
}

fn look(ascii: bool) -> Look {
    let detected = Look::detect(|name| std::env::var(name).ok());
    Look { ascii: ascii || detected.ascii, ..detected }
}

fn edit(options: EditorOptions) -> Outcome {
    let EditorOptions { file, reading, appearance, sound, sound_socket } = options;
    // No shell on this machine has seen the name that `noteroll ssh` passes.
    let file =
        file.map(|file| if sound_socket.is_some() { with_home_expanded(&file) } else { file });
    let mut settings = quiet_settings(&reading)?;
    let look = look(appearance.ascii);
    let theme = appearance.theme(&mut settings, look)?;
    let document =
        file.as_deref().map(|file| input::read(file, Document::open_or_new)).transpose()?;
    let line = match (&document, reading.tune) {
        (Some(document), Some(_)) => {
            let input = Input::new(document.clone(), &reading, &settings)?;
            input.lines.position(input.piece(reading.tune)?.span.start).line - 1
        }
        _ => 0,
    };
    let sound = SoundSetup {
        link: sound_socket.as_deref().map(Link::connect).transpose()?,
        ..sound.setup(file.as_deref(), &mut settings)?
    };
    native_stderr::mute();
    ui::run(ui::Setup {
        document,
        notation: reading.notation,
        line,
        sound,
        settings,
        folders: Folders::of_user(),
        theme,
        look,
    })?;
    Ok(Verdict::Clean)
}

/// Having no ports, as on most servers, is an answer and not a failure.
fn list_ports() -> Outcome {
    native_stderr::mute();
    match ports::PortScanner::new().map(|scanner| scanner.names()) {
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
