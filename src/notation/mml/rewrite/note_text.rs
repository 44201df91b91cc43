//! The text of one note, taken apart and put together again.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::notation::mml::read::TracedNote;
use crate::notation::mml::syntax::{Attribute, Body, ItemSign, Statement, StatementKind};
use crate::notation::rewrite::Replacement;
use crate::score::Span;

/// The text of a note while it is edited, in pieces so that blanks and comments between them stay.
pub(super) struct NoteText<'a> {
    pub note: &'a TracedNote,
    /// Where the prefixes, the letter and its flats stand.
    head: Span,
    pub prefixes: String,
    pub letter: char,
    /// What follows the letter at once: its flats, and new signs.
    pub joined: String,
    pub suffixes: Vec<SuffixText<'a>>,
}

pub(super) struct SuffixText<'a> {
    pub span: Span,
    pub sign: &'a ItemSign,
    pub text: String,
}

impl<'a> NoteText<'a> {
    pub fn new(text: &str, start: usize, note: &'a TracedNote) -> Option<Self> {
        let Body::Note { flats, end, .. } = note.item.body else { return None };
        let head = Span::new(start, end);
        let written = text.get(head.range())?;
        let (written, joined) =
            written.split_at_checked(written.len().checked_sub(flats.try_into().ok()?)?)?;
        let letter = written.chars().next_back()?;
        let suffixes = note.item.suffixes.iter().map(|suffix| {
            Some(SuffixText {
                span: suffix.span,
                sign: &suffix.sign,
                text: text.get(suffix.span.range())?.to_owned(),
            })
        });
        Some(Self {
            note,
            head,
            prefixes: written.strip_suffix(letter)?.to_owned(),
            letter,
            joined: joined.to_owned(),
            suffixes: suffixes.collect::<Option<_>>()?,
        })
    }

    /// The text that the suffix at `index` follows.
    pub fn before(&mut self, index: usize) -> &mut String {
        let suffix = index.checked_sub(1).and_then(|index| self.suffixes.get_mut(index));
        suffix.map_or(&mut self.joined, |suffix| &mut suffix.text)
    }

    /// Deletes the suffixes in a range that are of one kind, and writes `signs` where the first
    /// was. If there was none, they go before the suffix at `otherwise`.
    pub fn replace(
        &mut self,
        range: Range<usize>,
        is_kind: fn(&ItemSign) -> bool,
        mut signs: String,
        otherwise: usize,
    ) {
        let suffixes = self.suffixes.get_mut(range).unwrap_or_default();
        for suffix in suffixes.iter_mut().filter(|suffix| is_kind(suffix.sign)) {
            suffix.text = std::mem::take(&mut signs);
        }
        self.before(otherwise).push_str(&signs);
    }

    /// Mends what would now be read as one token: `/` and a number, or a capital and the note `b`.
    pub fn keep_tokens_apart(&mut self, text: &str, chosen: &BTreeSet<Span>) {
        let mut last = self.joined.chars().next_back();
        for suffix in self.suffixes.iter_mut().filter(|suffix| !suffix.text.is_empty()) {
            match (suffix.sign, last) {
                (ItemSign::Number(_), Some('/')) => suffix.text.insert_str(0, "2 "),
                (ItemSign::Number(_), Some('0'..='9')) if !follows_blank(text, suffix.span) => {
                    suffix.text.insert(0, ' ')
                }
                _ => {}
            }
            last = suffix.text.chars().next_back();
        }

        let end = self.suffixes.last().map_or(self.head.end, |suffix| suffix.span.end);
        let is_next_chosen =
            chosen.range(Span::new(end, end)..).next().is_some_and(|next| next.start == end);
        let next = text.get(end..).unwrap_or_default();
        let may_be_b = next.starts_with('b')
            || is_next_chosen
                && next.trim_start_matches(['^', '_']).starts_with(|it| matches!(it, 'a'..='g'));
        if self.letter.is_ascii_uppercase() && matches!(last, None | Some('b')) && may_be_b {
            self.before(self.suffixes.len()).push(' ');
        }
        if self.letter == 'b' && self.prefixes.is_empty() {
            let earlier = text.get(..self.head.start).unwrap_or_default();
            // A run of flats longer than two is an error already.
            let letter = earlier.chars().rev().take(3).find(|&earlier| earlier != 'b');
            if matches!(letter, Some('A'..='G')) && text.get(self.head.range()) != Some("b") {
                self.prefixes.push(' ');
            }
        }
    }

    pub fn replacements(self, text: &str) -> impl Iterator<Item = Replacement> {
        let head = (self.head, format!("{}{}{}", self.prefixes, self.letter, self.joined));
        let suffixes = [head]
            .into_iter()
            .chain(self.suffixes.into_iter().map(|suffix| (suffix.span, suffix.text)));
        suffixes.filter_map(move |(span, new)| {
            // What is only added to leaves its text alone, which may hold another target.
            match new.strip_prefix(text.get(span.range())?) {
                Some("") => None,
                Some(added) => Some(Replacement {
                    span: Span::new(span.end, span.end),
                    text: added.to_owned(),
                }),
                None => Some(Replacement { span, text: new }),
            }
        })
    }
}

fn follows_blank(text: &str, span: Span) -> bool {
    text.get(..span.start).is_some_and(|before| before.ends_with(char::is_whitespace))
}

/// Whether a suffix is a `( )` that signs for this attribute must follow: it would override them,
/// or pass them on to notes of its own.
pub(super) fn is_barrier(sign: &ItemSign, attribute: Attribute) -> bool {
    let bars = |statement: &Statement| match &statement.kind {
        StatementKind::Length(_) => attribute == Attribute::Length,
        StatementKind::Assign(assigned, ..) => *assigned == attribute,
        _ => true,
    };
    matches!(sign, ItemSign::Statements(statements) if statements.iter().any(bars))
}
