//! Where the synthesizer's sounds come from.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};
use rustysynth::SoundFont;

const SYSTEM_FOLDERS: [&str; 5] = [
    "/usr/share/sounds/sf2",
    "/usr/share/soundfonts",
    "/usr/local/share/soundfonts",
    "/opt/homebrew/share/soundfonts",
    "/Library/Audio/Sounds/Banks",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum SoundFontSource {
    /// One from the usual places, else the built-in bank.
    #[default]
    Search,
    BuiltIn,
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub(crate) struct Bank {
    pub(super) font: Arc<SoundFont>,
    /// `None` for the built-in one.
    pub name: Option<String>,
}

impl SoundFontSource {
    /// A path, or the word `builtin`.
    pub fn named(name: PathBuf) -> Self {
        if name == Path::new("builtin") { Self::BuiltIn } else { Self::File(name) }
    }

    /// The samples of an installed SoundFont may be 16 cents off, so only the user may choose one
    /// for music that needs exact tuning.
    pub fn for_tuning(&self, is_exact: bool) -> Self {
        if is_exact && *self == Self::Search { Self::BuiltIn } else { self.clone() }
    }

    pub fn load(&self) -> anyhow::Result<Bank> {
        match self {
            Self::File(path) => {
                read(path).with_context(|| format!("cannot load the SoundFont {}", path.display()))
            }
            Self::Search => (installed().find_map(|path| read(&path).ok()))
                .map_or_else(|| Self::BuiltIn.load(), Ok),
            Self::BuiltIn => {
                let font = SoundFont::new(&mut super::bank::build().as_slice())?;
                Ok(Bank { font: Arc::new(font), name: None })
            }
        }
    }
}

fn read(path: &Path) -> anyhow::Result<Bank> {
    let font = SoundFont::new(&mut BufReader::new(File::open(path)?))
        .map_err(|error| anyhow!("it is not a readable .sf2 file ({error})"))?;
    // Distributions install a link named `default`; the file behind it has the telling name.
    let real = fs::canonicalize(path)?;
    let name = real.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    Ok(Bank { font: Arc::new(font), name })
}

/// The user's own first. Within a folder: the system's default, then General MIDI sets.
fn installed() -> impl Iterator<Item = PathBuf> {
    let own = directories::BaseDirs::new().into_iter().flat_map(|folders| {
        let data = folders.data_dir();
        [
            data.join("soundfonts"),
            data.join("sounds/sf2"),
            folders.home_dir().join("Library/Audio/Sounds/Banks"),
        ]
    });
    own.chain(SYSTEM_FOLDERS.map(PathBuf::from)).flat_map(|folder| {
        let entries =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut fonts: Vec<PathBuf> = entries
            .filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("sf2")))
            .collect();
        fonts.sort_by_cached_key(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            (!name.starts_with("default"), !name.contains("gm"), name)
        });
        fonts
    })
}
