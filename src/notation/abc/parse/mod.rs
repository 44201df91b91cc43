//! Text to items, line by line. A fault costs no more than the item that holds it.

mod bar;
pub(super) mod book;
pub(super) mod chord_symbol;
pub(super) mod field;
mod music;
mod note;
mod plain;
pub(super) mod prose;
mod recovery;
mod sign;
pub(super) mod text;

use std::ops::ControlFlow;

use self::book::Line;
pub(super) use self::note::{accidental, pitch};
pub(super) use self::plain::{PlainItem, plain_item};
use super::syntax::{Element, Field, Item, ItemSink};
use crate::notation::scan::Scanner;
use crate::score::{Diagnostics, Span};

/// The fields above a book's first tune.
pub(super) fn file_header(text: &str, span: Span) -> impl Iterator<Item = Item<'_>> {
    let mut lines = book::lines(text, span);
    std::iter::from_fn(move || {
        loop {
            if let (line, Line::Field { letter, value }) = lines.next()?
                && letter != '+'
            {
                return Some(field(line, letter, value, lines.clone()));
            }
        }
    })
}

pub(super) fn tune<'a>(
    text: &'a str,
    span: Span,
    diagnostics: &mut Diagnostics,
    sink: &mut impl ItemSink<'a>,
) -> ControlFlow<()> {
    let is_field = |kind, wanted| matches!(kind, Line::Field { letter, .. } if letter == wanted);
    let mut lines = book::lines(text, span);
    let number_line = lines.clone().next().filter(|&(_, kind)| is_field(kind, 'X'));
    let key_ends_header =
        number_line.is_some() && lines.clone().any(|(_, kind)| is_field(kind, 'K'));

    let (mut in_body, mut first_music, mut open_bar) = (false, None, None);
    let mut after_early_blank = false;
    while let Some((line, kind)) = lines.next() {
        let starts_body = match kind {
            Line::Blank => {
                after_early_blank = number_line.is_some();
                continue;
            }
            Line::Comment | Line::Field { letter: '+', .. } => continue,
            Line::Field { letter, value } => {
                sink.item(&field(line, letter, value, lines.clone()), diagnostics)?;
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
            Line::Music if after_early_blank && prose::is_prose(line) => {
                let message = "expected music or a field; this line is skipped";
                diagnostics.warn(line.span(), message, "start a remark with `%`");
                continue;
            }
            Line::Music => true,
        };
        if starts_body && !in_body {
            in_body = true;
            sink.item(
                &Item { span: line.span_from(line.offset()), element: Element::BodyStart },
                diagnostics,
            )?;
        }
        if matches!(kind, Line::Music) {
            first_music.get_or_insert(line);
            after_early_blank = after_early_blank && !prose::has_note(line);
            music::line(line, &mut open_bar, diagnostics, sink)?;
        }
    }
    if let Some((number_line, _)) = number_line.filter(|_| !key_ends_header) {
        diagnostics.error(
            first_music.unwrap_or(number_line).span(),
            "expected a `K:` field to end the tune's header",
            "add a line such as `K:C` above the music",
        );
    }
    ControlFlow::Continue(())
}

/// The field on `line`, with the `+:` lines that stand first among those `below`.
fn field<'a>(
    line: Scanner<'a>,
    letter: char,
    value: Scanner<'a>,
    below: impl Iterator<Item = (Scanner<'a>, Line<'a>)>,
) -> Item<'a> {
    let bare = |value| text::without_comment(value).trimmed();
    let continuations = below
        .filter(|(_, kind)| !matches!(kind, Line::Blank | Line::Comment))
        .map_while(|(_, kind)| match kind {
            Line::Field { letter: '+', value } => Some(bare(value)),
            _ => None,
        });
    let field = Field { letter, value: bare(value), continuations: continuations.collect() };
    Item { span: Span::new(line.offset(), field.value.span().end), element: Element::Field(field) }
}
