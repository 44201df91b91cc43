//! Rewrites the signs that give a note's length.

use std::ops::Range;

use super::{Draft, Piece, is_barrier};
use crate::notation::NoteEdit;
use crate::notation::mml::length::{self, LengthSign, LengthSum};
use crate::notation::mml::syntax::{Attribute, Command, CommandKind, Sign};
use crate::score::Beats;

/// More dots than this are harder to read than a sum.
const MOST_DOTS: u32 = 3;

impl Draft<'_> {
    /// Halves or doubles the note.
    pub(super) fn resize(&mut self, edit: NoteEdit) {
        let all = 0..self.suffixes.len();
        let is_relative = !self.suffixes.iter().any(|piece| self.sets_length(piece));
        if let Some(multiple) = multiple(&self.suffixes).filter(|_| is_relative) {
            let place = self.after_pitch(all.clone());
            return self.replace(all, is_length, spelled(edit.length(multiple)), place);
        }
        // Some term of the sum has a length of its own, so each is changed by itself.
        let mut start = 0;
        for end in 0..=all.end {
            if self
                .suffixes
                .get(end)
                .is_none_or(|piece| matches!(piece.sign, Sign::Length(LengthSign::Add)))
            {
                self.resize_term(start..end, edit);
                start = end + 1;
            }
        }
    }

    fn sets_length(&self, piece: &Piece<'_>) -> bool {
        is_barrier(piece.sign, Attribute::Length)
            || !self.note.numbers_are_octaves && matches!(piece.sign, Sign::Number(_))
    }

    /// The index after the last suffix in a range that is about pitch.
    fn after_pitch(&self, range: Range<usize>) -> usize {
        let is_pitch = |piece: &Piece<'_>| {
            matches!(piece.sign, Sign::Accidental(_) | Sign::Octave(_) | Sign::Number(_))
        };
        range
            .clone()
            .rfind(|&index| self.suffixes.get(index).is_some_and(is_pitch))
            .map_or(range.start, |index| index + 1)
    }

    fn resize_term(&mut self, term: Range<usize>, edit: NoteEdit) {
        let setter = term
            .clone()
            .rfind(|&index| self.suffixes.get(index).is_some_and(|piece| self.sets_length(piece)));
        let signs = setter.map_or(term.start, |index| index + 1)..term.end;
        let (sign, opposite) = match edit {
            NoteEdit::Halve => ('/', LengthSign::Double),
            _ => ('*', LengthSign::Divide(2)),
        };
        let mut pieces = self.suffixes.get_mut(signs.clone()).unwrap_or_default().iter_mut();
        if let Some(piece) =
            pieces.find(|piece| matches!(piece.sign, Sign::Length(sign) if *sign == opposite))
        {
            piece.text.clear();
        } else if let Some(piece) = setter.and_then(|index| self.suffixes.get_mut(index))
            && let Some(text) = with_other_value(piece, edit)
        {
            piece.text = text;
        } else {
            self.before(self.after_pitch(signs)).push(sign);
        }
    }
}

fn is_length(sign: &Sign) -> bool {
    matches!(sign, Sign::Length(_))
}

/// What the length signs make of one beat.
fn multiple(suffixes: &[Piece<'_>]) -> Option<Beats> {
    let mut sum = LengthSum::new(Beats::whole(1));
    let last = suffixes.iter().try_fold(Beats::whole(1), |term, piece| match piece.sign {
        Sign::Length(sign) => sum.apply(*sign, term),
        _ => Some(term),
    });
    last.map(|term| sum.total(term))
}

/// The signs for a multiple of the base length. Each run of ones in its numerator is a dotted term.
fn spelled(multiple: Beats) -> String {
    let (mut left, denominator) =
        (multiple.numerator().unsigned_abs(), multiple.denominator().unsigned_abs());
    let (halvings, tuplet) =
        (denominator.trailing_zeros(), denominator >> denominator.trailing_zeros());
    let mut terms = Vec::new();
    while let Some(top) = left.checked_ilog2() {
        let dots = ((left << left.leading_zeros()).leading_ones() - 1).min(MOST_DOTS);
        left &= (1 << (top - dots)) - 1;
        let (doublings, halvings) = (top.saturating_sub(halvings), halvings.saturating_sub(top));
        let division = if tuplet == 1 {
            "/".repeat(halvings as usize)
        } else {
            format!("/{}", tuplet << halvings)
        };
        terms.push("*".repeat(doublings as usize) + &division + &".".repeat(dots as usize));
    }
    terms.join("~")
}

/// The text of `(L8)` or of a note value with its number changed, if there is such a number.
fn with_other_value(piece: &Piece<'_>, edit: NoteEdit) -> Option<String> {
    let changed = |value: u32| match edit {
        NoteEdit::Halve => value.checked_mul(2),
        _ => value.is_multiple_of(2).then_some(value / 2),
    };
    let commands = match piece.sign {
        Sign::Number(value) => return Some(changed(*value)?.to_string()),
        Sign::Commands(commands) => commands,
        _ => return None,
    };
    let is_assignment = |command: &&Command| matches!(command.kind, CommandKind::Assign(attribute, ..) if attribute != Attribute::Length);
    let mut others = commands.iter().filter(|command| !is_assignment(command));
    let (Command { span, kind: CommandKind::Length(_) }, None) = (others.next()?, others.next())
    else {
        return None;
    };
    let place =
        span.start.checked_sub(piece.span.start)?..span.end.checked_sub(piece.span.start)?;
    let value = piece.text.get(place.clone())?.strip_prefix('L')?;
    let digits = value.trim_end_matches("DOT");
    let name = format!("L{}{}", changed(digits.parse().ok()?)?, value.strip_prefix(digits)?);
    length::named(&name)?;
    Some([piece.text.get(..place.start)?, &name, piece.text.get(place.end..)?].concat())
}
