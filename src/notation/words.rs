//! A piece's own words, for writers whose formats cannot escape them.

/// With a space for each line end, tab or other control character.
pub(super) fn on_one_line(text: &str) -> String {
    let is_break = |next: char| next.is_control() || matches!(next, '\u{2028}' | '\u{2029}');
    text.replace("\r\n", " ").replace(is_break, " ")
}

/// The metadata that tells about the piece, rather than about the text that it was read from.
pub(super) fn facts(metadata: &[(String, String)]) -> impl Iterator<Item = (&str, &str)> {
    let is_setting = |name: &str| {
        let name = name.trim_end_matches(|last: char| last.is_ascii_digit());
        matches!(name, "number" | "title" | "name" | "bpm" | "tempo" | "staff")
    };
    let all = metadata.iter().map(|(name, value)| (name.as_str(), value.as_str()));
    all.filter(move |(name, value)| !is_setting(name) && !value.trim().is_empty())
}
