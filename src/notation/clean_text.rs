//! A pasted text as its notation reads it, and the way back to the text as it stands.

use super::rewrite::{Replacement, Rewrite};
use super::{Token, TokenKind};
use crate::edit::{Edit, EditLog, Mapping, TextRevision};
use crate::score::{Diagnostic, Score, Span};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct CleanText {
    pub text: String,
    /// Those that led here from the pasted text.
    edits: EditLog,
    /// What was taken out. Its span is in the pasted text.
    warning: Option<Diagnostic>,
}

impl CleanText {
    pub fn new(pasted: &str) -> Self {
        Self { text: pasted.to_owned(), ..Self::default() }
    }

    pub fn apply(&mut self, edit: &Edit) {
        self.text = edit.applied_to(&self.text);
        edit.add_to(&mut self.edits);
    }

    pub fn with_warning(self, warning: Option<Diagnostic>) -> Self {
        Self { warning, ..self }
    }

    fn mapping(&self) -> Mapping<'_> {
        self.edits.since(TextRevision::default())
    }

    pub fn clean_span(&self, pasted: Span) -> Span {
        self.mapping().span(pasted)
    }

    pub fn pasted_span(&self, clean: Span) -> Span {
        let starts_line = matches!(self.text.get(..clean.start), Some(before) if before.is_empty() || before.ends_with('\n'));
        // What is put at the start of a line goes behind the line's quote mark.
        match clean.start == clean.end && clean.end < self.text.len() && starts_line {
            true => self.mapping().old_span(clean),
            false => self.mapping().narrow_old_span(clean),
        }
    }

    /// Points the score of the `piece` of this text into the pasted text.
    pub fn restore_score(&self, score: &mut Score, piece: Span) {
        let notes = score.notes.iter_mut().chain(&mut score.extra_notes).map(|note| &mut note.span);
        let chords = score.chord_symbols.iter_mut().map(|symbol| &mut symbol.span);
        let faults = score.diagnostics.iter_mut().map(|fault| &mut fault.span);
        notes.chain(chords).chain(faults).for_each(|span| *span = self.pasted_span(*span));

        if let Some(warning) = self.warning.clone().filter(|_| self.has_changed_near(piece)) {
            score.add_diagnostic(warning);
        }
    }

    /// A closing fence lies two line ends beyond its piece.
    fn has_changed_near(&self, piece: Span) -> bool {
        let near = Span::new(piece.start.saturating_sub(1), self.text.len().min(piece.end + 2));
        let mut pasted = self.mapping().old_span(near);
        if near.end < self.text.len() {
            pasted.end = self.mapping().narrow_old_span(near).end;
        }
        let start = if near.start == 0 { 0 } else { pasted.start };
        pasted.end.saturating_sub(start) != near.range().len()
    }

    pub fn restore_rewrite(&self, Rewrite { replacements, companions }: Rewrite) -> Rewrite {
        // What a replacement leaves as it was may be an entity, or have a tag in it.
        let restored = |Replacement { span, text }: Replacement| {
            let [old, new] = Span::of_difference(self.text.get(span.range())?, &text);
            let span = self.pasted_span(Span::new(span.start + old.start, span.start + old.end));
            Some(Replacement { span, text: text[new.range()].to_owned() })
        };
        Rewrite {
            replacements: replacements.into_iter().filter_map(restored).collect(),
            companions: companions.into_iter().map(|span| self.pasted_span(span)).collect(),
        }
    }

    /// What was taken out gets the colour of a comment.
    pub fn restore_tokens(&self, tokens: Vec<Token>, pasted: &str) -> Vec<Token> {
        let is_blank =
            |text: &str, span: Span| text.get(span.range()).is_none_or(|gap| gap.trim().is_empty());
        let comment = |clean_gap, span| {
            (is_blank(&self.text, clean_gap) && !is_blank(pasted, span))
                .then_some(Token { span, kind: TokenKind::Comment })
        };
        let (mut restored, mut clean_end, mut end) = (Vec::with_capacity(tokens.len()), 0, 0);
        for Token { span: clean, kind } in tokens {
            let span = self.pasted_span(clean);
            restored.extend(comment(Span::new(clean_end, clean.start), Span::new(end, span.start)));
            restored.push(Token { span, kind });
            (clean_end, end) = (clean.end, span.end);
        }
        restored
            .extend(comment(Span::new(clean_end, self.text.len()), Span::new(end, pasted.len())));
        restored
    }
}
