//! A score written to a file, for the editor and the command line alike.

use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, ensure};

use crate::document::{Durability, write_atomically, write_new};
use crate::performance::{Arrangement, Performance, Recording, write_midi};
use crate::playback::synth::{SoundFontSource, write_wav};
use crate::score::Score;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Midi,
    Wav,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "mid" | "midi" => Some(Self::Midi),
            "wav" => Some(Self::Wav),
            _ => None,
        }
    }
}

/// Refuses to write over the music that is being read, under whatever name.
pub(crate) fn ensure_is_not_source(output: &Path, source: Option<&Path>) -> anyhow::Result<()> {
    let is_same =
        source.is_some_and(|source| same_file::is_same_file(output, source).unwrap_or(false));
    ensure!(!is_same, "{} is the music itself; choose another name", output.display());
    Ok(())
}

pub(crate) struct Export<'a> {
    pub score: &'a Score,
    /// The MIDI file that the score shows, whose own messages are what is written.
    pub recording: Option<&'a Recording>,
    /// The file that the score came from.
    pub source: Option<&'a Path>,
    pub sound_font: &'a SoundFontSource,
}

impl Export<'_> {
    /// As [`Self::write`], for one of many short MIDI files whose names are likely to be free.
    pub fn write_one_of_many(&self, path: &Path) -> anyhow::Result<()> {
        let mut bytes = Vec::with_capacity(4096);
        let written = self.write_midi(&mut bytes).and_then(|()| write_new(path, &bytes));
        written.or_else(|_| self.write(path, |_| Ok(())))
    }

    /// The file appears whole or not at all. `progress` hears the share of a rendering that is
    /// done, and may call it off.
    pub fn write(
        &self,
        path: &Path,
        mut progress: impl FnMut(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let format = Format::of(path).context("the name must end in .mid or .wav")?;
        ensure_is_not_source(path, self.source)?;
        let sound_font = self.sound_font.for_tuning(self.score.needs_exact_tuning);
        let bank = (format == Format::Wav).then(|| sound_font.load()).transpose()?;
        let written = write_atomically(path, Durability::Unsynced, |file| match &bank {
            None => Ok(self.write_midi(file)?),
            Some(bank) => {
                let performance =
                    Performance::new(self.score, self.recording, &Arrangement::default());
                let duration = performance.duration();
                write_wav(&performance, bank, file, |rendered| {
                    progress((rendered.0 / duration.0).min(1.0))
                })
            }
        });
        written.with_context(|| format!("cannot write {}", path.display()))
    }

    fn write_midi(&self, out: impl Write) -> io::Result<()> {
        match self.recording {
            Some(recording) => recording.write(out),
            None => write_midi(self.score, out),
        }
    }
}
