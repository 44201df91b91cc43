//! The text pane: editing here, wrapping in `wrap`, and the picture in `draw`.

mod draw;
mod wrap;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_textarea::{CursorMove, TextArea};

pub(super) use self::draw::Chrome;
use self::wrap::{Row, Wrapping};
use super::actions::TextAction;

const UNDO_STEPS: usize = 100_000;

pub(super) struct TextPane {
    /// Holds the text, the selection and the history. It is not drawn: its widget has no way to
    /// mark a gutter, or to break lines at bars.
    area: TextArea<'static>,
    /// The first row on the screen.
    top: Row,
    /// The size of the text's part of the pane when last drawn.
    width: usize,
    height: usize,
    /// The screen column that moving up and down aims for.
    goal: Option<usize>,
}

impl TextPane {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::new(text.split('\n').map(String::from).collect());
        area.set_max_histories(UNDO_STEPS);
        area.set_undo_coalescing(true);
        Self { area, top: Row::default(), width: 80, height: 24, goal: None }
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    /// The cursor's byte offset in [`Self::text`].
    pub fn cursor(&self) -> usize {
        self.offset_of(self.area.cursor())
    }

    /// Where the selection starts, or else the cursor.
    pub fn anchor(&self) -> usize {
        self.offset_of(self.area.selection_range().map_or(self.area.cursor(), |(start, _)| start))
    }

    fn offset_of(&self, (line, column): (usize, usize)) -> usize {
        let lines = self.area.lines();
        let above: usize = lines.iter().take(line).map(|line| line.len() + 1).sum();
        let before = lines.get(line).into_iter().flat_map(|line| line.chars().take(column));
        above + before.map(char::len_utf8).sum::<usize>()
    }

    /// Puts the cursor at the start of a line, counted from 0, and that line at the top.
    pub fn show_line(&mut self, line: usize) {
        self.area.cancel_selection();
        self.jump(line, 0);
        self.top = Row { line, part: 0 };
    }

    pub fn go_to_end(&mut self) {
        self.area.move_cursor(CursorMove::Bottom);
        self.area.move_cursor(CursorMove::End);
    }

    /// Says whether the text changed, as do `paste` and `key`.
    pub fn perform(&mut self, action: TextAction) -> bool {
        self.goal = None;
        match action {
            TextAction::Undo => return self.area.undo(),
            TextAction::Redo => return self.area.redo(),
            TextAction::Cut => return self.area.cut(),
            TextAction::Paste => return self.area.paste(),
            TextAction::Copy => self.area.copy(),
            TextAction::SelectAll => {
                self.area.cancel_selection();
                self.jump(0, 0);
                self.area.start_selection();
                self.go_to_end();
            }
        }
        false
    }

    pub fn paste(&mut self, text: &str) -> bool {
        // Terminals paste line ends as CR, and a NUL would make the saved file a binary one.
        self.area.insert_str(text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', ""))
    }

    pub fn key(&mut self, key: KeyEvent) -> bool {
        let [control, alt] =
            [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|held| key.modifiers.contains(held));
        let goal = self.goal.take();
        match key.code {
            // Both together are AltGr, which types characters.
            KeyCode::Char(character) if control == alt => self.area.insert_char(character),
            KeyCode::Tab => self.area.insert_char('\t'),
            KeyCode::Enter => self.area.insert_newline(),
            KeyCode::Char('j') if control => self.area.insert_newline(),
            KeyCode::Backspace if control || alt => return self.area.delete_word(),
            KeyCode::Char('w') if control => return self.area.delete_word(),
            KeyCode::Backspace => return self.area.delete_char(),
            KeyCode::Char('h') if control => return self.area.delete_char(),
            KeyCode::Delete if control || alt => return self.area.delete_next_word(),
            KeyCode::Delete => return self.area.delete_next_char(),
            KeyCode::Char(_) => return false,
            code => {
                self.navigate(
                    code,
                    control || alt,
                    key.modifiers.contains(KeyModifiers::SHIFT),
                    goal,
                );
                return false;
            }
        }
        true
    }

    fn navigate(&mut self, code: KeyCode, far: bool, selects: bool, goal: Option<usize>) {
        use KeyCode::{Down, End, Home, Left, PageDown, PageUp, Right, Up};
        if !matches!(code, Left | Right | Up | Down | Home | End | PageUp | PageDown) {
            return;
        }
        match (selects, self.area.is_selecting()) {
            (true, false) => self.area.start_selection(),
            (false, true) => self.area.cancel_selection(),
            _ => {}
        }
        let page = self.height.saturating_sub(1).max(1).cast_signed();
        match (code, far) {
            (Left, false) => self.area.move_cursor(CursorMove::Back),
            (Left, true) => self.area.move_cursor(CursorMove::WordBack),
            (Right, false) => self.area.move_cursor(CursorMove::Forward),
            (Right, true) => self.area.move_cursor(CursorMove::WordForward),
            (Home, false) => self.area.move_cursor(CursorMove::Head),
            (Home, true) => self.jump(0, 0),
            (End, false) => self.area.move_cursor(CursorMove::End),
            (End, true) => self.go_to_end(),
            (Up, true) => self.area.move_cursor(CursorMove::ParagraphBack),
            (Down, true) => self.area.move_cursor(CursorMove::ParagraphForward),
            (Up, false) => self.move_by_rows(-1, goal),
            (Down, false) => self.move_by_rows(1, goal),
            _ => {
                let rows = if code == PageUp { -page } else { page };
                self.top = self.wrapping().moved(self.top, rows);
                self.move_by_rows(rows, goal);
            }
        }
    }

    fn wrapping(&self) -> Wrapping<'_> {
        Wrapping { lines: self.area.lines(), width: self.width }
    }

    fn move_by_rows(&mut self, rows: isize, goal: Option<usize>) {
        let wrapping = self.wrapping();
        let (row, x) = wrapping.locate(self.area.cursor());
        let (target, x) = (wrapping.moved(row, rows), goal.unwrap_or(x));
        self.jump(target.line, wrapping.column_at(target, x));
        self.goal = Some(x);
    }

    /// The text area jumps only within 16 bits, so the rest of the way is walked.
    fn jump(&mut self, line: usize, column: usize) {
        let short = |number: usize| u16::try_from(number).unwrap_or(u16::MAX);
        if line <= u16::MAX.into() || self.area.cursor().0 < u16::MAX.into() {
            self.area.move_cursor(CursorMove::Jump(short(line), short(column)));
        }
        let (from, _) = self.area.cursor();
        let vertical = if line < from { CursorMove::Up } else { CursorMove::Down };
        (0..line.abs_diff(from)).for_each(|_| self.area.move_cursor(vertical));
        let (_, from) = self.area.cursor();
        let horizontal = if column < from { CursorMove::Back } else { CursorMove::Forward };
        (0..column.abs_diff(from)).for_each(|_| self.area.move_cursor(horizontal));
    }
}
