//! Chord symbols as text.

use super::Letter;

/// The symbol with its root, its bass and any alternative moved along the line of fifths. Other
/// words stay as they are.
pub(crate) fn transposed_symbol(symbol: &str, fifths: i32) -> String {
    let parts = symbol.split_inclusive([' ', '/', '(', ';']);
    parts.map(|part| transposed_root(part, fifths).unwrap_or_else(|| part.to_owned())).collect()
}

fn transposed_root(part: &str, fifths: i32) -> Option<String> {
    const KINDS: [&str; 9] = ["maj", "min", "dim", "aug", "sus", "add", "alt", "mi", "ma"];
    let mut characters = part.chars();
    let first = characters.next()?;
    let letter = Letter::from_char(first)?;
    let after_letter = characters.as_str();
    let (alteration, kind) = match characters.next() {
        Some('#' | '♯') => (1, characters.as_str()),
        Some('b' | '♭') => (-1, characters.as_str()),
        _ => (0, after_letter),
    };
    let word = kind.split(|next: char| !next.is_ascii_alphabetic()).next()?.to_lowercase();
    let word = KINDS.iter().fold(word, |rest, known| rest.replace(known, ""));
    // A small letter is a bass note alone, and `b9` in a bracket is none.
    let is_bass = kind.chars().all(|next| " /();".contains(next));
    if !matches!(word.as_str(), "" | "m" | "mm" | "o") || first.is_lowercase() && !is_bass {
        return None;
    }
    let above_f = letter.fifths() + 7 * alteration + fifths + 1;
    // A double sharp or flat gives way to the plainer name.
    let above_f = above_f + 12 * (i32::from(above_f < -7) - i32::from(above_f >= 14));
    let name = Letter::F.step(4 * above_f).0.with_signs(above_f.div_euclid(7));
    Some(if first.is_lowercase() { name.to_lowercase() } else { name } + kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_and_basses_move_and_words_stay() {
        for (symbol, fifths, wanted) in [
            ("G", -2, "F"),
            ("F#m7b5/C", -2, "Em7b5/Bb"),
            ("Bbmaj7(b9)", 2, "Cmaj7(b9)"),
            ("D/f# (Bm)", 1, "A/c# (F#m)"),
            ("A#dim", 7, "Bdim"),
            ("Fine N.C. Chorus", 3, "Fine N.C. Chorus"),
        ] {
            assert_eq!(transposed_symbol(symbol, fifths), wanted);
        }
    }
}
