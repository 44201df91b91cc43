//! The text, its cursor and selection, and its history.

use tui_textarea::{CursorMove, TextArea};

use crate::score::Span;

const UNDO_ENTRIES: usize = 1 << 20;

/// A line and a character in it, both from 0.
pub type Place = (usize, usize);

/// Edits of one kind that follow each other are undone together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Run {
    Typing,
    Deleting,
    Alone,
}

pub struct Buffer {
    /// It is not drawn: its widget has no way to mark a gutter, break lines at bars or line up columns.
    area: TextArea<'static>,
    /// How many of the text area's own history entries each undo step spans. There a replacement is two.
    undo: Vec<usize>,
    redo: Vec<usize>,
    run: Run,
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::new(text.split('\n').map(String::from).collect());
        area.set_max_histories(UNDO_ENTRIES);
        Self { area, undo: Vec::new(), redo: Vec::new(), run: Run::Alone }
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    pub fn place(&self) -> Place {
        self.area.cursor()
    }

    pub fn selected_places(&self) -> Option<(Place, Place)> {
        self.area.selection_range().filter(|(start, end)| start != end)
    }

    /// The cursor's byte offset in [`Self::text`].
    pub fn cursor(&self) -> usize {
        self.offset_of(self.place())
    }

    /// The selection, or an empty span at the cursor.
    pub fn selection(&self) -> Span {
        let (start, end) = self.selected_places().unwrap_or((self.place(), self.place()));
        Span::new(self.offset_of(start), self.offset_of(end))
    }

    pub fn selected_text(&self) -> String {
        self.text().get(self.selection().range()).unwrap_or_default().to_owned()
    }

    fn offset_of(&self, (line, column): Place) -> usize {
        let above: usize = self.lines().iter().take(line).map(|line| line.len() + 1).sum();
        let before = self.lines().get(line).into_iter().flat_map(|line| line.chars().take(column));
        above + before.map(char::len_utf8).sum::<usize>()
    }

    fn place_of(&self, mut offset: usize) -> Place {
        let last = self.lines().len().saturating_sub(1);
        for (number, line) in self.lines().iter().enumerate() {
            if offset <= line.len() || number == last {
                return (
                    number,
                    line.char_indices().take_while(|&(byte, _)| byte < offset).count(),
                );
            }
            offset -= line.len() + 1;
        }
        (0, 0)
    }

    /// Starts a selection at the cursor or keeps the one there is, or else drops it.
    pub fn set_selecting(&mut self, selects: bool) {
        match (selects, self.area.is_selecting()) {
            (true, false) => self.area.start_selection(),
            (false, true) => self.area.cancel_selection(),
            _ => {}
        }
    }

    pub fn step(&mut self, movement: CursorMove) {
        self.run = Run::Alone;
        self.area.move_cursor(movement);
    }

    /// The text area jumps only within 16 bits, so the rest of the way is walked.
    pub fn jump(&mut self, (line, column): Place) {
        let line = line.min(self.lines().len().saturating_sub(1));
        let column = column.min(self.lines().get(line).map_or(0, |text| text.chars().count()));
        match (u16::try_from(line), u16::try_from(column)) {
            (Ok(line), Ok(column)) => return self.step(CursorMove::Jump(line, column)),
            (Ok(line), Err(_)) if usize::from(line) != self.place().0 => {
                self.step(CursorMove::Jump(line, u16::MAX))
            }
            _ => {}
        }
        let vertical = if line < self.place().0 { CursorMove::Up } else { CursorMove::Down };
        (0..line.abs_diff(self.place().0)).for_each(|_| self.step(vertical));
        // A step back costs nothing, whereas a step forward measures the whole line.
        self.step(CursorMove::End);
        (column..self.place().1).for_each(|_| self.step(CursorMove::Back));
    }

    /// An empty span puts the cursor there.
    pub fn select(&mut self, span: Span) {
        self.set_selecting(false);
        self.jump(self.place_of(span.start));
        if span.end > span.start {
            self.set_selecting(true);
            self.jump(self.place_of(span.end));
        }
    }

    /// Takes the selection's place. Like the other edits, it says whether the text changed.
    pub fn insert(&mut self, text: &str, run: Run) -> bool {
        let replaces = self.selected_places().is_some();
        self.area.insert_str(text);
        self.record(
            usize::from(replaces) + usize::from(!text.is_empty()),
            if replaces { Run::Alone } else { run },
        );
        // A word or a bar is a step of its own.
        self.run = if text.ends_with([' ', '\n', '\t', '|']) { Run::Alone } else { run };
        replaces || !text.is_empty()
    }

    pub fn paste(&mut self, text: &str) -> bool {
        // Terminals paste line ends as CR, and a NUL would make the saved file a binary one.
        self.insert(&text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', ""), Run::Alone)
    }

    pub fn delete(&mut self, deletion: fn(&mut TextArea<'static>) -> bool) -> bool {
        let run = if self.selected_places().is_some() { Run::Alone } else { Run::Deleting };
        let deleted = deletion(&mut self.area);
        self.record(deleted.into(), run);
        deleted
    }

    /// Changes the whole text as one undo step, touching as little as it can. The cursor stays with its text.
    pub fn rewrite(&mut self, new: &str) -> bool {
        let (cursor, place, old) = (self.cursor(), self.place(), self.text());
        let [removed, inserted] = Span::of_difference(&old, new);
        self.select(removed);
        let changed = self.insert(new.get(inserted.range()).unwrap_or_default(), Run::Alone);
        self.jump(match cursor.checked_sub(removed.end) {
            Some(beyond) if cursor > removed.start => self.place_of(inserted.end + beyond),
            _ => place,
        });
        changed
    }

    fn record(&mut self, entries: usize, run: Run) {
        if entries > 0 {
            match self.undo.last_mut().filter(|_| run == self.run && run != Run::Alone) {
                Some(step) => *step += entries,
                None => self.undo.push(entries),
            }
            self.redo.clear();
            self.run = run;
        }
    }

    pub fn undo(&mut self) -> bool {
        let entries = self.undo.pop().inspect(|&entries| self.redo.push(entries));
        self.replay(entries, TextArea::undo)
    }

    pub fn redo(&mut self) -> bool {
        let entries = self.redo.pop().inspect(|&entries| self.undo.push(entries));
        self.replay(entries, TextArea::redo)
    }

    fn replay(
        &mut self,
        entries: Option<usize>,
        replay: fn(&mut TextArea<'static>) -> bool,
    ) -> bool {
        self.run = Run::Alone;
        (0..entries.unwrap_or(0)).filter(|_| replay(&mut self.area)).count() > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undoing_everything_gives_back_the_first_text_and_redoing_the_last() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..200 {
            let first = "ab é\n\ncd\n";
            let mut buffer = Buffer::new(first);
            for _ in 0..12 {
                let text = *random.choice(&["", "x", " ", "\n", "歌\ny"]).unwrap();
                match random.u8(..6) {
                    0 => buffer.select(Span::new(random.usize(..8), random.usize(..12))),
                    1 => _ = buffer.delete(TextArea::delete_char),
                    2 => _ = buffer.delete(TextArea::delete_word),
                    3 => {
                        let new = format!("{text}{}", buffer.text().replace('c', "CC"));
                        let (old, changed) = (buffer.text(), buffer.rewrite(&new));
                        assert_eq!(buffer.text(), new);
                        assert!(!changed || buffer.undo() && buffer.text() == old && buffer.redo());
                    }
                    _ => _ = buffer.insert(text, Run::Typing),
                }
            }
            let last = buffer.text();
            while buffer.undo() {}
            assert_eq!(buffer.text(), first);
            while buffer.redo() {}
            assert_eq!(buffer.text(), last);
        }
    }
}
