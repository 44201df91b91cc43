//! Which notation a file is in.

use std::borrow::Cow;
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
        let rate = |notation: Self| {
            let read = notation.cleaned(text).map_or(text.into(), |clean| Cow::from(clean.text));
            (notation, (notation.0.likeness)(&read), read)
        };
        let rated = Vec::from_iter(Self::all().map(rate));
        let those = |wanted, must_be_clean: bool| {
            let fitting = rated.iter().filter(|(notation, likeness, read)| {
                *likeness == wanted && (!must_be_clean || notation.0.reads_cleanly(read))
            });
            Vec::from_iter(fitting.map(|&(notation, ..)| notation))
        };
        let marked = those(Likeness::Marked, false);
        match marked.len() {
            0 => those(Likeness::Conceivable, true),
            1 => marked,
            _ => {
                let clean = those(Likeness::Marked, true);
                if clean.is_empty() { marked } else { clean }
            }
        }
    }
}
