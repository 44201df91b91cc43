//! Colours, from the same cells that the compiler reads.

use super::parse;
use super::read::pitch::Marks;
use super::syntax::{Cell, NULL, REST, Record, RowKind, Segment, SpineKind};
use crate::notation::{Token, TokenKind};
use crate::score::{Diagnostics, Span};

pub(super) fn classify(text: &str) -> Vec<Token> {
    let document = parse::document(text, &mut Diagnostics::default());
    let remarks = document.remarks.iter().map(|&span| Token { span, kind: TokenKind::Comment });
    let mut tokens: Vec<Token> = remarks.collect();
    for segment in &document.segments {
        push_segment(segment, &mut |span, kind| tokens.push(Token { span, kind }));
    }
    tokens.retain(|token| token.span.start < token.span.end);
    tokens.sort_by_key(|token| token.span.start);
    tokens
}

fn push_segment(segment: &Segment<'_>, push: &mut impl FnMut(Span, TokenKind)) {
    for record in &segment.records {
        let acts =
            [Record::FILTER, Record::RATIO_SYMBOL, Record::DRUM_SYMBOL].contains(&record.key);
        push(Span::new(record.span.start, record.value.offset()), TokenKind::Keyword);
        push(record.value.span(), if acts { TokenKind::Value } else { TokenKind::Text });
    }
    segment.spines.iter().for_each(|spine| push(spine.heading.span(), TokenKind::Keyword));
    for row in &segment.rows {
        for (column, &cell) in segment.cells(row).iter().enumerate() {
            let kind = match (row.kind, segment.kind(column), cell.rest()) {
                (RowKind::Comment, ..) | (_, _, NULL | "*") => TokenKind::Comment,
                (kind, _, text) if kind == RowKind::Bar || parse::is_end(text) => {
                    TokenKind::Structure
                }
                (RowKind::Interpretation, ..) => TokenKind::Keyword,
                (_, SpineKind::Ratio | SpineKind::Drum, REST) => TokenKind::Rest,
                (_, SpineKind::Ratio | SpineKind::Drum, _) => {
                    push_note(cell, push);
                    continue;
                }
                (_, SpineKind::Timeline(_) | SpineKind::Reference, _) => TokenKind::Value,
                (_, SpineKind::Velocity, _) => TokenKind::Decoration,
                (_, SpineKind::Other, _) => TokenKind::Text,
            };
            push(cell.span(), kind);
        }
    }
}

/// Marks have colours of their own, except in a token with a name, whose letters they may be.
fn push_note(mut cell: Cell<'_>, push: &mut impl FnMut(Span, TokenKind)) {
    let pitch = cell.rest().trim_matches(Marks::SIGNS);
    let is_named = pitch.is_empty() || pitch.starts_with(char::is_alphabetic);
    let kind_of = |next| match next {
        '_' => TokenKind::Grouping,
        'H' | 'h' if !is_named => TokenKind::Grouping,
        'V' | 'v' if !is_named => TokenKind::Decoration,
        _ => TokenKind::Note,
    };
    while let Some(kind) = cell.peek().map(kind_of) {
        push(cell.split_while(|next| kind_of(next) == kind).span(), kind);
    }
}
