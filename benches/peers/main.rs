//! The release build against its peers and its goals. `scripts/bench` installs the peers and runs
//! this; words after it choose among: files, musicxml, scale, typing, timing.

mod editor;
mod inputs;
mod processes;

use std::path::Path;
use std::time::Duration;

const NOTEROLL: &str = env!("CARGO_BIN_EXE_noteroll");

fn main() -> anyhow::Result<()> {
    type Benchmark = fn(&Path) -> anyhow::Result<()>;
    let benchmarks: [(&str, Benchmark); 5] = [
        ("files", processes::files),
        ("musicxml", processes::musicxml),
        ("scale", processes::scale),
        ("typing", editor::typing),
        ("timing", editor::timing),
    ];
    let chosen: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, benchmark) in benchmarks {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            println!("\n## {name}");
            benchmark(tempfile::tempdir()?.path())?;
        }
    }
    Ok(())
}

/// In milliseconds.
fn percentile(times: &[Duration], share: f64) -> f64 {
    let mut sorted = times.to_vec();
    sorted.sort();
    let rank = ((share * sorted.len() as f64).ceil() as usize).saturating_sub(1);
    sorted.get(rank).map_or(f64::NAN, |time| time.as_secs_f64() * 1000.0)
}
