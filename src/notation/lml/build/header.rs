//! What the frontmatter says about the whole piece.

use std::collections::HashSet;

use crate::notation::lml::Field;
use crate::score::{Beats, Diagnostics, ScoreBuilder, Tempo, TempoChange};

pub(super) fn add(frontmatter: &[Field], builder: &mut ScoreBuilder) {
    let filled = |key| field(frontmatter, key).filter(|field| !field.value.is_empty());
    if let Some(title) = filled("title").or_else(|| filled("name")) {
        builder.add_title(title.value.clone());
    }
    let written = filled("bpm").or_else(|| filled("tempo"));
    let tempo =
        written.and_then(|field| tempo(field, &mut builder.diagnostics)).unwrap_or_default();
    builder.set_tempo(TempoChange { at: Beats::ZERO, tempo, gradual: false });

    let mut seen = HashSet::new();
    let latest = Vec::from_iter(frontmatter.iter().rev().filter(|field| seen.insert(&field.key)));
    latest.iter().rev().for_each(|field| builder.add_metadata(&field.key, field.value.clone()));
}

/// The last line with this key.
pub(super) fn field<'f>(frontmatter: &'f [Field], key: &str) -> Option<&'f Field> {
    frontmatter.iter().rfind(|field| field.key == key)
}

fn tempo(field: &Field, diagnostics: &mut Diagnostics) -> Option<Tempo> {
    let tempo = field.value.parse().ok().and_then(Tempo::new);
    if tempo.is_none() {
        diagnostics.warn(
            field.span,
            "expected a tempo from 1 to 60000; the piece plays at 120",
            "write only the quarter notes a minute, as in `# bpm: 90`",
        );
    }
    tempo
}
