//! Rewrites the signs that give a note's length.

use std::ops::Range;

use super::note_text::{NoteText, SuffixText, is_barrier};
use crate::notation::NoteEdit;
use crate::notation::mml::length::{self, LengthSign, LengthSum};
use crate::notation::mml::syntax::{Attribute, ItemSign, Statement, StatementKind};
use crate::notation::mml::write::length_signs;
use crate::score::Beats;

impl NoteText<'_> {
    /// Halves or doubles the note.
    pub(super) fn resize(&mut self, edit: NoteEdit) {
        let all = 0..self.suffixes.len();
        let is_relative = !self.suffixes.iter().any(|suffix| self.sets_length(suffix));
        if let Some(multiple) = multiple(&self.suffixes).filter(|_| is_relative) {
            let place = self.after_pitch(all.clone());
            return self.replace(all, is_length, length_signs(edit.length(multiple)), place);
        }
        // Some term of the sum has a length of its own, so each is changed by itself.
        let mut start = 0;
        for end in 0..=all.end {
            if self
                .suffixes
                .get(end)
                .is_none_or(|suffix| matches!(suffix.sign, ItemSign::Length(LengthSign::Add)))
            {
                self.resize_term(start..end, edit);
                start = end + 1;
            }
        }
    }

    fn sets_length(&self, suffix: &SuffixText<'_>) -> bool {
        is_barrier(suffix.sign, Attribute::Length)
            || !self.note.numbers_are_octaves && matches!(suffix.sign, ItemSign::Number(_))
    }

    /// The index after the last suffix in a range that is about pitch.
    fn after_pitch(&self, range: Range<usize>) -> usize {
        let is_pitch = |suffix: &SuffixText<'_>| {
            matches!(
                suffix.sign,
                ItemSign::Accidental(_) | ItemSign::Octave(_) | ItemSign::Number(_)
            )
        };
        range
            .clone()
            .rfind(|&index| self.suffixes.get(index).is_some_and(is_pitch))
            .map_or(range.start, |index| index + 1)
    }

    fn resize_term(&mut self, term: Range<usize>, edit: NoteEdit) {
        let setter = term.clone().rfind(|&index| {
            self.suffixes.get(index).is_some_and(|suffix| self.sets_length(suffix))
        });
        let signs = setter.map_or(term.start, |index| index + 1)..term.end;
        let (sign, opposite) = match edit {
            NoteEdit::Halve => ('/', LengthSign::Double),
            _ => ('*', LengthSign::Divide(2)),
        };
        let mut suffixes = self.suffixes.get_mut(signs.clone()).unwrap_or_default().iter_mut();
        if let Some(suffix) = suffixes
            .find(|suffix| matches!(suffix.sign, ItemSign::Length(sign) if *sign == opposite))
        {
            suffix.text.clear();
        } else if let Some(suffix) = setter.and_then(|index| self.suffixes.get_mut(index))
            && let Some(text) = with_other_value(suffix, edit)
        {
            suffix.text = text;
        } else {
            self.before(self.after_pitch(signs)).push(sign);
        }
    }
}

fn is_length(sign: &ItemSign) -> bool {
    matches!(sign, ItemSign::Length(_))
}

/// What the length signs make of one beat.
fn multiple(suffixes: &[SuffixText<'_>]) -> Option<Beats> {
    let mut sum = LengthSum::new(Beats::whole(1));
    let last = suffixes.iter().try_fold(Beats::whole(1), |term, suffix| match suffix.sign {
        ItemSign::Length(sign) => sum.apply(*sign, term),
        _ => Some(term),
    });
    last.map(|term| sum.total(term))
}

/// The text of `(L8)` or of a note value with its number changed, if there is such a number.
fn with_other_value(suffix: &SuffixText<'_>, edit: NoteEdit) -> Option<String> {
    let changed = |value: u32| match edit {
        NoteEdit::Halve => value.checked_mul(2),
        _ => value.is_multiple_of(2).then_some(value / 2),
    };
    let commands = match suffix.sign {
        ItemSign::Number(value) => return Some(changed(*value)?.to_string()),
        ItemSign::Statements(commands) => commands,
        _ => return None,
    };
    let is_assignment = |command: &&Statement| matches!(command.kind, StatementKind::Assign(attribute, ..) if attribute != Attribute::Length);
    let mut others = commands.iter().filter(|command| !is_assignment(command));
    let (Statement { span, kind: StatementKind::Length(_) }, None) =
        (others.next()?, others.next())
    else {
        return None;
    };
    let place =
        span.start.checked_sub(suffix.span.start)?..span.end.checked_sub(suffix.span.start)?;
    let value = suffix.text.get(place.clone())?.strip_prefix('L')?;
    let digits = value.trim_end_matches("DOT");
    let name = format!("L{}{}", changed(digits.parse().ok()?)?, value.strip_prefix(digits)?);
    length::named(&name)?;
    Some([suffix.text.get(..place.start)?, &name, suffix.text.get(place.end..)?].concat())
}
