//! A text file on disk.

mod atomic;
mod encoding;
mod names;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

pub(crate) use self::atomic::{Durability, write_atomically};
use self::encoding::Format;
pub(crate) use self::names::{file_stem, printable, printable_char, with_home_expanded};

const LARGEST_FILE: u64 = 64 << 20;

/// Where a text came from, and how it was stored there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    path: Option<PathBuf>,
    format: Format,
    /// The text as last read or saved. Its lines end in LF.
    text: String,
}

impl Document {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let read = || {
            ensure!(!path.is_dir(), "it is a folder");
            Self::read(File::open(path)?)
        };
        let document = read().with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self { path: Some(path.to_owned()), ..document })
    }

    /// A name that does not exist yet gives an empty document.
    pub fn open_or_new(path: &Path) -> anyhow::Result<Self> {
        match path.try_exists() {
            Ok(false) => Ok(Self { path: Some(path.to_owned()), ..Self::default() }),
            _ => Self::open(path),
        }
    }

    pub fn from_standard_input() -> anyhow::Result<Self> {
        Self::read(io::stdin().lock()).context("cannot read standard input")
    }

    pub fn unnamed(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    fn read(source: impl Read) -> anyhow::Result<Self> {
        let mut bytes = Vec::new();
        source.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
        ensure!(bytes.len() as u64 <= LARGEST_FILE, "it is larger than {} MB", LARGEST_FILE >> 20);
        let (text, format) = encoding::decode(&bytes)?;
        Ok(Self { path: None, format, text })
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Writes `text` to `path`, in the encoding and line ends that the document came with.
    /// On failure neither the file nor the document changes.
    pub fn save(&mut self, path: &Path, text: &str) -> anyhow::Result<()> {
        let write = || {
            let bytes = self.format.encode(text)?;
            write_atomically(path, Durability::Synced, |file| Ok(file.write_all(&bytes)?))
        };
        write().with_context(|| format!("cannot save {}", path.display()))?;
        self.path = Some(path.to_owned());
        text.clone_into(&mut self.text);
        Ok(())
    }
}
