//! Standard MIDI files, written from the performance and read into a score.

mod channel_reader;
mod encode;
mod parse;
mod read;
mod track_table;
mod write;

pub(crate) use parse::is_midi_file;
pub(crate) use read::read_midi;
pub use write::write_midi;
