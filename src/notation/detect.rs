//! Which notation a file is in.

use std::path::Path;

use super::{Likeness, Notation};

impl Notation {
    /// The notation of a file: by its extension, else by its content if that fits only one.
    pub fn detect(path: Option<&Path>, text: &str) -> Option<Self> {
        match Self::candidates(path, text)[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub(crate) fn of_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all().find(|notation| extension.eq_ignore_ascii_case(notation.extension()))
    }

    /// The notations that fit equally well.
    pub(crate) fn candidates(path: Option<&Path>, text: &str) -> Vec<Self> {
        if let Some(named) = path.and_then(Self::of_extension) {
            return vec![named];
        }
        let rated: Vec<_> =
            Self::all().map(|notation| (notation, (notation.0.likeness)(text))).collect();
        let those = |wanted| {
            rated.iter().filter(move |(_, found)| *found == wanted).map(|&(notation, _)| notation)
        };
        let reads_cleanly = |notation: &Self| {
            let score = notation.compile(text);
            !score.has_errors() && !score.notes.is_empty()
        };
        let marked: Vec<Self> = those(Likeness::Marked).collect();
        match marked.len() {
            0 => those(Likeness::Conceivable).filter(reads_cleanly).collect(),
            1 => marked,
            _ => {
                let clean: Vec<Self> = marked.iter().copied().filter(reads_cleanly).collect();
                if clean.is_empty() { marked } else { clean }
            }
        }
    }
}
