//! Bytes to text and back again.

use std::fmt;

use anyhow::{bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::line_ends::LineEnds;
use crate::notation::Notation;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// How a text was stored.
#[derive(Clone, Debug)]
pub(super) struct TextFormat {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    line_ends: LineEnds,
}

impl Default for TextFormat {
    fn default() -> Self {
        Self { encoding: UTF_8, has_byte_order_mark: false, line_ends: LineEnds::default() }
    }
}

/// A character that a file's encoding has no bytes for.
#[derive(Clone, Debug)]
pub(crate) struct Unencodable {
    encoding: &'static str,
    character: char,
    line: usize,
}

impl fmt::Display for Unencodable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { encoding, character, line } = self;
        write!(formatter, "its encoding, {encoding}, cannot hold the `{character}` in line {line}")
    }
}

impl std::error::Error for Unencodable {}

/// The text has LF for every kind of line end.
pub(super) fn decode(bytes: &[u8]) -> anyhow::Result<(String, TextFormat)> {
    let (encoding, mark_length) =
        Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let body = bytes.get(mark_length..).unwrap_or_default();
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        bail!("it is marked as {}, but holds bytes that are not", encoding.name());
    };
    let strange =
        text.bytes().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    ensure!(
        !text.contains('\0') && strange <= 16 + text.len() / 20,
        "it is a binary file, not text"
    );
    let (text, line_ends) = LineEnds::strip(text.into_owned());
    Ok((text, TextFormat { encoding, has_byte_order_mark: mark_length > 0, line_ends }))
}

/// Real UTF-8 outranks a declaration, which is often left over from before a conversion.
/// The last resort is Windows-1252, which includes Latin-1 and can hold any bytes.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let mostly = |is_ascii: fn(&[u8]) -> bool| {
        bytes.len().is_multiple_of(2)
            && 3 * bytes.chunks(2).filter(|pair| is_ascii(pair)).count() > bytes.len()
    };
    let declared = || {
        Encoding::for_label(Notation::declared_encoding(bytes)?)
            .filter(|found| found.is_single_byte())
    };
    match (bytes.contains(&0), str::from_utf8(bytes)) {
        (true, _) if mostly(|pair| matches!(pair, [1..=255, 0])) => UTF_16LE,
        (true, _) if mostly(|pair| matches!(pair, [0, 1..=255])) => UTF_16BE,
        (_, Ok(text)) if text.is_ascii() => declared().unwrap_or(UTF_8),
        (_, Ok(_)) => UTF_8,
        (_, Err(_)) => declared().unwrap_or(WINDOWS_1252),
    }
}

impl TextFormat {
    pub fn in_utf8(self) -> Self {
        Self { line_ends: self.line_ends, ..Self::default() }
    }

    /// The bytes, and their format. `original` is the text that came with this format.
    pub fn encode(self, text: &str, original: &str) -> Result<(Vec<u8>, Self), Unencodable> {
        let mut stored = self.line_ends.restore(text, original);
        if self.has_byte_order_mark {
            stored.reserve_exact(BYTE_ORDER_MARK.len_utf8());
            stored.insert(0, BYTE_ORDER_MARK);
        }
        let bytes = match self.encoding.encode(&stored) {
            _ if self.encoding == UTF_16LE => {
                stored.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            _ if self.encoding == UTF_16BE => {
                stored.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            (bytes, _, false) => bytes.into_owned(),
            (_, _, true) => return Err(self.first_unencodable(text)),
        };
        let (_, line_ends) = LineEnds::strip(stored);
        Ok((bytes, Self { line_ends: line_ends.or(&self.line_ends), ..self }))
    }

    fn first_unencodable(&self, text: &str) -> Unencodable {
        let is_foreign = |character: &char| {
            !character.is_ascii() && self.encoding.encode(&character.to_string()).2
        };
        let mut lines = (1..).zip(text.lines());
        let found = lines.find_map(|(number, line)| Some((number, line.chars().find(is_foreign)?)));
        let (line, character) = found.unwrap_or_default();
        Unencodable { encoding: self.encoding.name(), character, line }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_reads_alike_and_is_written_back_as_it_was() {
        let files: [&[u8]; 7] = [
            b"\xe9\0\n\0b\0",
            b"\xc3\xa9\nb",
            b"\xef\xbb\xbf\xc3\xa9\r\nb",
            b"\xe9\rb",
            b"\xe9\r\nb",
            b"\xff\xfe\xe9\0\n\0b\0",
            b"\xfe\xff\0\xe9\0\n\0b",
        ];
        for bytes in files {
            let (text, format) = decode(bytes).unwrap();
            assert_eq!(text, "é\nb");
            assert_eq!(format.encode(&text, &text).unwrap().0, bytes);
        }
    }

    #[test]
    fn a_character_outside_the_encoding_is_named_not_mangled() {
        let (_, format) = decode(b"\xe9").unwrap();
        assert!(format.encode("a\nB♭", "").unwrap_err().to_string().ends_with("`♭` in line 2"));
    }

    #[test]
    fn a_declared_encoding_is_believed_unless_the_file_is_utf8() {
        assert!(decode(b"%%abc-charset iso-8859-2\nT:Dvo\xf8").unwrap().0.ends_with('ř'));
        assert!(decode("I:abc-charset iso-8859-1\nT:Dvoř".as_bytes()).unwrap().0.ends_with('ř'));
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(decode(b"MThd\0\0\0\x06").is_err());
    }
}
