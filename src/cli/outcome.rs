//! How a command ends, and what it says on standard error.

use std::io;
use std::process::ExitCode;

use super::interrupt::Interrupted;
use crate::document::printable;
use crate::playback::native_stderr;

/// Whether the music was free of errors. Other failures are `Err`.
pub type CommandResult = anyhow::Result<Verdict>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Clean,
    HasErrors,
}

/// Reports a failure, if that is what it is.
pub fn conclude(result: CommandResult) -> ExitCode {
    match result {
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
pub fn tell(message: &str) {
    native_stderr::report(&format!("noteroll: {}", printable(message)));
}

pub fn usage_error(message: &str) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{}\n", printable(message)))
        .into()
}
