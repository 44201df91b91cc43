//! What a chord symbol asks the accompaniment to play.

use std::collections::HashMap;

use crate::notation::scan::Scanner;
use crate::theory::{Chord, Letter, chord_intervals};

/// The ways to start a chord's type, the longer first, and their usual spelling.
const QUALITIES: &[(&[&str], &str)] = &[
    (&["mmaj", "mM"], "mM"),
    (&["major", "Major", "maj", "Maj", "MAJ", "M", "Δ"], "M"),
    (&["minor", "Minor", "min", "Min", "MIN", "mi", "m", "-"], "m"),
    (&["dim", "°"], "dim"),
    (&["aug", "+"], "aug"),
    (&["ø"], "ø"),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Harmony {
    Chord(Chord),
    /// `N.C.`
    Silence,
}

pub fn is_chord(symbol: &str) -> bool {
    harmony(symbol, 0, &HashMap::new()).is_some()
}

/// Whether it is a chord only among other chords: `f` is also forte, and `B2` the name of a part.
pub fn is_doubtful(symbol: &str) -> bool {
    matches!(symbol.as_bytes(), b"f" | [b'A'..=b'G', b'2'])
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
    let first_of_several = || {
        let mut chords = symbol.split_whitespace().map(|word| chord(word, defined));
        chords.next()?.filter(|_| chords.all(|later| later.is_some()))
    };
    let Chord { root, intervals, bass } = chord(symbol, defined).or_else(first_of_several)?;
    Some(Harmony::Chord(Chord {
        root: root + transposition,
        intervals,
        bass: bass + transposition,
    }))
}

fn chord(symbol: &str, defined: &HashMap<String, Vec<i32>>) -> Option<Chord> {
    let mut rest = Scanner::new(symbol, 0);
    let is_lower_case = rest.peek()?.is_lowercase();
    let root = if is_lower_case { bass_note(&mut rest)? } else { pitch_class(&mut rest)? };
    // A bracket holds an alternative chord, or extensions that the accompaniment leaves out.
    let kind = rest
        .take_while(|next| !matches!(next, '/' | '('))
        .trim()
        .replace('♭', "b")
        .replace('♯', "#");
    let known = defined.get(&kind).map(Vec::as_slice).or_else(|| chord_intervals(&kind));
    let intervals = match (is_lower_case, kind.as_str()) {
        (true, "") => &[],
        // Words such as `do` and `go`.
        (true, "o") => return None,
        (true, _) => known?,
        (false, _) => known.or_else(|| nearest_kind(&kind))?,
    };
    let bass = rest.eat('/').then(|| bass_note(&mut rest)).flatten().unwrap_or(root);
    Some(Chord { root, intervals: intervals.to_vec(), bass })
}

/// The known type that an unknown one builds on, as `7#11` does on `7`. `None` for words.
fn nearest_kind(kind: &str) -> Option<&'static [i32]> {
    let (quality, figures) = QUALITIES
        .iter()
        .flat_map(|&(names, usual)| names.iter().map(move |name| (name, usual)))
        .find_map(|(name, usual)| Some((usual, kind.strip_prefix(name)?)))
        .unwrap_or(("", kind));
    if !are_figures(figures) {
        return None;
    }
    let degree = Scanner::new(figures.trim_start(), 0).unsigned().unwrap_or(0);
    let has_seventh = matches!(degree, 7 | 9 | 11 | 13);
    if quality.is_empty() && (figures.contains("sus") || degree == 4) {
        return chord_intervals(if has_seventh { "7sus4" } else { "sus4" });
    }
    let with = |degree: u32| chord_intervals(&format!("{quality}{degree}"));
    let simpler = || if has_seventh { with(7) } else { with(6).filter(|_| degree == 69) };
    with(degree).or_else(simpler).or_else(|| chord_intervals(quality))
}

/// Whether it has nothing but degrees and their changes, such as `7sus4`, `add2` or `9 #11`.
fn are_figures(figures: &str) -> bool {
    let mut rest = Scanner::new(figures, 0);
    while !rest.is_done() {
        let mut eat_any = |words: &[&str]| words.iter().any(|word| rest.eat_str(word));
        if eat_any(&[" ", ",", "+", "-", "sus", "alt", "aug", "dim", "no3"]) {
            continue;
        }
        eat_any(&["add", "no", "omit", "maj", "M"]);
        eat_any(&["#", "b"]);
        if !matches!(rest.unsigned(), Some(2 | 4..=7 | 9 | 11 | 13 | 69)) {
            return false;
        }
    }
    true
}

fn pitch_class(rest: &mut Scanner<'_>) -> Option<i32> {
    let natural = Letter::from_char(rest.bump()?)?.semitones();
    let sharp = rest.eat('#') || rest.eat('♯');
    let flat = !sharp && (rest.eat('b') || rest.eat('♭'));
    Some(natural + i32::from(sharp) - i32::from(flat))
}

/// Some books write a sharp in the bass as `+`.
fn bass_note(rest: &mut Scanner<'_>) -> Option<i32> {
    Some(pitch_class(rest)? + i32::from(rest.eat('+')))
}
