//! A user's text, escaped so that it stays text.

use crate::notation::scan::as_scanned;

/// For a field on a line of its own.
pub(super) fn in_field(text: &str) -> String {
    escaped(text, |_| false)
}

/// For quotes or the brackets of an inline field.
pub(super) fn enclosed(text: &str) -> String {
    escaped(text, |next| matches!(as_scanned(next), '"' | '[' | ']' | '%' | '\\'))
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
    let is_sign = |next: char| {
        let scanned = as_scanned(next);
        ("-_*|~\\".contains(scanned) || scanned.is_whitespace()) && !matches!(next, ' ' | '-')
    };
    escaped(text, is_sign).replace('-', "\\-").replace(' ', "~")
}

/// Characters that are `reserved`, or that would be read as HTML or TeX, are given by their number.
fn escaped(text: &str, reserved: impl Fn(char) -> bool) -> String {
    let (may_hold_entity, may_hold_tag) = (text.contains(';'), text.contains('>'));
    let is_markup = |next: char| match next {
        '&' => may_hold_entity,
        '<' => may_hold_tag,
        _ => next.is_control() || matches!(next, '{' | '\u{2028}' | '\u{2029}'),
    };
    let mut escaped = String::with_capacity(text.len());
    for next in text.trim().chars() {
        if reserved(next) || is_markup(next) {
            escaped += &format!("\\u{:04x}", u32::from(next));
        } else {
            escaped.extend(matches!(next, '\\' | '%').then_some('\\').into_iter().chain([next]));
        }
    }
    escaped
}
