//! `noteroll ports`.

use std::io::{self, Write};

use super::outcome::{CommandResult, Verdict, tell};
use crate::document::printable;
use crate::playback::native_stderr;
use crate::playback::ports::PortScanner;

/// Having no ports, as on most servers, is an answer and not a failure.
pub fn run() -> CommandResult {
    native_stderr::mute();
    match PortScanner::new().map(|scanner| scanner.names()) {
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
