//! The encoding of text that does not name one.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, WINDOWS_1252};
use itertools::Itertools;

/// More adds time and no certainty.
const MOST_BYTES_WEIGHED: usize = 1 << 16;

/// One encoding for all the strings of a file, such as its lines. It is UTF-8 if they all are.
pub(crate) fn guess<'a>(strings: impl IntoIterator<Item = &'a [u8]>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut room = MOST_BYTES_WEIGHED;
    let (mut is_utf8, mut sample) = (true, Vec::new());
    for string in strings.into_iter().filter(|string| !string.is_ascii()) {
        is_utf8 = is_utf8 && str::from_utf8(string).is_ok();
        let (weighed, rest) = string.split_at(string.len().min(room));
        room -= weighed.len();
        detector.feed(weighed, false);
        sample.extend(weighed);
        // A space after half a character would rule out the right encoding.
        if rest.is_empty() {
            detector.feed(b" ", false);
        }
    }
    if is_utf8 {
        return UTF_8;
    }
    let guessed = detector.guess(None, Utf8Detection::Deny);
    if !guessed.is_single_byte() && has_narrow_katakana(&sample) {
        return SHIFT_JIS;
    }
    let foreign_bytes = Vec::from_iter(sample.into_iter().filter(|byte| !byte.is_ascii()));
    if may_be_western(&foreign_bytes, guessed) { WINDOWS_1252 } else { guessed }
}

/// Japanese sequencers name tracks in half-width katakana, which the detector takes for Chinese.
/// Their voicing marks give them away, since only a few kana can have one.
fn has_narrow_katakana(bytes: &[u8]) -> bool {
    let text =
        SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).unwrap_or_default();
    let marked = text.chars().tuple_windows().filter(|(_, mark)| matches!(mark, 'ﾞ' | 'ﾟ'));
    let is_voiced = marked.map(|pair| matches!(pair, ('ﾊ'..='ﾎ', _) | ('ｳ' | 'ｶ'..='ﾄ', 'ﾞ')));
    is_voiced.reduce(|all, this| all && this).unwrap_or(false)
}

/// On a letter or two the detector goes astray, and reads `naïve` as `naļve`. Windows-1252, which
/// includes Latin-1, is by far the commonest.
fn may_be_western(foreign_bytes: &[u8], guessed: &'static Encoding) -> bool {
    const FEWEST_TELLING_BYTES: usize = 4;
    let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(foreign_bytes).0;
    let western = read(WINDOWS_1252);
    let is_scant =
        foreign_bytes.len() < FEWEST_TELLING_BYTES && !western.contains(char::is_control);
    is_scant || western == read(guessed)
}

#[cfg(test)]
mod tests {
    use encoding_rs::{GBK, WINDOWS_1251};

    use super::*;

    #[test]
    fn a_few_short_strings_are_enough() {
        let files: [(&Encoding, &[&str]); 8] = [
            (UTF_8, &["Flute", "Bass"]),
            (UTF_8, &["Flûte", "さくら"]),
            (WINDOWS_1252, &["Flûte", "Bourrée"]),
            (WINDOWS_1252, &["© 1996"]),
            (WINDOWS_1251, &["Вальс", "Скрипка"]),
            (SHIFT_JIS, &["さくら", "Bass", "ピアノ"]),
            (SHIFT_JIS, &["ﾋﾟｱﾉ", "ﾍﾞｰｽ"]),
            (GBK, &["茉莉花", "好一朵美丽的茉莉花"]),
        ];
        for (encoding, strings) in files {
            let stored: Vec<_> = strings.iter().map(|string| encoding.encode(string).0).collect();
            assert_eq!(guess(stored.iter().map(AsRef::as_ref)), encoding, "{strings:?}");
        }
    }

    #[test]
    fn a_long_string_may_be_cut_inside_a_character() {
        let text = format!("a{}", "さくら".repeat(MOST_BYTES_WEIGHED));
        assert_eq!(guess([&*SHIFT_JIS.encode(&text).0]), SHIFT_JIS);
    }
}
