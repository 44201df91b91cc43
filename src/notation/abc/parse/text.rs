//! The escapes of titles and lyrics, such as `\'e` for é.

use crate::notation::scan::Scanner;
use unicode_normalization::char::compose;

const LIGATURES: [(&str, char); 11] = [
    ("ss", 'ß'),
    ("AE", 'Æ'),
    ("ae", 'æ'),
    ("OE", 'Œ'),
    ("oe", 'œ'),
    ("AA", 'Å'),
    ("aa", 'å'),
    ("/O", 'Ø'),
    ("/o", 'ø'),
    ("DH", 'Ð'),
    ("dh", 'ð'),
];

pub fn unescaped(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        plain.push_str(before);
        let (character, rest) = escape(after).unwrap_or(('\\', after));
        plain.push(character);
        text = rest;
    }
    plain + text
}

/// The character that the text after a backslash starts with, and the text after that.
fn escape(text: &str) -> Option<(char, &str)> {
    let ligature = |&(name, ligature): &(&str, char)| Some((ligature, text.strip_prefix(name)?));
    LIGATURES
        .iter()
        .find_map(ligature)
        .or_else(|| code_point(text))
        .or_else(|| accent(text))
        .or_else(|| {
            let rest = text.strip_prefix(['\\', '%', '&', '"', '-'])?;
            Some((text.chars().next()?, rest))
        })
}

fn code_point(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.strip_prefix('u')?.split_at_checked(4)?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

fn accent(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let combining = match characters.next()? {
        '`' => '\u{300}',
        '\'' => '\u{301}',
        '^' => '\u{302}',
        '~' => '\u{303}',
        '=' => '\u{304}',
        'u' => '\u{306}',
        '.' => '\u{307}',
        '"' => '\u{308}',
        'o' => '\u{30a}',
        'H' => '\u{30b}',
        'v' => '\u{30c}',
        'c' | ',' => '\u{327}',
        ';' => '\u{328}',
        _ => return None,
    };
    Some((compose(characters.next()?, combining)?, characters.as_str()))
}

pub fn without_comment(mut value: Scanner<'_>) -> Scanner<'_> {
    let mut escaped = false;
    value.split_while(|next| {
        let starts_comment = next == '%' && !escaped;
        escaped = next == '\\' && !escaped;
        !starts_comment
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_become_letters_and_unknown_ones_stay() {
        assert_eq!(unescaped(r#"Caf\'e M\"uller \ss \u00f1 50\% \q\"#), r"Café Müller ß ñ 50% \q\");
    }
}
