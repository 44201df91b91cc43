//! What the frontmatter says about the whole piece.

use std::collections::HashSet;

use crate::notation::lml::{Field, Tree};
use crate::score::{Beats, Diagnostics, Score, Tempo, TempoChange};

pub(super) fn add(tree: &Tree, score: &mut Score, diagnostics: &mut Diagnostics) {
    let either = |key, other| {
        let filled = |key| tree.field(key).filter(|field| !field.value.is_empty());
        filled(key).or_else(|| filled(other))
    };
    score.title = either("title", "name").map(|field| field.value.clone());
    let tempo = either("bpm", "tempo").and_then(|field| tempo(field, diagnostics));
    score.tempos =
        vec![TempoChange { at: Beats::ZERO, tempo: tempo.unwrap_or_default(), gradual: false }];

    let mut seen = HashSet::new();
    let latest = tree.frontmatter.iter().rev().filter(|field| seen.insert(&field.key));
    score.metadata = latest.map(|field| (field.key.clone(), field.value.clone())).collect();
    score.metadata.reverse();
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
