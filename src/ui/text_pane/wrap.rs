//! How lines of text fall onto rows of the screen.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::document::printable_char;

const TAB_STOP: usize = 8;

pub fn is_combining(character: char) -> bool {
    character.width() == Some(0)
}

/// The screen column at which each field after the first starts, with tabs between fields.
pub fn column_stops(text: &str) -> Vec<usize> {
    const NARROWEST: usize = 4;
    const WIDEST: usize = 24;
    const GAP: usize = 2;
    let mut widths: Vec<usize> = Vec::new();
    for (fields, _) in text.lines().filter_map(|line| line.rsplit_once('\t')) {
        for (index, field) in fields.split('\t').filter(|field| !field.is_empty()).enumerate() {
            widths.resize(widths.len().max(index + 1), NARROWEST);
            widths[index] = widths[index].max(field.width()).min(WIDEST);
        }
    }
    let stops = widths.into_iter().scan(0, |x, width| {
        *x += width + GAP;
        Some(*x)
    });
    stops.collect()
}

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
    stops: Option<&'a [usize]>,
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
        let (mut next_x, mut field) = (0, 0);
        self.text.char_indices().zip(self.column..).map(move |((byte, written), column)| {
            let (character, x) = (printable_char(written), next_x);
            let width = match (written, self.stops) {
                // Several tabs are one separator, and the last of them reaches the next column.
                ('\t', Some(_)) if self.text[byte + 1..].starts_with('\t') => 1,
                ('\t', Some(stops)) => {
                    field += 1;
                    stops.get(field - 1).map_or(2, |stop| stop.saturating_sub(x).max(1))
                }
                ('\t', None) => TAB_STOP - x % TAB_STOP,
                _ => character.width().unwrap_or(1),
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
    /// Lines are not wrapped if they have columns.
    pub stops: Option<&'a [usize]>,
}

impl<'a> Wrapping<'a> {
    /// At least one part. A line breaks after a bar line if it can, else after a space.
    pub fn parts(self, line: usize) -> Vec<Part<'a>> {
        let mut rest = Part {
            text: self.lines.get(line).map_or("", String::as_str),
            byte: 0,
            column: 0,
            stops: self.stops,
        };
        let mut parts = Vec::new();
        while self.stops.is_none()
            && let Some(cut) = self.first_of_next_row(rest)
        {
            let (head, tail) = rest.text.split_at(cut.byte - rest.byte);
            parts.push(Part { text: head, ..rest });
            rest = Part { text: tail, byte: cut.byte, column: cut.column, ..rest };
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
        let mut line = from.line.min(last_line);
        let count_of = |line| self.parts(line).len().cast_signed();
        let mut count = count_of(line);
        let mut part = from.part.cast_signed().min(count - 1) + rows;
        while part < 0 && line > 0 {
            line -= 1;
            count = count_of(line);
            part += count;
        }
        while part >= count && line < last_line {
            part -= count;
            line += 1;
            count = count_of(line);
        }
        Row { line, part: part.clamp(0, count - 1).cast_unsigned() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(line: &str, width: usize) -> Vec<String> {
        let lines = [line.to_owned()];
        Wrapping { lines: &lines, width, stops: None }
            .parts(0)
            .iter()
            .map(|part| part.text.to_owned())
            .collect()
    }

    #[test]
    fn lines_break_after_bars_before_spaces() {
        assert_eq!(rows("GAB cde | fg ab c'2 |", 14), ["GAB cde | ", "fg ab c'2 |"]);
        assert_eq!(rows("one two three", 9), ["one two ", "three"]);
        assert_eq!(rows("abcdef", 4), ["abcd", "ef"]);
    }

    #[test]
    fn columns_line_up_whatever_the_tabs() {
        let text = "**dtime\t**ratio\t**ratio\n1\t\t3/2\t5\n!! a long comment has no columns";
        let (lines, stops): (Vec<_>, _) =
            (text.lines().map(String::from).collect(), column_stops(text));
        let wrapping = Wrapping { lines: &lines, width: 5, stops: Some(&stops) };
        assert_eq!(
            [(0, 8), (1, 3), (0, 16), (1, 7)].map(|place| wrapping.locate(place).1),
            [9, 9, 18, 18]
        );
    }

    #[test]
    fn wide_and_combining_characters_take_their_own_width() {
        let lines = ["歌e\u{301}\tx".to_owned()];
        let wrapping = Wrapping { lines: &lines, width: 40, stops: None };
        assert_eq!([1, 3, 4].map(|column| wrapping.locate((0, column)).1), [2, 3, 8]);
        assert_eq!(rows("歌歌歌", 1).len(), 3);
    }
}
