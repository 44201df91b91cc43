//! The editor's dealings with the disk.

mod drafts;
mod exporting;
mod opening;
mod saving;

pub(super) use self::drafts::Drafts;
pub(super) use self::exporting::Exporter;
pub(super) use self::opening::{likeliest_notation, warn_of_encoding};
pub(super) use self::saving::{FileCommands, FileWatch, suggested_path};
