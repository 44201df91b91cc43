//! The text pane: keys and scrolling here, the text in `buffer`, and the picture in `draw`.

mod buffer;
mod draw;
mod wrap;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Position, Rect};
use tui_textarea::{CursorMove, TextArea};

pub(super) use self::buffer::Buffer;
use self::buffer::Run;
pub(super) use self::draw::Chrome;
pub(super) use self::wrap::column_stops;
use self::wrap::{Row, Wrapping};

pub(super) struct TextPane {
    pub buffer: Buffer,
    /// The first row on the screen.
    top: Row,
    /// Cells scrolled off to the left. Only columns scroll; other text wraps.
    left: usize,
    stops: Option<Vec<usize>>,
    /// Where the text was last drawn.
    area: Rect,
    /// The screen column that moving up and down aims for.
    goal: Option<usize>,
    /// The cursor when the view was scrolled away from it. The view returns once it moves.
    parted_at: Option<(usize, usize)>,
}

impl TextPane {
    pub fn new(text: &str) -> Self {
        let area = Rect::new(0, 0, 80, i16::MAX as u16);
        Self {
            buffer: Buffer::new(text),
            top: Row::default(),
            left: 0,
            stops: None,
            area,
            goal: None,
            parted_at: None,
        }
    }

    /// Puts the cursor at the start of a line, counted from 0, and that line at the top.
    pub fn show_line(&mut self, line: usize) {
        self.buffer.set_selecting(false);
        self.buffer.jump((line, 0));
        (self.top, self.parted_at) = (Row { line, part: 0 }, None);
    }

    pub fn scroll(&mut self, rows: isize) {
        self.top = self.wrapping().moved(self.top, rows);
        self.parted_at = Some(self.buffer.place());
    }

    /// Turns the page to a place if it is out of view, and leaves the cursor alone.
    pub fn glance_at(&mut self, place: (usize, usize)) {
        let (row, _) = self.wrapping().locate(place);
        let last = self.wrapping().moved(self.top, self.area.height.cast_signed() as isize - 1);
        if !(self.top..=last).contains(&row) {
            self.top = row;
            self.scroll(-1);
        }
    }

    pub fn return_to_cursor(&mut self) {
        self.parted_at = None;
    }

    pub fn click(&mut self, position: Position, selects: bool) {
        let rows = (i32::from(position.y) - i32::from(self.area.y)) as isize;
        let row = self.wrapping().moved(self.top, rows);
        let column = self
            .wrapping()
            .column_at(row, usize::from(position.x.saturating_sub(self.area.x)) + self.left);
        self.buffer.set_selecting(selects);
        self.buffer.jump((row.line, column));
        (self.goal, self.parted_at) =
            (None, self.area.contains(position).then_some((row.line, column)));
    }

    /// Says whether the text changed.
    pub fn key(&mut self, key: KeyEvent) -> bool {
        let [control, alt] =
            [KeyModifiers::CONTROL, KeyModifiers::ALT].map(|held| key.modifiers.contains(held));
        let (goal, buffer) = (self.goal.take(), &mut self.buffer);
        self.parted_at = None;
        match key.code {
            // Both together are AltGr, which types characters.
            KeyCode::Char(character) if control == alt => {
                buffer.insert(character.encode_utf8(&mut [0; 4]), Run::Typing)
            }
            KeyCode::Tab => buffer.insert("\t", Run::Typing),
            KeyCode::Enter => buffer.insert("\n", Run::Typing),
            KeyCode::Char('j') if control => buffer.insert("\n", Run::Typing),
            KeyCode::Backspace if control || alt => buffer.delete(TextArea::delete_word),
            KeyCode::Char('w') if control => buffer.delete(TextArea::delete_word),
            KeyCode::Backspace => buffer.delete(TextArea::delete_char),
            KeyCode::Char('h') if control => buffer.delete(TextArea::delete_char),
            KeyCode::Delete if control || alt => buffer.delete(TextArea::delete_next_word),
            KeyCode::Delete => buffer.delete(TextArea::delete_next_char),
            code => {
                self.navigate(
                    code,
                    control || alt,
                    key.modifiers.contains(KeyModifiers::SHIFT),
                    goal,
                );
                false
            }
        }
    }

    fn navigate(&mut self, code: KeyCode, far: bool, selects: bool, goal: Option<usize>) {
        use KeyCode::{Down, End, Home, Left, PageDown, PageUp, Right, Up};
        if !matches!(code, Left | Right | Up | Down | Home | End | PageUp | PageDown) {
            return;
        }
        let edge = self
            .buffer
            .selected_places()
            .filter(|_| !selects && !far && matches!(code, Left | Right));
        self.buffer.set_selecting(selects);
        if let Some((start, end)) = edge {
            return self.buffer.jump(if code == Left { start } else { end });
        }
        let page = usize::from(self.area.height).saturating_sub(1).max(1).cast_signed();
        match (code, far) {
            (Left, false) => self.step_over_accents(CursorMove::Back),
            (Left, true) => self.buffer.step(CursorMove::WordBack),
            (Right, false) => self.step_over_accents(CursorMove::Forward),
            (Right, true) => self.buffer.step(CursorMove::WordForward),
            (Home, false) => self.buffer.step(CursorMove::Head),
            (Home, true) => self.buffer.jump((0, 0)),
            (End, false) => self.buffer.step(CursorMove::End),
            (End, true) => self.buffer.jump((usize::MAX, usize::MAX)),
            (Up, true) => self.buffer.step(CursorMove::ParagraphBack),
            (Down, true) => self.buffer.step(CursorMove::ParagraphForward),
            (Up, false) => self.move_by_rows(-1, goal),
            (Down, false) => self.move_by_rows(1, goal),
            _ => {
                let rows = if code == PageUp { -page } else { page };
                self.top = self.wrapping().moved(self.top, rows);
                self.move_by_rows(rows, goal);
            }
        }
    }

    /// The cursor never rests between a letter and its combining accent.
    fn step_over_accents(&mut self, movement: CursorMove) {
        self.buffer.step(movement);
        while let (line, column @ 1..) = self.buffer.place()
            && self
                .buffer
                .lines()
                .get(line)
                .and_then(|line| line.chars().nth(column))
                .is_some_and(wrap::is_combining)
        {
            self.buffer.step(movement);
        }
    }

    fn wrapping(&self) -> Wrapping<'_> {
        // The last cell is for the cursor at the end of a full row.
        let width = usize::from(self.area.width).saturating_sub(1).max(1);
        Wrapping { lines: self.buffer.lines(), width, stops: self.stops.as_deref() }
    }

    fn move_by_rows(&mut self, rows: isize, goal: Option<usize>) {
        let wrapping = self.wrapping();
        let (row, x) = wrapping.locate(self.buffer.place());
        let (target, x) = (wrapping.moved(row, rows), goal.unwrap_or(x));
        let column = wrapping.column_at(target, x);
        self.buffer.jump((target.line, column));
        self.goal = Some(x);
    }
}
