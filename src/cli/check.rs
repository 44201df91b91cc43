//! `noteroll check`.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

use super::args::Reading;
use super::input::Input;
use super::{Outcome, Verdict, report, tell};
use crate::score::Severity;

pub fn run(files: &[PathBuf], reading: &Reading) -> Outcome {
    let colour = report::wants_colour(&io::stdout());
    let (mut pieces, mut errors, mut warnings) = (0, 0, 0);
    let settings = super::settings(reading)?;
    for file in files {
        let opened = Input::open(file, reading, &settings).and_then(|input| match reading.tune {
            Some(_) => Ok((vec![input.piece(reading.tune)?], input)),
            None => Ok((input.pieces(), input)),
        });
        let Ok((chosen, input)) = opened.inspect_err(|error| tell(&format!("{error:#}"))) else {
            errors += 1;
            continue;
        };
        pieces += chosen.len();
        // A fault in a book's header is found again in each tune.
        let mut seen = HashSet::new();
        for diagnostic in chosen.iter().flat_map(|piece| input.compile(piece).diagnostics) {
            if seen.insert((diagnostic.span, diagnostic.message.clone())) {
                *(if diagnostic.severity == Severity::Error {
                    &mut errors
                } else {
                    &mut warnings
                }) += 1;
                writeln!(io::stdout(), "{}", report::rendered(&input, &diagnostic, colour))?;
            }
        }
    }
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    tell(&format!(
        "checked {}: {}, {}",
        counted(pieces, "piece"),
        counted(errors, "error"),
        counted(warnings, "warning")
    ));
    Ok(if errors == 0 { Verdict::Clean } else { Verdict::HasErrors })
}
