//! A MusicXML file that has been read.

use std::sync::Arc;

use super::{build, container, parse, read};
use crate::score::{Diagnostics, Score};
use crate::written::WrittenScore;

#[derive(Debug)]
pub struct Sheet {
    /// The XML, to which all spans refer.
    pub text: String,
    pub written: WrittenScore,
    pub score: Arc<Score>,
    /// The kinds of marks that were not read, in the plural.
    pub unread: Vec<&'static str>,
}

/// For a text whose written score is not needed.
pub fn compile(text: &str) -> Score {
    let mut diagnostics = Diagnostics::default();
    let written = read::score(&parse::score(text, &mut diagnostics), &mut diagnostics);
    build::score(written, diagnostics)
}

impl Sheet {
    /// Fails only for an archive. Faults in the XML are the score's diagnostics.
    pub fn read(bytes: Vec<u8>) -> anyhow::Result<Self> {
        let text = container::unpack(bytes)?;
        let mut diagnostics = Diagnostics::default();
        let syntax = parse::score(&text, &mut diagnostics);
        let written = read::score(&syntax, &mut diagnostics);
        let unread = Vec::from_iter({ syntax }.unread);
        let score = Arc::new(build::score(written.clone(), diagnostics));
        Ok(Self { text, written, score, unread })
    }
}
