//! `noteroll export`.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, iter, mem, thread};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::{ExportOptions, look};
use super::input::{Input, InputPiece};
use super::interrupt::SignalWatch;
use super::outcome::{CommandResult, Verdict, tell, usage_error};
use super::report;
use crate::config::Settings;
use crate::document::file_stem;
use crate::export::{Export, Format};
use crate::score::Severity;

/// A piece with errors is still written, as far as it could be read.
pub fn run(options: &ExportOptions) -> CommandResult {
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
    let mut settings = options.reading.settings()?;
    options.bank.apply(&mut settings)?;
    let input = Input::open(&options.file, &options.reading, &settings)?;
    if options.all {
        return export_book(&input, &options.output, &settings);
    }
    let score = input.tune(options.reading.tune)?.score();
    let verdict = report::to_standard_error(&input, &score.diagnostics, Severity::Warning);
    let watch = SignalWatch::start()?;
    let bar = progress_bar(1000, "Rendering")?;
    Export {
        score: &score,
        recording: input.recording(),
        source: input.path(),
        sound_font: &settings.sound_font,
    }
    .write(&options.output, |share| {
        bar.set_position((share * 1000.0) as u64);
        Ok(watch.check()?)
    })?;
    drop(bar);
    // The process is about to end, and dropping would visit every note once more.
    mem::forget(score);
    if verdict == Verdict::HasErrors {
        tell(&format!("wrote {} without the parts that have errors", options.output.display()));
    }
    Ok(verdict)
}

/// It draws only on a terminal, and leaves nothing behind.
fn progress_bar(length: u64, doing: &'static str) -> anyhow::Result<ProgressBar> {
    if !io::stderr().is_terminal() {
        return Ok(ProgressBar::hidden());
    }
    let cells = if look(false).ascii { "==-" } else { "━━─" };
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%")?.progress_chars(cells);
    Ok(ProgressBar::new(length)
        .with_style(style)
        .with_message(doing)
        .with_finish(ProgressFinish::AndClear))
}

/// Warnings are left to `check`: an old book has thousands.
fn export_book(input: &Input, folder: &Path, settings: &Settings) -> CommandResult {
    /// The errors of so many tunes wait in memory to be reported in order.
    const TUNES_AT_A_TIME: usize = 2048;

    let tunes = input.tunes()?;
    fs::create_dir_all(folder)
        .with_context(|| format!("cannot create the folder {}", folder.display()))?;
    let jobs: Vec<(&InputPiece<'_>, String)> = tunes.iter().zip(file_names(&tunes)).collect();
    let (watch, bar) = (SignalWatch::start()?, progress_bar(jobs.len() as u64, "Exporting")?);
    let export = |(tune, name): &(&InputPiece<'_>, String)| {
        watch.check().ok()?;
        let score = tune.score();
        let export = Export {
            score: &score,
            recording: input.recording(),
            source: input.path(),
            sound_font: &settings.sound_font,
        };
        let written = export.write_one_of_many(&folder.join(name));
        bar.inc(1);
        let errors = score.diagnostics.iter().filter(|found| found.severity == Severity::Error);
        Some((Vec::from_iter(errors.cloned()), written))
    };

    let (mut verdict, mut count) = (Verdict::Clean, 0);
    for jobs in jobs.chunks(TUNES_AT_A_TIME) {
        let outcomes = map_on_all_cores(jobs, export);
        watch.check()?;
        bar.suspend(|| {
            for (errors, written) in outcomes {
                verdict = verdict.max(report::to_standard_error(input, &errors, Severity::Error));
                match written {
                    Ok(()) => count += 1,
                    Err(error) => {
                        tell(&format!("{error:#}"));
                        verdict = Verdict::HasErrors;
                    }
                }
            }
        });
    }
    drop(bar);
    tell(&format!("wrote {count} of {} tunes to {}", tunes.len(), folder.display()));
    Ok(verdict)
}

/// The results in the order of `jobs`. A thread stops at its first `None`.
fn map_on_all_cores<T: Sync, U: Send>(jobs: &[T], work: impl Fn(&T) -> Option<U> + Sync) -> Vec<U> {
    let next = AtomicUsize::new(0);
    let take_jobs = || {
        let indices = iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        Vec::from_iter(indices.map_while(|index| Some((index, work(jobs.get(index)?)?))))
    };
    let cores = thread::available_parallelism().map_or(1, usize::from).min(jobs.len());
    let mut results = thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_jobs).ok();
        let others = Vec::from_iter((1..cores).filter_map(spawn));
        let mut results = take_jobs();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Such as `012-the-salt-road.mid`, and no two alike.
fn file_names(tunes: &[InputPiece<'_>]) -> impl Iterator<Item = String> {
    let digits = tunes.iter().filter_map(InputPiece::number).max().unwrap_or(0).to_string().len();
    let mut taken = HashSet::new();
    (1..).zip(tunes).map(move |(position, tune)| {
        let title = file_stem(tune.title().unwrap_or_default());
        let name = format!("{:0digits$}-{title}", tune.number().unwrap_or(position));
        // No stem holds `_`, and no two tunes have one position.
        if taken.insert(name.clone()) {
            format!("{name}.mid")
        } else {
            format!("{name}_{position}.mid")
        }
    })
}
