//! `noteroll export`.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::ExportOptions;
use super::input::Input;
use super::interrupt::Watch;
use super::{Outcome, Verdict, report, tell, usage_error};
use crate::config::Settings;
use crate::document::file_stem;
use crate::export::{Export, Format};
use crate::score::Severity;

/// A piece with errors is still written, as far as it could be read.
pub fn run(options: &ExportOptions) -> Outcome {
    let format = Format::of(&options.output);
    match (options.all, format) {
        (true, Some(_)) => {
            return Err(usage_error(
                "with --all, the output is a folder, which gets a MIDI file for each tune",
            ));
        }
        (false, None) => return Err(usage_error("the output's name must end in .mid or .wav")),
        _ => {}
    }
    let mut settings = super::settings(&options.reading)?;
    options.bank.apply(&mut settings)?;
    let input = Input::open(&options.file, &options.reading, &settings)?;
    if options.all {
        return export_book(&input, &options.output, &settings);
    }
    let score = input.score(&options.reading)?;
    let verdict = report::to_standard_error(&input, &score, Severity::Warning);
    let watch = Watch::start()?;
    let bar = progress_bar(1000, "Rendering")?;
    Export { score: &score, source: input.path(), sound_font: &settings.sound_font }.write(
        &options.output,
        |share| {
            bar.set_position((share * 1000.0) as u64);
            Ok(watch.check()?)
        },
    )?;
    drop(bar);
    if verdict == Verdict::HasErrors {
        tell(&format!("wrote {} without the parts that have errors", options.output.display()));
    }
    Ok(verdict)
}

/// It draws only on a terminal, and leaves nothing behind.
fn progress_bar(length: u64, doing: &'static str) -> anyhow::Result<ProgressBar> {
    let cells = if super::look(false).ascii { "==-" } else { "━━─" };
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%")?.progress_chars(cells);
    Ok(ProgressBar::new(length)
        .with_style(style)
        .with_message(doing)
        .with_finish(ProgressFinish::AndClear))
}

/// Warnings are left to `check`: an old book has thousands.
fn export_book(input: &Input, folder: &Path, settings: &Settings) -> Outcome {
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot create the folder {}", folder.display()))?;
    let pieces = input.pieces();
    let digits =
        pieces.iter().filter_map(|piece| piece.number).max().unwrap_or(0).to_string().len();
    let watch = Watch::start()?;
    let bar = progress_bar(pieces.len() as u64, "Exporting")?;
    let mut names = HashSet::new();
    let (mut verdict, mut written) = (Verdict::Clean, 0);
    for (position, piece) in (1..).zip(&pieces) {
        watch.check()?;
        let score = input.compile(piece);
        if score.has_errors() {
            verdict = bar.suspend(|| report::to_standard_error(input, &score, Severity::Error));
        }
        let title = file_stem(score.title.as_deref().unwrap_or_default());
        let mut name = format!("{:0digits$}-{title}", piece.number.unwrap_or(position));
        // No stem holds `_`, and no two tunes have one position.
        if !names.insert(name.clone()) {
            name = format!("{name}_{position}");
        }
        let export =
            Export { score: &score, source: input.path(), sound_font: &settings.sound_font };
        match export.write(&folder.join(name + ".mid"), |_| Ok(())) {
            Ok(()) => written += 1,
            Err(error) => {
                bar.suspend(|| tell(&format!("{error:#}")));
                verdict = Verdict::HasErrors;
            }
        }
        bar.inc(1);
    }
    drop(bar);
    tell(&format!("wrote {written} of {} tunes to {}", pieces.len(), folder.display()));
    Ok(verdict)
}
