//! A text being edited, and its cursor.

use std::borrow::Cow;

use ropey::{Rope, RopeSlice};

use crate::edit::{Edit, EditLog};
use crate::score::Span;

/// Byte offsets. Nothing is selected while the two are the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Selection {
    pub anchor: usize,
    pub cursor: usize,
}

impl Selection {
    pub fn at(cursor: usize) -> Self {
        Self { anchor: cursor, cursor }
    }

    pub fn of(span: Span) -> Self {
        Self { anchor: span.start, cursor: span.end }
    }

    pub fn is_empty(self) -> bool {
        self.anchor == self.cursor
    }

    pub fn span(self) -> Span {
        Span::new(self.anchor.min(self.cursor), self.anchor.max(self.cursor))
    }

    pub fn moved_to(self, cursor: usize, extends: bool) -> Self {
        if extends { Self { cursor, ..self } } else { Self::at(cursor) }
    }
}

/// Which neighbouring edits an edit is undone with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum UndoGroup {
    Typing,
    /// The space or bar line that ends a run of typing.
    EndOfWord,
    Deleting,
    #[default]
    Alone,
}

/// An edit, which may be empty, and the selection in the text after it.
#[derive(Clone, Debug)]
pub(crate) struct Transaction {
    pub edit: Edit,
    pub selection: Selection,
    pub group: UndoGroup,
}

impl Transaction {
    pub fn new(edit: Edit, selection: Selection) -> Self {
        Self { edit, selection, group: UndoGroup::Alone }
    }

    pub fn selecting(selection: Selection) -> Self {
        Self::new(Edit::default(), selection)
    }

    /// The cursor ends up behind the new text.
    pub fn replacing(span: Span, text: &str, group: UndoGroup) -> Self {
        let selection = Selection::at(span.start + text.len());
        Self { edit: Edit::replacing(span, text), selection, group }
    }
}

/// A clone shares the text, so it is a cheap snapshot for another thread.
///
/// Lines and columns count from 0, and columns count characters. A place beyond the end of the
/// text or of a line means that end.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextBuffer {
    rope: Rope,
    selection: Selection,
    pub edits: EditLog,
}

impl TextBuffer {
    pub fn new(text: &str) -> Self {
        Self { rope: Rope::from_str(text), ..Self::default() }
    }

    pub fn text(&self) -> String {
        String::from(&self.rope)
    }

    pub fn holds(&self, text: &str) -> bool {
        self.rope == text
    }

    pub fn end(&self) -> usize {
        self.rope.len_bytes()
    }

    pub fn slice(&self, span: Span) -> RopeSlice<'_> {
        self.rope.get_byte_slice(span.range()).unwrap_or_else(|| "".into())
    }

    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn cursor(&self) -> usize {
        self.selection.cursor
    }

    pub fn selected_text(&self) -> Cow<'_, str> {
        self.slice(self.selection.span()).into()
    }

    pub fn char_at(&self, offset: usize) -> Option<char> {
        self.rope.get_char(self.chars_before(offset))
    }

    pub fn is_line_end(&self, offset: usize) -> bool {
        matches!(self.rope.get_byte(offset), None | Some(b'\n'))
    }

    /// The start of the character that holds a byte.
    pub fn char_start(&self, offset: usize) -> usize {
        self.rope.char_to_byte(self.chars_before(offset))
    }

    fn chars_before(&self, offset: usize) -> usize {
        self.rope.byte_to_char(offset.min(self.end()))
    }

    pub fn line_count(&self) -> usize {
        self.rope.len_lines()
    }

    pub fn line_number(&self, offset: usize) -> usize {
        self.rope.byte_to_line(offset.min(self.end()))
    }

    /// Without its line end.
    pub fn line(&self, number: usize) -> Span {
        let last = self.line_count() - 1;
        let end = if number < last { self.rope.line_to_byte(number + 1) - 1 } else { self.end() };
        Span::new(self.rope.line_to_byte(number.min(last)), end)
    }

    pub fn line_around(&self, offset: usize) -> Span {
        self.line(self.line_number(offset))
    }

    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_number(offset);
        (line, self.chars_before(offset) - self.rope.line_to_char(line))
    }

    pub fn offset_of(&self, line: usize, column: usize) -> usize {
        let span = self.line(line);
        let text = self.slice(span);
        span.start + text.char_to_byte(column.min(text.len_chars()))
    }

    pub fn typing(&self, character: char) -> Transaction {
        let ends_word = matches!(character, ' ' | '\n' | '\t' | '|');
        let group = if ends_word { UndoGroup::EndOfWord } else { UndoGroup::Typing };
        Transaction::replacing(self.selection.span(), character.encode_utf8(&mut [0; 4]), group)
    }

    pub fn pasting(&self, text: &str) -> Transaction {
        // Terminals paste line ends as CR, and NULs would make the saved file a binary one.
        let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', "");
        Transaction::replacing(self.selection.span(), &text, UndoGroup::Alone)
    }

    /// An edit from elsewhere. The cursor stays with its text, or if that is replaced, on its
    /// line and column.
    pub fn following(&self, edit: Edit) -> Transaction {
        let cursor = self.cursor();
        let is_replaced =
            |(span, _): (Span, _)| cursor == span.start || span.range().contains(&cursor);
        let cursor = if edit.replacements().any(is_replaced) {
            let (line, column) = self.line_and_column(cursor);
            let mut after = self.clone();
            after.apply(&edit);
            after.offset_of(line, column)
        } else {
            edit.mapping().offset(cursor)
        };
        Transaction::new(edit, Selection::at(cursor))
    }

    pub fn select(&mut self, Selection { anchor, cursor }: Selection) {
        self.selection =
            Selection { anchor: self.char_start(anchor), cursor: self.char_start(cursor) };
    }

    /// Gives the inverse. The selection moves with its text.
    pub fn apply(&mut self, edit: &Edit) -> Edit {
        if edit.is_empty() {
            return Edit::default();
        }
        let inverse = edit.inverse(|span| self.slice(span).into());
        // From the end, so that the spans still to come stay where they are.
        for (span, text) in edit.replacements().rev() {
            let (start, end) = (self.chars_before(span.start), self.chars_before(span.end));
            self.rope.remove(start..end);
            self.rope.insert(start, text);
        }
        let [anchor, cursor] =
            [self.selection.anchor, self.selection.cursor].map(|old| edit.mapping().offset(old));
        self.selection = Selection { anchor, cursor };
        edit.add_to(&mut self.edits);
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lf_ends_a_line_and_columns_count_characters() {
        let buffer = TextBuffer::new("a\u{2028}\u{c}\r\né歌b\n");
        assert_eq!(buffer.line_count(), 3);
        assert_eq!(buffer.line_and_column(buffer.offset_of(1, 2)), (1, 2));
        assert_eq!(buffer.char_at(buffer.offset_of(1, 2)), Some('b'));
        assert_eq!(buffer.offset_of(1, usize::MAX), buffer.line(1).end);
        assert_eq!(buffer.offset_of(usize::MAX, 0), buffer.end());
    }

    #[test]
    fn the_cursor_follows_its_text_or_else_keeps_its_line_and_column() {
        let cursor_after = |new: &str| {
            let mut buffer = TextBuffer::new("a\nbcd\ne");
            buffer.select(Selection::at(4));
            let transaction = buffer.following(Edit::between("a\nbcd\ne", new));
            TextBuffer::new(new).line_and_column(transaction.selection.cursor)
        };
        assert_eq!(cursor_after("z\na\nbcd\nf"), (2, 2));
        assert_eq!(cursor_after("a\nwxyz\ne"), (1, 2));
    }
}
