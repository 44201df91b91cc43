//! Bytes to text and back again.

use anyhow::{bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a text was stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    encoding: &'static Encoding,
    has_byte_order_mark: bool,
    line_end: &'static str,
}

impl Default for Format {
    fn default() -> Self {
        Self { encoding: UTF_8, has_byte_order_mark: false, line_end: "\n" }
    }
}

/// What has no byte-order mark and is not UTF-8 is taken as Windows-1252, which includes Latin-1.
pub(super) fn decode(bytes: &[u8]) -> anyhow::Result<(String, Format)> {
    let unmarked = || (if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0);
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(unmarked);
    let body = bytes.get(mark_length..).unwrap_or_default();
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(body) else {
        bail!("it is marked as {}, but holds bytes that are not", encoding.name());
    };
    ensure!(!text.contains('\0'), "it is a binary file, or UTF-16 without a byte-order mark");

    let both = text.matches("\r\n").count();
    let [returns, feeds] = ['\r', '\n'].map(|end| text.matches(end).count() - both);
    let ends = [(returns, "\r"), (both, "\r\n"), (feeds, "\n")];
    let line_end = ends.into_iter().max_by_key(|&(count, _)| count).map_or("\n", |(_, end)| end);
    let text = if both + returns == 0 {
        text.into_owned()
    } else {
        text.replace("\r\n", "\n").replace('\r', "\n")
    };
    Ok((text, Format { encoding, has_byte_order_mark: mark_length > 0, line_end }))
}

impl Format {
    pub fn encode(self, text: &str) -> anyhow::Result<Vec<u8>> {
        let mark = if self.has_byte_order_mark { "\u{feff}" } else { "" };
        let stored = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_16LE {
            return Ok(stored.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(stored.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let (bytes, _, is_lossy) = self.encoding.encode(&stored);
        if is_lossy {
            let is_foreign = |character: &char| self.encoding.encode(&character.to_string()).2;
            let (line, character) = (1..)
                .zip(text.lines())
                .find_map(|(number, line)| Some((number, line.chars().find(is_foreign)?)))
                .unwrap_or_default();
            bail!(
                "its encoding, {}, cannot hold the `{character}` in line {line}",
                self.encoding.name()
            );
        }
        Ok(bytes.into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_reads_alike_and_is_written_back_as_it_was() {
        let files: [&[u8]; 6] = [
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
            assert_eq!(format.encode(&text).unwrap(), bytes);
        }
    }

    #[test]
    fn a_character_outside_the_encoding_is_named_not_mangled() {
        let (_, format) = decode(b"\xe9").unwrap();
        assert!(format.encode("a\nB♭").unwrap_err().to_string().ends_with("`♭` in line 2"));
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(decode(b"MThd\0\0\0\x06").is_err());
    }
}
