//! Undo and redo.

use super::buffer::{Selection, TextBuffer, Transaction, UndoGroup};
use crate::edit::Edit;

/// What one undo or redo does.
#[derive(Debug)]
struct UndoStep {
    /// To be applied from the last to the first.
    edits: Vec<Edit>,
    /// The cursor when they have been applied, and before.
    cursor: usize,
    return_cursor: usize,
}

impl UndoStep {
    /// Gives the step that leads back.
    fn apply(self, buffer: &mut TextBuffer) -> Self {
        let edits = self.edits.iter().rev().map(|edit| buffer.apply(edit)).collect();
        buffer.select(Selection::at(self.cursor));
        Self { edits, cursor: self.return_cursor, return_cursor: self.cursor }
    }
}

#[derive(Debug, Default)]
pub(crate) struct History {
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
    /// Of the latest transaction.
    group: UndoGroup,
}

impl History {
    pub fn apply(&mut self, transaction: &Transaction, buffer: &mut TextBuffer) {
        use UndoGroup::{Deleting, EndOfWord, Typing};
        let before = buffer.selection();
        let inverse = buffer.apply(&transaction.edit);
        buffer.select(transaction.selection);
        if inverse.is_empty() {
            self.group = UndoGroup::Alone;
            return;
        }
        let groups = (std::mem::replace(&mut self.group, transaction.group), transaction.group);
        let continues = matches!(groups, (Typing, Typing | EndOfWord) | (Deleting, Deleting));
        let return_cursor = buffer.cursor();
        match self.undo.last_mut().filter(|_| continues) {
            Some(step) => {
                step.edits.push(inverse);
                step.return_cursor = return_cursor;
            }
            None => {
                let step = UndoStep { edits: vec![inverse], cursor: before.cursor, return_cursor };
                self.undo.push(step);
            }
        }
        self.redo.clear();
    }

    pub fn undo(&mut self, buffer: &mut TextBuffer) {
        self.group = UndoGroup::Alone;
        self.redo.extend(self.undo.pop().map(|step| step.apply(buffer)));
    }

    pub fn redo(&mut self, buffer: &mut TextBuffer) {
        self.group = UndoGroup::Alone;
        self.undo.extend(self.redo.pop().map(|step| step.apply(buffer)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::score::Span;

    #[test]
    fn undoing_everything_gives_back_the_first_text_and_redoing_the_last() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..200 {
            let first = "ab é\n\ncd\n";
            let (mut buffer, mut history) = (TextBuffer::new(first), History::default());
            for _ in 0..12 {
                let (old, span) = (buffer.text(), buffer.selection().span());
                let text = *random.choice(&["", "x", " ", "\n", "歌\ny"]).unwrap();
                let replaced = |text| format!("{}{text}{}", &old[..span.start], &old[span.end..]);
                let (transaction, new) = match random.u8(..5) {
                    0 => {
                        let (anchor, cursor) = (random.usize(..8), random.usize(..12));
                        (Transaction::selecting(Selection { anchor, cursor }), old.clone())
                    }
                    1 => (buffer.pasting(text), replaced(text)),
                    2 => {
                        let new = format!("{text}{}", old.replace('c', "CC"));
                        (buffer.following(Edit::between(&old, &new)), new)
                    }
                    _ => (buffer.typing('é'), replaced("é")),
                };
                history.apply(&transaction, &mut buffer);
                assert_eq!(buffer.text(), new);
                if transaction.group == UndoGroup::Alone && old != new {
                    history.undo(&mut buffer);
                    assert_eq!(buffer.text(), old);
                    history.redo(&mut buffer);
                }
            }
            let last = buffer.text();
            (0..12).for_each(|_| history.undo(&mut buffer));
            assert_eq!(buffer.text(), first);
            (0..12).for_each(|_| history.redo(&mut buffer));
            assert_eq!(buffer.text(), last);
        }
    }

    #[test]
    fn a_word_or_a_run_of_deletions_is_one_step_and_the_cursor_goes_back_with_it() {
        let (mut buffer, mut history) = (TextBuffer::default(), History::default());
        for character in "CD|EFG".chars() {
            history.apply(&buffer.typing(character), &mut buffer);
        }
        for end in [6, 5] {
            let deletion = Transaction::replacing(Span::new(end - 1, end), "", UndoGroup::Deleting);
            history.apply(&deletion, &mut buffer);
        }
        for expected in ["CD|EFG", "CD|", ""] {
            history.undo(&mut buffer);
            assert_eq!((buffer.text().as_str(), buffer.cursor()), (expected, expected.len()));
        }
        history.redo(&mut buffer);
        assert_eq!(buffer.cursor(), 3);
    }
}
