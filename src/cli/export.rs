//! `noteroll export`.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::Path;

use anyhow::Context;
use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::ExportOptions;
use super::input::{self, Input};
use super::interrupt::Watch;
use super::{Outcome, Verdict, report, tell};
use crate::config::{self, Settings};
use crate::document::{Durability, file_stem, write_atomically};
use crate::performance::{Performance, write_midi};
use crate::playback::synth::write_wav;
use crate::score::{Score, Severity};

/// A piece with errors is still written, as far as it could be read.
pub fn run(options: &ExportOptions) -> Outcome {
    let extension = options.output.extension().unwrap_or_default().to_ascii_lowercase();
    let is_wav = extension == "wav";
    if options.all == (is_wav || extension == "mid" || extension == "midi") {
        let advice = match options.all {
            true => "with --all, the output is a folder, which gets a MIDI file for each tune\n",
            false => "the output's name must end in .mid or .wav\n",
        };
        return Err(clap::Error::raw(ErrorKind::InvalidValue, advice).into());
    }
    let input = Input::open(&options.file, &options.reading)?;
    if options.all {
        return export_book(&input, &options.output);
    }
    let score = input.compile(&input.piece(options.reading.tune)?);
    let verdict = report::to_standard_error(&input, &score, Severity::Warning);
    if is_wav {
        export_wav(&input, &score, options)?;
    } else {
        write(&input, &options.output, |file| Ok(write_midi(&score, file)?))?;
    }
    if verdict == Verdict::HasErrors {
        tell(&format!("wrote {} without the parts that have errors", options.output.display()));
    }
    Ok(verdict)
}

fn write(
    input: &Input,
    path: &Path,
    content: impl FnOnce(&mut BufWriter<&File>) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    input::ensure_is_not(path, input.path())?;
    write_atomically(path, Durability::Unsynced, content)
        .with_context(|| format!("cannot write {}", path.display()))
}

/// It draws only on a terminal, and leaves nothing behind.
fn progress_bar(length: u64, doing: &'static str) -> anyhow::Result<ProgressBar> {
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%")?.progress_chars("━━─");
    Ok(ProgressBar::new(length)
        .with_style(style)
        .with_message(doing)
        .with_finish(ProgressFinish::AndClear))
}

fn export_wav(input: &Input, score: &Score, options: &ExportOptions) -> anyhow::Result<()> {
    let settings = config::folder().as_deref().map(Settings::load).unwrap_or_default();
    settings.problems.iter().for_each(|problem| tell(problem));
    let bank = options.bank.soundfont.as_ref().unwrap_or(&settings.sound_font).load()?;
    let performance = Performance::of(score);
    let watch = Watch::start()?;
    let bar = progress_bar(performance.duration().0.ceil() as u64, "Rendering")?;
    write(input, &options.output, |file| {
        write_wav(&performance, &bank, file, |rendered| {
            bar.set_position(rendered.0 as u64);
            Ok(watch.check()?)
        })
    })
}

/// Warnings are left to `check`: an old book has thousands.
fn export_book(input: &Input, folder: &Path) -> Outcome {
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
        match write(input, &folder.join(name + ".mid"), |file| Ok(write_midi(&score, file)?)) {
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
