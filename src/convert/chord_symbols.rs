//! The chord symbols of a transposing voice. Its notes are converted as they sound, and so the
//! symbols must be too.

use std::collections::HashMap;

use crate::score::{Score, Span};
use crate::theory::{ChordTypes, Interval};
use crate::written::{Placed, WrittenKey, WrittenScore};

/// A page and its score with sounding symbols, unless they have those already.
pub(super) fn at_sounding_pitch(
    page: &WrittenScore,
    score: &Score,
) -> Option<(WrittenScore, Score)> {
    let mut moved = HashMap::<(&str, Span), String>::new();
    for voice in &page.voices {
        for Placed { at, value: (text, span), .. } in &voice.chord_symbols {
            let key =
                Placed::latest_in_time(&voice.keys, *at).map_or(page.header.key, |it| it.value);
            let WrittenKey { signature, transposition } = key;
            let interval = Interval::from_key(signature.key, transposition);
            if !interval.is_octaves()
                && let Some(sounding) = interval.chord_symbol(text, &ChordTypes::new())
            {
                moved.insert((text, *span), sounding);
            }
        }
    }
    let (mut page, mut score) = (!moved.is_empty()).then(|| (page.clone(), score.clone()))?;
    let written = page.voices.iter_mut().flat_map(|voice| &mut voice.chord_symbols);
    let played = score.chord_symbols.iter_mut().map(|it| (&mut it.text, it.span));
    for (text, span) in
        written.map(|Placed { value: (text, span), .. }| (text, *span)).chain(played)
    {
        if let Some(sounding) = moved.get(&(text.as_str(), span)).cloned() {
            *text = sounding;
        }
    }
    Some((page, score))
}
