//! `noteroll export`.

use std::collections::HashSet;
use std::panic::resume_unwind;
use std::path::Path;
use std::{fs, thread};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::ExportOptions;
use super::input::Input;
use super::interrupt::Watch;
use super::{Outcome, Verdict, report, tell, usage_error};
use crate::config::Settings;
use crate::document::file_stem;
use crate::export::{Export, Format};
use crate::notation::Piece;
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
    let verdict = report::to_standard_error(&input, &score.diagnostics, Severity::Warning);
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
    let jobs: Vec<(&Piece, String)> = pieces.iter().zip(file_names(&pieces)).collect();
    let (watch, bar) = (Watch::start()?, progress_bar(jobs.len() as u64, "Exporting")?);
    let export = |(piece, name): &(&Piece, String)| {
        let score = input.compile(piece);
        let export =
            Export { score: &score, source: input.path(), sound_font: &settings.sound_font };
        let written = export.write(&folder.join(name), |_| Ok(()));
        bar.inc(1);
        (score.diagnostics, written)
    };
    let share = jobs.len().div_ceil(thread::available_parallelism().map_or(1, usize::from)).max(1);
    let outcomes: Vec<_> = thread::scope(|scope| {
        let work = |jobs: &[_]| {
            Vec::from_iter(jobs.iter().take_while(|_| watch.check().is_ok()).map(export))
        };
        let workers =
            Vec::from_iter(jobs.chunks(share).map(|jobs| scope.spawn(move || work(jobs))));
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
            .collect()
    });
    drop(bar);
    watch.check()?;

    let (mut verdict, mut count) = (Verdict::Clean, 0);
    for (diagnostics, written) in outcomes {
        verdict = verdict.max(report::to_standard_error(input, &diagnostics, Severity::Error));
        match written {
            Ok(()) => count += 1,
            Err(error) => {
                tell(&format!("{error:#}"));
                verdict = Verdict::HasErrors;
            }
        }
    }
    tell(&format!("wrote {count} of {} tunes to {}", pieces.len(), folder.display()));
    Ok(verdict)
}

/// Such as `012-the-salt-road.mid`, and no two alike.
fn file_names(pieces: &[Piece]) -> impl Iterator<Item = String> {
    let digits =
        pieces.iter().filter_map(|piece| piece.number).max().unwrap_or(0).to_string().len();
    let mut taken = HashSet::new();
    (1..).zip(pieces).map(move |(position, piece)| {
        let title = file_stem(piece.title.as_deref().unwrap_or_default());
        let name = format!("{:0digits$}-{title}", piece.number.unwrap_or(position));
        // No stem holds `_`, and no two tunes have one position.
        if taken.insert(name.clone()) {
            format!("{name}.mid")
        } else {
            format!("{name}_{position}.mid")
        }
    })
}
