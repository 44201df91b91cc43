//! Settings, what is remembered between runs, and colours.

mod output_memory;
mod settings;
mod sound;
mod theme;

use std::path::PathBuf;

pub(crate) use settings::Settings;
pub(crate) use sound::{Sound, SoundSetup};
pub(crate) use theme::{Rgb, Theme};

/// The version of every file that noteroll reads from or writes to its folder.
const FORMAT_VERSION: u32 = 1;

/// The platform's place for this program's settings, if the user has a home.
pub(crate) fn folder() -> Option<PathBuf> {
    Some(directories::ProjectDirs::from("", "", "noteroll")?.config_dir().to_owned())
}
