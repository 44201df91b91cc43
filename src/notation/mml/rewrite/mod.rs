//! Musical edits, written as a person would write them.
//!
//! No sign of a note reaches beyond that note, so only the targets' own text ever changes.

mod length;
mod pitch;

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::event::Origin;
use super::run::{self, WrittenNote};
use super::syntax::{Attribute, Body, Command, CommandKind, Sign};
use super::{parse, ties};
use crate::notation::NoteEdit;
use crate::notation::rewrite::{Replacement, Rewrite};
use crate::score::{Diagnostics, Span};

pub(super) fn edit(text: &str, targets: &[Span], edit: NoteEdit) -> Result<Rewrite, String> {
    let (commands, _) = parse::file(text);
    let (mut phrase, written) = run::traced(&commands, text.len());
    let computed: HashMap<Span, &str> = (phrase.events.iter())
        .filter_map(|event| Some((event.span, refusal(event.tone()?.origin)?)))
        .collect();

    let links = ties::join(&mut phrase.events, &mut Diagnostics::default());
    let tied = links.into_iter().filter(|(first, _)| targets.binary_search(first).is_ok());
    let chosen: BTreeSet<Span> =
        targets.iter().copied().chain(tied.map(|(_, part)| part)).collect();
    if let Some(reason) = chosen.iter().find_map(|span| computed.get(span)) {
        return Err((*reason).to_owned());
    }

    let mut replacements = Vec::new();
    for span in &chosen {
        let draft = written.get(span).and_then(|note| Draft::new(text, note));
        let mut draft = draft.ok_or("there is no written note here")?;
        match edit {
            NoteEdit::Transpose(semitones) => draft.transpose(semitones),
            NoteEdit::Halve | NoteEdit::Double => draft.resize(edit),
        }
        draft.keep_tokens_apart(text, &chosen);
        replacements.extend(draft.replacements(text));
    }
    Ok(Rewrite { replacements, companions: chosen.into_iter().collect() })
}

fn refusal(origin: Origin) -> Option<&'static str> {
    match origin {
        Origin::Written => None,
        Origin::Macro => Some("this note comes from a macro; edit its definition in the text"),
        Origin::Call => Some("this note is made by a call; edit its arguments in the text"),
        Origin::Effector => Some("this note is computed by an effector; edit it in the text"),
    }
}

/// The text of a note while it is edited, in pieces so that blanks and comments between them stay.
struct Draft<'a> {
    note: &'a WrittenNote,
    /// Where the prefixes, the letter and its flats stand.
    head: Span,
    prefixes: String,
    letter: char,
    /// What follows the letter at once: its flats, and new signs.
    joined: String,
    suffixes: Vec<Piece<'a>>,
}

struct Piece<'a> {
    span: Span,
    sign: &'a Sign,
    text: String,
}

impl<'a> Draft<'a> {
    fn new(text: &str, note: &'a WrittenNote) -> Option<Self> {
        let Body::Note { flats, head, .. } = note.item.body else { return None };
        let written = text.get(head.range())?;
        let (written, joined) =
            written.split_at_checked(written.len().checked_sub(flats.try_into().ok()?)?)?;
        let letter = written.chars().next_back()?;
        let suffixes = note.item.suffixes.iter().map(|suffix| {
            Some(Piece {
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
    fn before(&mut self, index: usize) -> &mut String {
        let piece = index.checked_sub(1).and_then(|index| self.suffixes.get_mut(index));
        piece.map_or(&mut self.joined, |piece| &mut piece.text)
    }

    /// Deletes the suffixes in a range that are of one kind, and writes `signs` where the first
    /// was. If there was none, they go before the suffix at `otherwise`.
    fn replace(
        &mut self,
        range: Range<usize>,
        is_kind: fn(&Sign) -> bool,
        mut signs: String,
        otherwise: usize,
    ) {
        let pieces = self.suffixes.get_mut(range).unwrap_or_default();
        for piece in pieces.iter_mut().filter(|piece| is_kind(piece.sign)) {
            piece.text = std::mem::take(&mut signs);
        }
        self.before(otherwise).push_str(&signs);
    }

    /// Mends what would now be read as one token: `/` and a number, or a capital and the note `b`.
    fn keep_tokens_apart(&mut self, text: &str, chosen: &BTreeSet<Span>) {
        let mut last = self.joined.chars().next_back();
        for piece in self.suffixes.iter_mut().filter(|piece| !piece.text.is_empty()) {
            match (piece.sign, last) {
                (Sign::Number(_), Some('/')) => piece.text.insert_str(0, "2 "),
                (Sign::Number(_), Some('0'..='9')) if !follows_blank(text, piece.span) => {
                    piece.text.insert(0, ' ')
                }
                _ => {}
            }
            last = piece.text.chars().next_back();
        }

        let end = self.suffixes.last().map_or(self.head.end, |piece| piece.span.end);
        let is_next_chosen =
            chosen.range(Span::new(end, end)..).next().is_some_and(|next| next.start == end);
        let next = text.get(end..).unwrap_or_default();
        let may_be_b = next.starts_with('b')
            || is_next_chosen && next.trim_start_matches(['^', '_']).starts_with(['a', 'b', 'c']);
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

    fn replacements(self, text: &str) -> impl Iterator<Item = Replacement> {
        let head = (self.head, format!("{}{}{}", self.prefixes, self.letter, self.joined));
        let pieces = [head]
            .into_iter()
            .chain(self.suffixes.into_iter().map(|piece| (piece.span, piece.text)));
        pieces.filter_map(move |(span, new)| {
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
fn is_barrier(sign: &Sign, attribute: Attribute) -> bool {
    let bars = |command: &Command| match &command.kind {
        CommandKind::Length(_) => attribute == Attribute::Length,
        CommandKind::Assign(assigned, ..) => *assigned == attribute,
        _ => true,
    };
    matches!(sign, Sign::Commands(commands) if commands.iter().any(bars))
}
