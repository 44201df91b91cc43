//! The escapes of titles and lyrics, such as `\'e`, `\'{e}` or `&eacute;` for é.

use unicode_normalization::char::compose;

use crate::notation::scan::{Scanner, html_entity};

const LIGATURES: [(&str, char); 13] = [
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
    ("TH", 'Þ'),
    ("th", 'þ'),
];

/// TeX's letters that are no accent on another.
const LETTERS: [(char, char); 5] = [('o', 'ø'), ('O', 'Ø'), ('l', 'ł'), ('L', 'Ł'), ('i', 'ı')];

pub fn unescaped(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(index) = text.find(['\\', '{', '&']) {
        plain.push_str(&text[..index]);
        text = &text[index..];
        if let Some((meaning, length)) = html_entity(text) {
            plain.push_str(&meaning);
            text = &text[length..];
        } else if let Some((character, rest)) = escape(text).or_else(|| in_braces(text, escape)) {
            plain.push(character);
            text = rest;
        } else {
            plain.push_str(&text[..1]);
            text = &text[1..];
        }
    }
    plain + text
}

/// The character that a text starts with, and the text after it.
type Escaped<'a> = Option<(char, &'a str)>;

fn escape(text: &str) -> Escaped<'_> {
    let text = text.strip_prefix('\\')?;
    let ligature = |&(name, ligature): &(&str, char)| Some((ligature, text.strip_prefix(name)?));
    let (character, rest) = (LIGATURES.iter().find_map(ligature))
        .or_else(|| code_point(text))
        .or_else(|| accent(text))
        .or_else(|| letter(text))
        .or_else(|| first(text).filter(|(sign, _)| "\\%&\"-".contains(*sign)))?;
    // In TeX an empty group ends a command's name.
    Some((character, rest.strip_prefix("{}").unwrap_or(rest)))
}

fn first(text: &str) -> Escaped<'_> {
    let mut characters = text.chars();
    Some((characters.next()?, characters.as_str()))
}

fn in_braces<'a>(text: &'a str, read: fn(&str) -> Escaped<'_>) -> Escaped<'a> {
    let (character, rest) = read(text.strip_prefix('{')?)?;
    Some((character, rest.strip_prefix('}')?))
}

fn code_point(text: &str) -> Escaped<'_> {
    let (digits, rest) = match first(text)? {
        ('u', rest) => rest.split_at_checked(4)?,
        ('U', rest) => rest.split_at_checked(8)?,
        _ => return None,
    };
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}

/// People write `S\oren`, but `\line` is more likely a command than a Polish word.
fn letter(text: &str) -> Escaped<'_> {
    let (name, rest) = first(text)?;
    let &(_, letter) = LETTERS.iter().find(|&&(known, _)| known == name)?;
    (matches!(name, 'o' | 'O') || !rest.starts_with(char::is_alphabetic)).then_some((letter, rest))
}

fn accent(text: &str) -> Escaped<'_> {
    let (sign, rest) = first(text)?;
    let combining = match sign {
        '`' => '\u{300}',
        '\'' => '\u{301}',
        '^' => '\u{302}',
        '~' => '\u{303}',
        '=' => '\u{304}',
        'u' => '\u{306}',
        '.' => '\u{307}',
        '"' => '\u{308}',
        'o' | 'r' => '\u{30a}',
        'H' => '\u{30b}',
        'v' => '\u{30c}',
        'c' | ',' => '\u{327}',
        ';' | 'k' => '\u{328}',
        _ => return None,
    };
    // TeX takes the dot off an i before it puts an accent there.
    let base: fn(&str) -> Escaped<'_> =
        |text| text.strip_prefix("\\i").map(|rest| ('i', rest)).or_else(|| first(text));
    let after_space = rest.strip_prefix(' ').filter(|_| sign.is_alphabetic() && sign != 'o');
    let (letter, rest) = in_braces(rest, base).or_else(|| base(after_space.unwrap_or(rest)))?;
    Some((compose(letter, combining)?, rest))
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

    #[test]
    fn tex_may_have_braces_and_spaces() {
        let written =
            r#"\o {\"o} \c{c} \'{e} {\O} S\oren \oa \c c \'{\i} \ss{}e Micha\l \v{S} \U0001D11E"#;
        assert_eq!(unescaped(written), "ø ö ç é Ø Søren å ç í ße Michał Š 𝄞");
        assert_eq!(unescaped(r"{x} {\q} \c{1} \line {"), r"{x} {\q} \c{1} \line {");
    }

    #[test]
    fn entities_become_letters_and_a_plain_ampersand_stays() {
        assert_eq!(unescaped("Caf&eacute; &amp; O&#39;Neill&rsquo;s &#xe9;"), "Café & O'Neill’s é");
        assert_eq!(unescaped(r"R&B; A & B &nosuch; \&amp; &"), "R&B; A & B &nosuch; &amp; &");
    }
}
