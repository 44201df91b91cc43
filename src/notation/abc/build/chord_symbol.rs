//! What a chord symbol asks the accompaniment to play.

use std::collections::HashMap;

use crate::notation::scan::Scanner;
use crate::theory::{Chord, Letter, chord_intervals};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Harmony {
    Chord(Chord),
    /// `N.C.`
    Silence,
}

/// `None` for text that is no chord, which leaves the accompaniment as it was.
pub fn harmony(
    symbol: &str,
    transposition: i32,
    defined: &HashMap<String, Vec<i32>>,
) -> Option<Harmony> {
    let symbol = symbol.split(';').next()?.trim();
    if ["N.C.", "N.C", "NC"].iter().any(|word| symbol.eq_ignore_ascii_case(word)) {
        return Some(Harmony::Silence);
    }
    let mut rest = Scanner::new(symbol, 0);
    let is_bass_alone = rest.peek()?.is_lowercase();
    let root = pitch_class(&mut rest)? + transposition;
    // A bracket holds an alternative chord, or extensions that the accompaniment leaves out.
    let kind = rest
        .take_while(|next| !matches!(next, '/' | '('))
        .trim()
        .replace('♭', "b")
        .replace('♯', "#");
    let intervals = match defined.get(&kind).map(Vec::as_slice).or_else(|| chord_intervals(&kind)) {
        Some(_) if is_bass_alone => Vec::new(),
        known => known?.to_vec(),
    };
    let bass = rest.eat('/').then(|| pitch_class(&mut rest)).flatten();
    let bass = bass.map_or(root, |bass| bass + transposition);
    Some(Harmony::Chord(Chord { root, intervals, bass }))
}

fn pitch_class(rest: &mut Scanner<'_>) -> Option<i32> {
    let natural = Letter::from_char(rest.bump()?)?.semitones();
    let sharp = rest.eat('#') || rest.eat('♯');
    let flat = !sharp && (rest.eat('b') || rest.eat('♭'));
    Some(natural + i32::from(sharp) - i32::from(flat))
}
