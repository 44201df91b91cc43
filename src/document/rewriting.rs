//! The bytes of an edited text, with all that the user left alone as the file had it.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use encoding_rs::Encoding;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::line_encoding::{LineEncoding, StoredCharacter};
use super::line_ends::{self, StoredLine};

/// Past either limit, what has not been compared is written afresh. No text is lost by that.
const LONGEST_COMPARISON: Duration = Duration::from_secs(2);
const MOST_BYTES_COMPARED_BY_CHARACTER: usize = 1 << 20;

pub(super) struct Rewriting {
    pub encoding: LineEncoding,
    /// For new lines.
    pub line_end: &'static [u8],
}

impl Rewriting {
    /// `stored` are the bytes of `old`. The error is a character that the encoding lacks.
    pub fn file(&self, stored: &[u8], old: &str, new: &str) -> Result<Vec<u8>, char> {
        let stored = Vec::from_iter(line_ends::lines(stored));
        let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
        let runs = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline());

        let (mut file, deadline) = (Vec::new(), deadline());
        for (tag, old_run, new_run) in runs.iter().map(similar::DiffOp::as_tag_tuple) {
            let (before, after) = (stored.get(old_run).unwrap_or_default(), &new[new_run]);
            if tag == DiffTag::Equal {
                let parts = before.iter().flat_map(|line| [line.body, line.end]);
                parts.for_each(|bytes| line_ends::append(&mut file, bytes));
            } else if before.len() == after.len() {
                for (line, text) in before.chunks(1).zip(after) {
                    line_ends::append(&mut file, &self.edited(line, text, deadline)?);
                }
            } else {
                line_ends::append(&mut file, &self.edited(before, &after.concat(), deadline)?);
            }
        }
        Ok(file)
    }

    /// Whole lines. Old bytes beside new ones may read as something else, so each try is read back.
    fn edited(
        &self,
        before: &[StoredLine<'_>],
        text: &str,
        deadline: Option<Instant>,
    ) -> Result<Vec<u8>, char> {
        let kept = self.kept_bytes(before, text, deadline);
        let reads_back = |bytes: &Vec<u8>| {
            let read = line_ends::lines(bytes).map(|line| self.encoding.decode(line.body));
            read.eq(text.split_terminator('\n'))
        };
        let encodings = [self.encoding.main()].into_iter().chain(self.encoding.other());
        let mut tries = encodings.map(|encoding| self.encoded(text, &kept, encoding));
        tries
            .find_map(|bytes| bytes.ok().filter(reads_back))
            .map_or_else(|| self.encoded(text, &[], self.encoding.main()), Ok)
    }

    /// For each character of `text`, the bytes that it had.
    fn kept_bytes<'a>(
        &self,
        before: &[StoredLine<'a>],
        text: &str,
        deadline: Option<Instant>,
    ) -> Vec<Option<&'a [u8]>> {
        let size = before.iter().map(|line| line.body.len() + line.end.len()).sum::<usize>();
        if size == 0 || size.max(text.len()) > MOST_BYTES_COMPARED_BY_CHARACTER {
            return Vec::new();
        }
        let characters = |line: &StoredLine<'a>| {
            let end: StoredCharacter<'a> = ("\n".into(), line.end);
            self.encoding.characters(line.body).chain(Some(end).filter(|_| !line.end.is_empty()))
        };
        let (old, bytes): (Vec<Cow<'_, str>>, Vec<_>) = before.iter().flat_map(characters).unzip();
        let new = Vec::from_iter(text.split_inclusive(|_| true).map(Cow::from));
        let runs = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);

        let mut kept = vec![None; new.len()];
        for (tag, old_run, new_run) in runs.iter().map(similar::DiffOp::as_tag_tuple) {
            if tag == DiffTag::Equal {
                kept[new_run]
                    .iter_mut()
                    .zip(&bytes[old_run])
                    .for_each(|(to, from)| *to = Some(*from));
            }
        }
        kept
    }

    fn encoded(
        &self,
        text: &str,
        kept: &[Option<&[u8]>],
        encoding: &'static Encoding,
    ) -> Result<Vec<u8>, char> {
        let mut bytes = Vec::with_capacity(text.len());
        for (index, character) in text.chars().enumerate() {
            match kept.get(index).copied().flatten() {
                Some(old) => line_ends::append(&mut bytes, old),
                None if character == '\n' => line_ends::append(&mut bytes, self.line_end),
                None if character.is_ascii() => bytes.push(character as u8),
                None => {
                    // Shift-JIS would write `¥` as a backslash, and say nothing.
                    let text = character.to_string();
                    let (new, ..) = encoding.encode(&text);
                    if encoding.decode_without_bom_handling(&new).0 != text {
                        return Err(character);
                    }
                    bytes.extend_from_slice(&new);
                }
            }
        }
        Ok(bytes)
    }
}

fn deadline() -> Option<Instant> {
    Some(Instant::now() + LONGEST_COMPARISON)
}
