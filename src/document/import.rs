//! Music from a file that is shown, played and converted, but never edited.

use std::path::Path;
use std::sync::Arc;

use crate::convert::Origin;
use crate::musicxml::{Sheet, is_musicxml, is_xml};
use crate::performance::{Recording, is_midi_file};
use crate::score::{Diagnostic, Score};

#[derive(Clone, Debug)]
pub(crate) enum Import {
    Midi(Arc<Recording>),
    MusicXml(Arc<Sheet>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImportFormat {
    Midi,
    MusicXml,
}

impl ImportFormat {
    pub fn of_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "mid" | "midi" | "kar" => Some(Self::Midi),
            "musicxml" | "mxl" | "xml" => Some(Self::MusicXml),
            _ => None,
        }
    }

    /// By the content, or else by the name. A text under the name of an XML file stays a text.
    pub(super) fn of_file(path: Option<&Path>, bytes: &[u8]) -> Option<Self> {
        match path.and_then(Self::of_extension) {
            _ if is_midi_file(bytes) => Some(Self::Midi),
            _ if is_musicxml(bytes) => Some(Self::MusicXml),
            named => named.filter(|&format| format == Self::Midi || is_xml(bytes)),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Midi => "MIDI",
            Self::MusicXml => "MusicXML",
        }
    }
}

impl Import {
    pub(super) fn read(format: ImportFormat, bytes: Vec<u8>) -> anyhow::Result<Self> {
        Ok(match format {
            ImportFormat::Midi => Self::Midi(Arc::new(Recording::read(bytes)?)),
            ImportFormat::MusicXml => Self::MusicXml(Arc::new(Sheet::read(bytes)?)),
        })
    }

    pub fn format(&self) -> ImportFormat {
        match self {
            Self::Midi(_) => ImportFormat::Midi,
            Self::MusicXml(_) => ImportFormat::MusicXml,
        }
    }

    pub fn score(&self) -> &Arc<Score> {
        match self {
            Self::Midi(recording) => &recording.score,
            Self::MusicXml(sheet) => &sheet.score,
        }
    }

    pub fn recording(&self) -> Option<&Arc<Recording>> {
        match self {
            Self::Midi(recording) => Some(recording),
            Self::MusicXml(_) => None,
        }
    }

    /// The message of one of its diagnostics, with the place.
    pub fn describe(&self, Diagnostic { span, message, .. }: &Diagnostic) -> String {
        match self {
            Self::Midi(_) => message.clone(),
            Self::MusicXml(sheet) => {
                let before = sheet.text.get(..span.start).unwrap_or_default();
                format!("line {}: {message}", 1 + before.matches('\n').count())
            }
        }
    }

    pub fn origin(&self) -> Origin<'_> {
        match self {
            Self::Midi(_) => Origin::Recording,
            Self::MusicXml(sheet) => Origin::Sheet(sheet),
        }
    }
}
