//! How lines of text fall onto rows of the screen.

use unicode_width::UnicodeWidthChar;

use crate::document::printable_char;

const TAB_STOP: usize = 8;

/// One row on the screen: a line, and which of its wrapped parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub line: usize,
    pub part: usize,
}

/// A stretch of a line that fits on one row.
#[derive(Clone, Copy, Debug)]
pub struct Part<'a> {
    text: &'a str,
    /// Bytes and characters of the line before it.
    byte: usize,
    column: usize,
}

/// A character and its place.
#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    pub character: char,
    /// Counted from the start of the line, as is `column`.
    pub byte: usize,
    pub column: usize,
    /// Counted from the start of the row.
    pub x: usize,
    pub width: usize,
}

impl Part<'_> {
    pub fn glyphs(self) -> impl Iterator<Item = Glyph> {
        let mut next_x = 0;
        self.text.char_indices().zip(self.column..).map(move |((byte, written), column)| {
            let (character, x) = (printable_char(written), next_x);
            let width = if written == '\t' {
                TAB_STOP - x % TAB_STOP
            } else {
                character.width().unwrap_or(1)
            };
            next_x += width;
            Glyph { character, byte: self.byte + byte, column, x, width }
        })
    }
}

#[derive(Clone, Copy)]
pub struct Wrapping<'a> {
    pub lines: &'a [String],
    pub width: usize,
}

impl<'a> Wrapping<'a> {
    /// At least one part. A line breaks after a bar line if it can, else after a space.
    pub fn parts(self, line: usize) -> Vec<Part<'a>> {
        let mut rest =
            Part { text: self.lines.get(line).map_or("", String::as_str), byte: 0, column: 0 };
        let mut parts = Vec::new();
        while let Some(cut) = self.first_of_next_row(rest) {
            let (head, tail) = rest.text.split_at(cut.byte - rest.byte);
            parts.push(Part { text: head, ..rest });
            rest = Part { text: tail, byte: cut.byte, column: cut.column };
        }
        parts.push(rest);
        parts
    }

    fn first_of_next_row(self, rest: Part<'_>) -> Option<Glyph> {
        let (mut after_bar, mut after_space) = (None, None);
        let (mut previous, mut last_visible) = (' ', ' ');
        for glyph in rest.glyphs().filter(|glyph| glyph.width > 0) {
            if glyph.x > self.width / 3 && glyph.character != ' ' {
                if last_visible == '|' && !matches!(glyph.character, '|' | ':' | ']' | '0'..='9') {
                    after_bar = Some(glyph);
                } else if previous == ' ' {
                    after_space = Some(glyph);
                }
            }
            if glyph.x > 0 && glyph.x + glyph.width > self.width {
                return after_bar.or(after_space).or(Some(glyph));
            }
            previous = glyph.character;
            last_visible = if previous == ' ' { last_visible } else { previous };
        }
        None
    }

    /// The row and screen column of a line and character.
    pub fn locate(self, (line, column): (usize, usize)) -> (Row, usize) {
        let parts = self.parts(line);
        let part = parts.partition_point(|part| part.column <= column).saturating_sub(1);
        let before = parts
            .get(part)
            .into_iter()
            .flat_map(|part| part.glyphs())
            .take_while(|glyph| glyph.column < column);
        (Row { line, part }, before.map(|glyph| glyph.width).sum())
    }

    /// The character of a row that is nearest to a screen column.
    pub fn column_at(self, row: Row, x: usize) -> usize {
        let parts = self.parts(row.line);
        let Some(part) = parts.get(row.part) else { return 0 };
        let under = part.glyphs().find(|glyph| glyph.x + glyph.width > x).map(|glyph| glyph.column);
        // Past the end of a wrapped row is the start of the next, so stop one short.
        let is_wrapped = row.part + 1 < parts.len();
        under.unwrap_or(part.column + part.text.chars().count() - usize::from(is_wrapped))
    }

    /// The row so many below, or the nearest that there is.
    pub fn moved(self, from: Row, rows: isize) -> Row {
        let last_line = self.lines.len().saturating_sub(1);
        let count = |line| self.parts(line).len().cast_signed();
        let mut line = from.line.min(last_line);
        let mut part = from.part.cast_signed().min(count(line) - 1) + rows;
        while part < 0 && line > 0 {
            line -= 1;
            part += count(line);
        }
        while part >= count(line) && line < last_line {
            part -= count(line);
            line += 1;
        }
        Row { line, part: part.clamp(0, count(line) - 1).cast_unsigned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(line: &str, width: usize) -> Vec<String> {
        let lines = [line.to_owned()];
        Wrapping { lines: &lines, width }.parts(0).iter().map(|part| part.text.to_owned()).collect()
    }

    #[test]
    fn lines_break_after_bars_before_spaces() {
        assert_eq!(rows("GAB cde | fg ab c'2 |", 14), ["GAB cde | ", "fg ab c'2 |"]);
        assert_eq!(rows("one two three", 9), ["one two ", "three"]);
        assert_eq!(rows("abcdef", 4), ["abcd", "ef"]);
    }

    #[test]
    fn wide_and_combining_characters_take_their_own_width() {
        let lines = ["歌e\u{301}\tx".to_owned()];
        let wrapping = Wrapping { lines: &lines, width: 40 };
        assert_eq!([1, 3, 4].map(|column| wrapping.locate((0, column)).1), [2, 3, 8]);
        assert_eq!(rows("歌歌歌", 1).len(), 3);
    }
}
