//! Text to items, line by line. A fault costs no more than the item that holds it.

mod bar;
mod music;
mod note;

pub(super) use note::pitch;

use super::book::{self, Line};
use super::syntax::{Element, Field, Item};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span};

/// Takes each item as it is found, so that a long tune's are never all in memory.
pub(super) type Take<'t, 'a> = &'t mut dyn FnMut(&Item<'a>, &mut Diagnostics);

/// The fields above a book's first tune.
pub(super) fn file_header(text: &str, span: Span) -> Vec<Item<'_>> {
    let mut items = Vec::new();
    for (line, kind) in book::lines(text, span) {
        if let Line::Field { letter, value } = kind {
            push_field(&mut items, line.offset(), letter, value);
        }
    }
    items
}

pub(super) fn tune<'a>(
    text: &'a str,
    span: Span,
    diagnostics: &mut Diagnostics,
    take: Take<'_, 'a>,
) {
    let is_field = |kind, wanted| matches!(kind, Line::Field { letter, .. } if letter == wanted);
    let lines = || book::lines(text, span);
    let number_line = lines().next().filter(|&(_, kind)| is_field(kind, 'X'));
    let key_ends_header = number_line.is_some() && lines().any(|(_, kind)| is_field(kind, 'K'));

    // Fields wait here until the next music, since a `+:` line may add to them.
    let mut fields = Vec::new();
    let mut in_body = false;
    let mut first_music = None;
    for (line, kind) in lines() {
        let starts_body = match kind {
            Line::Blank | Line::Comment => continue,
            Line::Field { letter, value } => {
                push_field(&mut fields, line.offset(), letter, value);
                letter == 'K'
            }
            Line::Music if key_ends_header && !in_body => {
                diagnostics.warn(
                    line.span(),
                    "expected a field in the tune's header; this line is skipped",
                    "move music below the `K:` line, or start a remark with `%`",
                );
                continue;
            }
            Line::Music => true,
        };
        if starts_body && !in_body {
            in_body = true;
            fields.push(Item { span: line.span_from(line.offset()), element: Element::BodyStart });
        }
        if matches!(kind, Line::Music) {
            first_music.get_or_insert(line);
            fields.drain(..).for_each(|field| take(&field, diagnostics));
            music::line(line, diagnostics, take);
        }
    }
    fields.iter().for_each(|field| take(field, diagnostics));
    if let Some((number_line, _)) = number_line.filter(|_| !key_ends_header) {
        diagnostics.error(
            first_music.unwrap_or(number_line).span(),
            "expected a `K:` field to end the tune's header",
            "add a line such as `K:C` above the music, with no blank line before it",
        );
    }
}

fn push_field<'a>(fields: &mut Vec<Item<'a>>, start: usize, letter: char, value: Scanner<'a>) {
    let value = without_comment(value).trimmed();
    if letter != '+' {
        let field = Field { letter, value, continuations: Vec::new() };
        return fields.push(Item {
            span: Span::new(start, value.span().end),
            element: Element::Field(field),
        });
    }
    let last = fields.iter_mut().rev().find_map(|item| match &mut item.element {
        Element::Field(field) => Some(field),
        _ => None,
    });
    last.into_iter().for_each(|field| field.continuations.push(value));
}

pub(super) fn without_comment(mut value: Scanner<'_>) -> Scanner<'_> {
    let mut escaped = false;
    value.split_while(|next| {
        let starts_comment = next == '%' && !escaped;
        escaped = next == '\\' && !escaped;
        !starts_comment
    })
}
