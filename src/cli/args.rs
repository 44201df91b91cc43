//! Commands and options.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::config::{self, SoundSetup};
use crate::notation::Notation;
use crate::playback::Choice;
use crate::playback::synth::SoundFontSource;

/// Type music as text, see it as a piano roll, hear it.
///
/// Without a command, FILE opens in the editor. In every command a FILE of `-` is standard input.
#[derive(Debug, Parser)]
#[command(name = "noteroll", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The file to edit. A new name starts an empty file, and none offers the examples
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub sound: SoundOptions,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Play a piece without the editor
    Play {
        /// The music
        file: PathBuf,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        sound: SoundOptions,
    },
    /// Print the errors and warnings of every tune
    Check {
        /// The files to check
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Print the score as JSON
    Events {
        /// The music
        file: PathBuf,
        /// List what sounds, with ornaments and accompaniment, instead of what is written
        #[arg(long)]
        performed: bool,
        #[command(flatten)]
        reading: Reading,
    },
    /// Write a MIDI or WAV file
    Export(ExportOptions),
    /// List the MIDI ports
    Ports,
}

#[derive(Debug, Args)]
pub struct ExportOptions {
    /// The music
    pub file: PathBuf,
    /// The file to write, ending in .mid or .wav; with --all, a folder
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Write a MIDI file for each tune of a book
    #[arg(long, conflicts_with = "tune")]
    pub all: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub bank: BankOption,
}

#[derive(Debug, Args)]
pub struct Reading {
    /// The notation [default: by extension, else by content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = notation_parser())]
    pub notation: Option<Notation>,
    /// The tune of a book, by its X: number [default: the first]
    #[arg(long, value_name = "N")]
    pub tune: Option<u32>,
}

fn notation_parser() -> impl TypedValueParser<Value = Notation> {
    let names = PossibleValuesParser::new(Notation::all().map(Notation::name));
    names.try_map(|name| Notation::named(&name).context("no such notation"))
}

#[derive(Debug, Args)]
pub struct BankOption {
    /// The synthesizer's SoundFont (.sf2), or `builtin` [default: an installed one, else builtin]
    #[arg(long, value_name = "FILE", value_parser = PathBufValueParser::new().map(SoundFontSource::named))]
    pub soundfont: Option<SoundFontSource>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Sound")]
pub struct SoundOptions {
    /// Play to a MIDI port: part of its name, or its number in `noteroll ports`
    #[arg(long, value_name = "NAME", group = "output")]
    port: Option<String>,
    /// Offer a MIDI port for other programs to connect to
    #[arg(long, group = "output")]
    virtual_port: bool,
    /// Play on the built-in synthesizer
    #[arg(long, group = "output")]
    synth: bool,
    /// Make no sound
    #[arg(long, group = "output")]
    silent: bool,
    #[command(flatten)]
    bank: BankOption,
    /// Write a line for each MIDI message as it is sent: seconds, then the bytes in hex
    #[arg(long, value_name = "FILE")]
    log_midi: Option<PathBuf>,
}

impl SoundOptions {
    /// `music` is the file being played, which the log must not replace.
    pub fn setup(self, music: Option<&Path>) -> anyhow::Result<SoundSetup> {
        if let Some(SoundFontSource::File(path)) = &self.bank.soundfont {
            File::open(path)
                .with_context(|| format!("cannot load the SoundFont {}", path.display()))?;
        }
        let create_log = |path: PathBuf| {
            super::input::ensure_is_not(&path, music)?;
            File::create(&path)
                .with_context(|| format!("cannot write the MIDI log {}", path.display()))
        };
        let flags = [
            (self.virtual_port, Choice::VirtualPort),
            (self.synth, Choice::Synthesizer),
            (self.silent, Choice::Silent),
        ];
        let flagged = flags.into_iter().find_map(|(given, choice)| given.then_some(choice));
        Ok(SoundSetup {
            choice: self.port.map(Choice::Port).or(flagged),
            sound_font: self.bank.soundfont,
            log: self.log_midi.map(create_log).transpose()?,
            folder: config::folder(),
        })
    }
}
