//! Bytes to text and back again.

use std::fmt;
use std::sync::Arc;

use anyhow::{Context, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::line_encoding::LineEncoding;
use super::line_ends::{self, usual_end};
use super::rewriting::Rewriting;
use crate::notation::Notation;
use crate::score::{Diagnostic, Span};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// How a text was stored.
#[derive(Clone, Debug)]
pub(crate) struct TextFormat {
    encoding: LineEncoding,
    /// If the file is in UTF-16, the other fields describe it as converted to UTF-8.
    utf16: Option<&'static Encoding>,
    has_byte_order_mark: bool,
    line_end: &'static [u8],
    /// The bytes after any byte-order mark, unless they are those of the text.
    stored: Option<Arc<Vec<u8>>>,
}

impl Default for TextFormat {
    fn default() -> Self {
        let encoding = LineEncoding::Single(UTF_8);
        Self { encoding, utf16: None, has_byte_order_mark: false, line_end: b"\n", stored: None }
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

pub(super) struct DecodedText {
    /// It has LF for every kind of line end.
    pub text: String,
    pub format: TextFormat,
    /// Where the encoding is in doubt.
    pub warning: Option<Diagnostic>,
}

pub(super) fn decode(mut bytes: Vec<u8>) -> anyhow::Result<DecodedText> {
    let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
    bytes.drain(..mark_length.unwrap_or(0));
    let utf16 = marked.or_else(|| unmarked_utf16(&bytes)).filter(|&found| found != UTF_8);
    if let Some(utf16) = utf16 {
        let text = utf16.decode_without_bom_handling_and_without_replacement(&bytes);
        let problem = || format!("it is marked as {}, but holds bytes that are not", utf16.name());
        bytes = text.with_context(problem)?.into_owned().into_bytes();
    }
    ensure!(!is_binary(&bytes), "it is a binary file, not text");

    // Real UTF-8 outranks a declaration, which is often left over from before a conversion.
    let is_marked = marked.or(utf16).is_some();
    let label = Notation::declared_encoding(&bytes);
    let declared = (label.and_then(Encoding::for_label))
        .filter(|&found| found.is_ascii_compatible() && found != UTF_8);
    let has_label = label.is_some();
    let mut format =
        TextFormat { utf16, has_byte_order_mark: marked.is_some(), ..TextFormat::default() };
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => {
            format.encoding = LineEncoding::Single(
                declared.filter(|_| !is_marked && text.is_ascii()).unwrap_or(UTF_8),
            );
            if !text.contains('\r') {
                return Ok(DecodedText { text, format, warning: None });
            }
            text.into_bytes()
        }
        Err(invalid) => {
            format.encoding = LineEncoding::of(invalid.as_bytes(), declared, is_marked);
            invalid.into_bytes()
        }
    };

    let (mut text, mut first_foreign) = (String::with_capacity(bytes.len()), None);
    for line in line_ends::lines(&bytes) {
        let start = text.len();
        text.push_str(&format.encoding.decode(line.body));
        if first_foreign.is_none() && text.as_bytes()[start..] != *line.body {
            first_foreign = Some(Span::new(start, text.len()));
        }
        text.extend((!line.end.is_empty()).then_some('\n'));
    }
    let warning = first_foreign
        .and_then(|line| doubt(&text, line, format.encoding, has_label, declared.is_some()));
    format.line_end = usual_end(&bytes).unwrap_or(format.line_end);
    format.stored = Some(Arc::new(bytes));
    Ok(DecodedText { text, format, warning })
}

/// A text may have a few control characters, and be padded at its end.
fn is_binary(bytes: &[u8]) -> bool {
    let length = bytes
        .iter()
        .rposition(|byte| !matches!(byte, 0 | 0x1a))
        .map_or(bytes.len(), |last| last + 1);
    let body = &bytes[..length];
    let is_strange = |byte: &u8| (*byte < b' ') & !(b'\t'..=b'\r').contains(byte) | (*byte == 0x7f);
    // Counted in bytes, which the processor adds many at a time.
    let in_block = |block: &[u8]| block.iter().map(|byte| u8::from(is_strange(byte))).sum::<u8>();
    let strange: usize = body.chunks(128).map(|block| usize::from(in_block(block))).sum();
    memchr::memchr_iter(0, body).count() > (length / 32).min(16) || strange > 16 + length / 20
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let mostly = |is_ascii: fn(&[u8]) -> bool| {
        bytes.len().is_multiple_of(2)
            && 3 * bytes.chunks(2).filter(|pair| is_ascii(pair)).count() > bytes.len()
    };
    match bytes.contains(&0) {
        true if mostly(|pair| matches!(pair, [1..=255, 0])) => Some(UTF_16LE),
        true if mostly(|pair| matches!(pair, [0, 1..=255])) => Some(UTF_16BE),
        _ => None,
    }
}

/// `line` is the first that is not UTF-8. Windows-1252, which includes Latin-1, is too common in
/// old files to remark on.
fn doubt(
    text: &str,
    mut line: Span,
    encoding: LineEncoding,
    has_label: bool,
    is_label_used: bool,
) -> Option<Diagnostic> {
    let name = encoding.main().name();
    let message = match (encoding.other(), text.find(char::REPLACEMENT_CHARACTER)) {
        (Some(other), _) => format!(
            "the file is UTF-8, but this line has bytes that are not; they are read as {}",
            other.name()
        ),
        (None, Some(at)) => {
            line = Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8());
            format!("these bytes mean nothing in the file's encoding, {name}")
        }
        _ if is_label_used => return None,
        _ if has_label => {
            format!("the encoding that the file declares does not fit; it is read as {name}")
        }
        _ if encoding.main() == WINDOWS_1252 && !has_foreign_word(text) => return None,
        _ => format!("the file is not UTF-8; its encoding seems to be {name}"),
    };
    let help = "saving keeps these bytes; if the letters are wrong, convert the file to UTF-8";
    Some(Diagnostic::warning(line, message, help))
}

/// Western words hardly ever have four accented letters in a row.
fn has_foreign_word(text: &str) -> bool {
    text.split(|next: char| next.is_ascii() || next.is_whitespace())
        .any(|run| run.chars().nth(3).is_some())
}

impl TextFormat {
    pub fn in_utf8(&self) -> Self {
        let converted = |stored: &Arc<Vec<u8>>| {
            let mut bytes = Vec::with_capacity(stored.len());
            for line in line_ends::lines(stored) {
                bytes.extend_from_slice(self.encoding.decode(line.body).as_bytes());
                bytes.extend_from_slice(line.end);
            }
            Arc::new(bytes)
        };
        Self {
            line_end: self.line_end,
            stored: self.stored.as_ref().map(converted),
            ..Self::default()
        }
    }

    /// For another text, which has no lines in common with the stored one.
    pub fn emptied(&self) -> Self {
        Self { stored: Some(Arc::default()), ..self.clone() }
    }

    /// The bytes, and their format. `original` is the text that came with this format.
    pub fn encode(self, text: &str, original: &str) -> Result<(Vec<u8>, Self), Unencodable> {
        let Self { encoding, line_end, .. } = self;
        let is_plain = self.stored.is_none() && encoding.main() == UTF_8;
        let old = self.stored.as_deref().map_or(original.as_bytes(), Vec::as_slice);
        let rewritten =
            (!is_plain).then(|| Rewriting { encoding, line_end }.file(old, original, text));
        let stored = rewritten.transpose().map_err(|character| {
            let line = 1 + text.split(character).next().unwrap_or_default().matches('\n').count();
            Unencodable { encoding: encoding.main().name(), character, line }
        })?;

        let mark = if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" };
        let mut bytes = [mark.as_bytes(), stored.as_deref().unwrap_or(text.as_bytes())].concat();
        if let Some(utf16) = self.utf16 {
            let pair = if utf16 == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            bytes = String::from_utf8_lossy(&bytes).encode_utf16().flat_map(pair).collect();
        }
        Ok((bytes, Self { stored: stored.map(Arc::new), ..self }))
    }
}
