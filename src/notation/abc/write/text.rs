//! A user's text, escaped so that it stays text.

/// For a field on a line of its own.
pub(super) fn in_field(text: &str) -> String {
    escaped(text, |_| false)
}

/// For quotes or the brackets of an inline field.
pub(super) fn enclosed(text: &str) -> String {
    escaped(text, |next| matches!(next, '"' | '[' | ']' | '%' | '\\'))
}

/// Some first characters would make it a remark.
pub(super) fn chord_symbol(text: &str) -> String {
    let text = enclosed(text);
    match text.split_at_checked(1).filter(|(first, _)| "^_<>@".contains(first)) {
        Some((first, rest)) => escaped(first, |_| true) + rest,
        None => text,
    }
}

pub(super) fn syllable(text: &str) -> String {
    let is_sign = |next: char| "_*|~\\".contains(next) || next.is_whitespace() && next != ' ';
    escaped(text, is_sign).replace('-', "\\-").replace(' ', "~")
}

/// Characters that are `reserved` are given by their number.
fn escaped(text: &str, reserved: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    let may_hold_entity = text.contains(';');
    for next in text.trim().chars() {
        match next {
            _ if reserved(next)
                || next.is_control()
                || matches!(next, '{' | '\u{2028}' | '\u{2029}') =>
            {
                escaped += &format!("\\u{:04x}", u32::from(next));
            }
            '\\' | '%' => escaped.extend(['\\', next]),
            '&' if may_hold_entity => escaped.extend(['\\', next]),
            _ => escaped.push(next),
        }
    }
    escaped
}
