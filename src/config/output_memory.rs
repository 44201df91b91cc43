//! `output.toml`: the output chosen last time.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Context;
use serde::{Deserialize, Serialize};

use super::FORMAT_VERSION;
use crate::document::{Durability, write_atomically};
use crate::playback::{Choice, Connection, port_names};

#[derive(Debug, Deserialize, Serialize)]
struct Stored {
    version: u32,
    #[serde(flatten)]
    output: StoredOutput,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "output", rename_all = "kebab-case")]
enum StoredOutput {
    Synth,
    VirtualPort,
    Port { name: String },
}

/// Remembers what the user asks for. Silence is not remembered, lest it baffle the next run.
#[derive(Debug, Default)]
pub(super) struct OutputMemory {
    file: Option<PathBuf>,
    /// A port is remembered once it is open, since only then is its whole name known.
    awaits_port: bool,
}

impl OutputMemory {
    pub fn new(folder: Option<&Path>) -> Self {
        Self { file: folder.map(|folder| folder.join("output.toml")), awaits_port: false }
    }

    pub fn recall(&self) -> Option<Choice> {
        let stored: Stored = toml::from_str(&fs::read_to_string(self.file.as_ref()?).ok()?).ok()?;
        Some(match stored.output {
            StoredOutput::Synth => Choice::Synthesizer,
            StoredOutput::VirtualPort => Choice::VirtualPort,
            StoredOutput::Port { name } => Choice::Port(name),
        })
    }

    pub fn asked_for(&mut self, choice: &Choice) -> anyhow::Result<()> {
        self.awaits_port = matches!(choice, Choice::Port(_) | Choice::VirtualPort);
        if *choice == Choice::Synthesizer { self.store(StoredOutput::Synth) } else { Ok(()) }
    }

    pub fn connected(&mut self, connection: &Connection) -> anyhow::Result<()> {
        match &connection.choice {
            Choice::VirtualPort if self.awaits_port => self.store(StoredOutput::VirtualPort),
            Choice::Port(name) if self.awaits_port => {
                self.store(StoredOutput::Port { name: port_names::lasting(name).to_owned() })
            }
            _ => Ok(()),
        }
    }

    fn store(&self, output: StoredOutput) -> anyhow::Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let write = || {
            let text = toml::to_string(&Stored { version: FORMAT_VERSION, output })?;
            file.parent().map_or(Ok(()), fs::create_dir_all)?;
            write_atomically(file, Durability::Unsynced, |out| Ok(out.write_all(text.as_bytes())?))
        };
        write().with_context(|| format!("cannot remember the output in {}", file.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_port_is_remembered_by_its_lasting_name_in_format_1() {
        let folder = tempfile::tempdir().unwrap();
        let mut memory = OutputMemory::new(Some(folder.path()));
        memory.asked_for(&Choice::Port("2".into())).unwrap();
        let choice = Choice::Port("Piano:In 24:0".into());
        memory.connected(&Connection { choice, detail: None }).unwrap();
        memory.asked_for(&Choice::Silent).unwrap();

        let stored = fs::read_to_string(folder.path().join("output.toml")).unwrap();
        assert_eq!(stored, "version = 1\noutput = \"port\"\nname = \"Piano:In\"\n");
        assert_eq!(memory.recall(), Some(Choice::Port("Piano:In".into())));
    }
}
