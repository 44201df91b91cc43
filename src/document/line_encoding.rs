//! The characters of one line, in a file that is not UTF-16.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::line_ends;
use crate::charset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineEncoding {
    Single(&'static Encoding),
    /// UTF-8, with stray bytes or whole lines in this one.
    Mixed(&'static Encoding),
}

/// What some bytes stand for, which is nearly always one character.
pub(super) type StoredCharacter<'a> = (Cow<'a, str>, &'a [u8]);

impl LineEncoding {
    /// For a file that is not all UTF-8. `is_marked` as such, it is taken to be mixed.
    pub fn of(file: &[u8], declared: Option<&'static Encoding>, is_marked: bool) -> Self {
        /// Text in another encoding can be valid UTF-8 by chance, but hardly for this many bytes.
        const BEYOND_CHANCE: usize = 12;
        let lines = line_ends::lines(file).map(|line| line.body).filter(|line| !line.is_ascii());
        let (modern, older): (Vec<_>, Vec<_>) = lines.partition(|line| is_mostly_utf8(line));
        let encoding = declared.unwrap_or_else(|| match older.is_empty() {
            true => WINDOWS_1252,
            false => charset::guess(older.iter().copied()),
        });

        let size = |line: &&[u8]| line.iter().filter(|byte| !byte.is_ascii()).count();
        let total = |lines: &[&[u8]]| lines.iter().map(size).sum::<usize>();
        let is_mixed = is_marked
            || modern.iter().any(|line| encoding == WINDOWS_1252 || size(line) >= BEYOND_CHANCE)
            || (declared.is_none() || encoding.is_single_byte())
                && 3 * total(&modern) >= total(&older);
        if is_mixed { Self::Mixed(encoding) } else { Self::Single(encoding) }
    }

    pub fn main(self) -> &'static Encoding {
        match self {
            Self::Single(encoding) => encoding,
            Self::Mixed(_) => UTF_8,
        }
    }

    /// The encoding of a mixed file's bytes that are not UTF-8.
    pub fn other(self) -> Option<&'static Encoding> {
        match self {
            Self::Single(_) => None,
            Self::Mixed(other) => Some(other),
        }
    }

    /// Bytes that mean nothing become U+FFFD.
    pub fn decode(self, line: &[u8]) -> Cow<'_, str> {
        let whole = self.of_line(line).decode_without_bom_handling_and_without_replacement(line);
        whole.unwrap_or_else(|| {
            String::from_iter(self.characters(line).map(|(text, _)| text)).into()
        })
    }

    pub fn characters(self, mut line: &[u8]) -> impl Iterator<Item = StoredCharacter<'_>> {
        const LONGEST: usize = 4;
        let encoding = self.of_line(line);
        let stray = (self.other().filter(|_| encoding == UTF_8))
            .map(|other| if other.is_single_byte() { other } else { WINDOWS_1252 });
        std::iter::from_fn(move || {
            let read = |encoding: &'static Encoding, length| {
                let bytes = line.get(..length)?;
                Some((encoding.decode_without_bom_handling_and_without_replacement(bytes)?, bytes))
            };
            let found = (1..=LONGEST).find_map(|length| read(encoding, length));
            let found = found.or_else(|| read(stray?, 1));
            let (character, bytes) = found.or_else(|| Some(("\u{fffd}".into(), line.get(..1)?)))?;
            line = &line[bytes.len()..];
            Some((character, bytes))
        })
    }

    fn of_line(self, line: &[u8]) -> &'static Encoding {
        match self {
            Self::Mixed(_) if line.is_ascii() || is_mostly_utf8(line) => UTF_8,
            Self::Single(encoding) | Self::Mixed(encoding) => encoding,
        }
    }
}

/// Whether it has characters in UTF-8, and its other bytes stand alone or are few.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let runs = line.split(u8::is_ascii).filter(|run| !run.is_empty());
    let has_only_strays = runs.clone().all(|run| run.len() == 1 || str::from_utf8(run).is_ok());
    let invalid: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let valid = runs.map(<[u8]>::len).sum::<usize>() - invalid;
    valid > 0 && (has_only_strays || valid >= 4 * invalid)
}
