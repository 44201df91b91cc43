//! Which part of the music the roll shows, and at what scale.

use std::ops::{Range, RangeInclusive};

use super::index::NoteIndex;
use crate::score::{Beats, Note, Score};

/// The heights on offer, as keys to every two rows. All divide the octave, so C stays at the
/// foot of a row.
const KEYS_IN_TWO_ROWS: [i32; 7] = [1, 2, 4, 6, 8, 12, 24];
const CELLS_A_BEAT: RangeInclusive<f64> = 1.0 / 64.0..=128.0;
/// What an empty piece shows: the treble staff.
const USUAL_RANGE: RangeInclusive<i32> = 57..=84;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// In cells.
    pub width: i32,
    pub height: i32,
    /// Cells of the piece that are scrolled off to the left.
    scrolled: i64,
    cells_a_beat: f64,
    /// Rows that are scrolled off below, counted from key 0.
    floor: i32,
    keys_in_two_rows: i32,
}

impl Viewport {
    /// All the pitches, and all the time too if short notes can still be told apart.
    pub fn fitted(score: &Score, index: &NoteIndex, width: i32, height: i32) -> Self {
        let mut view =
            Self { width, height, scrolled: 0, cells_a_beat: 1.0, floor: 0, keys_in_two_rows: 1 };
        let written = index.range.clone().unwrap_or(USUAL_RANGE);
        // Chord symbols and lyrics get rows of their own, unless that would crowd the keys.
        let words = i32::from(!score.chord_symbols.is_empty() || !score.lyrics.is_empty());
        view.fit_pitches(&(written.start() - words..=written.end() + words), 1);
        if view.crowds_keys() {
            view.fit_pitches(&written, 1);
        }
        // Rows to spare go to the accompaniment below.
        let spare = (view.floor + height - view.rows_of(&written).end - 1).max(0);
        let lowest = view.rows_of(&(index.lowest_key..=index.lowest_key)).start;
        view.scroll_rows((lowest - view.floor).clamp(-spare, 0));

        let one_cell_each = Self::one_cell_each(index);
        // A piece just begun needs room to grow.
        let bar = score.measures.last().and_then(|bar| bar.meter).unwrap_or_default().bar();
        let length = score.length.to_f64().max(2.0 * bar.to_f64());
        let fits = |cells: &f64| length * one_cell_each * cells <= f64::from(width);
        let widest_whole =
            [8.0, 4.0, 3.0, 2.0, 1.0].into_iter().find(fits).filter(|_| index.range.is_some());
        let cells = widest_whole
            .unwrap_or(if width >= 64 { 2.0 } else { 1.0 })
            .max(Self::cells_for_words(score, width));
        // A whole bar is always in sight.
        let halvings =
            (bar.to_f64() * one_cell_each * cells / f64::from(width)).log2().ceil().max(0.0);
        view.cells_a_beat = (one_cell_each * cells / halvings.exp2())
            .clamp(*CELLS_A_BEAT.start(), *CELLS_A_BEAT.end());
        view
    }

    /// A key to a row, and two cells to a short note if a bar then fits.
    pub fn for_print(score: &Score, index: &NoteIndex, width: i32) -> Self {
        let bar =
            score.measures.iter().find_map(|bar| bar.meter).unwrap_or_default().bar().to_f64();
        let one_cell_each = Self::one_cell_each(index);
        let fits = |cells: &f64| bar * one_cell_each * cells <= f64::from(width);
        let cells = [Self::cells_for_words(score, width).max(2.0), 2.0]
            .into_iter()
            .find(fits)
            .unwrap_or(1.0);
        let cells_a_beat =
            (one_cell_each * cells).clamp(*CELLS_A_BEAT.start(), *CELLS_A_BEAT.end());
        Self { width, height: 0, scrolled: 0, cells_a_beat, floor: 0, keys_in_two_rows: 2 }
    }

    /// Becomes just tall enough for these keys, and so many rows above and below.
    pub fn frame(&mut self, keys: RangeInclusive<i32>, above: i32, below: i32) {
        let rows = self.rows_of(&keys);
        self.floor = (rows.start - below).max(0);
        self.height = rows.end + above - self.floor;
    }

    /// The cells to a beat at which the common short note has one, and starts on a cell's edge.
    fn one_cell_each(index: &NoteIndex) -> f64 {
        let short = index.common_length.unwrap_or(Beats::note_value(8));
        let grid = if short.denominator() % 3 == 0 { 3.0 } else { 1.0 };
        grid * (1.0 / (grid * short.to_f64())).log2().ceil().exp2()
    }

    /// The cells that a short note needs for a syllable or a ratio to fit.
    fn cells_for_words(score: &Score, width: i32) -> f64 {
        let has_label = |note: &Note| {
            note.expression.as_ref().is_some_and(|expression| expression.label.is_some())
        };
        let has_labels = width >= 48 && score.notes.iter().take(64).any(has_label);
        if has_labels || width >= 32 && !score.lyrics.is_empty() { 4.0 } else { 1.0 }
    }

    /// Centres the keys at the tallest scale that holds them, from `tallest` down.
    fn fit_pitches(&mut self, keys: &RangeInclusive<i32>, tallest: i32) {
        // Two rows to a key would leave a tune of a few notes no room to move.
        let too_tall = |scale: i32| scale == 1 && self.height < 28;
        for scale in
            KEYS_IN_TWO_ROWS.into_iter().filter(|&scale| scale >= tallest && !too_tall(scale))
        {
            self.keys_in_two_rows = scale;
            let rows = self.rows_of(keys);
            self.floor = rows.start - (self.height - (rows.end - rows.start)) / 2;
            if rows.end - rows.start <= self.height {
                break;
            }
        }
        self.scroll_rows(0);
    }

    /// Rows counted from key 0.
    fn rows_of(&self, keys: &RangeInclusive<i32>) -> Range<i32> {
        let lowest = self.half_rows_from_zero(*keys.start()).start;
        let highest = self.half_rows_from_zero(*keys.end()).end - 1;
        lowest / 2..highest / 2 + 1
    }

    fn half_rows_from_zero(&self, key: i32) -> Range<i32> {
        let first = 4 * key / self.keys_in_two_rows;
        first..first + (4 / self.keys_in_two_rows).max(1)
    }

    /// The half rows that a key covers, counted up from the foot of the roll.
    pub fn half_rows(&self, key: i32) -> Range<i32> {
        let Range { start, end } = self.half_rows_from_zero(key);
        start - 2 * self.floor..end - 2 * self.floor
    }

    /// The keys in a row, counted up from the foot of the roll.
    pub fn keys_in_row(&self, row: i32) -> RangeInclusive<i32> {
        let lowest = (self.floor + row) * self.keys_in_two_rows / 2;
        lowest..=lowest + (self.keys_in_two_rows / 2 - 1).max(0)
    }

    /// Whether each key has a row or more to itself.
    pub fn has_whole_rows(&self) -> bool {
        self.keys_in_two_rows <= 2
    }

    /// Whether neighbouring keys have to share a half row.
    pub fn crowds_keys(&self) -> bool {
        self.keys_in_two_rows > 4
    }

    pub fn cells_a_beat(&self) -> f64 {
        self.cells_a_beat
    }

    /// Cells from the left edge.
    pub fn x(&self, at: Beats) -> f64 {
        // The margin keeps a note on a cell's edge from being rounded into the cell before.
        at.to_f64() * self.cells_a_beat - self.scrolled as f64 + 1e-6
    }

    pub fn beat_at(&self, x: f64) -> Beats {
        Beats::nearest((self.scrolled as f64 + x) / self.cells_a_beat)
    }

    pub fn time(&self) -> Range<Beats> {
        self.beat_at(0.0)..self.beat_at(self.width.into())
    }

    pub fn shows(&self, at: Beats) -> bool {
        (0.0..f64::from(self.width)).contains(&self.x(at))
    }

    pub fn start_at(&mut self, at: Beats) {
        self.scrolled = (self.scrolled + self.x(at).floor() as i64).max(0);
    }

    /// Never so far that the piece, which ends at `end`, leaves the view.
    pub fn scroll_cells(&mut self, cells: i64, end: Beats) {
        let last = self.scrolled + self.x(end).ceil() as i64 - i64::from(self.width) * 3 / 4;
        self.scrolled = self.scrolled.saturating_add(cells).min(last.max(self.scrolled)).max(0);
    }

    pub fn scroll_rows(&mut self, rows: i32) {
        let highest = self.rows_of(&(0..=127)).end - self.height;
        self.floor = (self.floor + rows).min(highest).max(0);
    }

    /// Moves as little as it can to show `key`, and shrinks only if `keys` no longer fit at all.
    pub fn reveal_key(&mut self, key: i32, keys: Option<&RangeInclusive<i32>>) {
        let rows = self.rows_of(&(key..=key));
        let (below, above) = (rows.start - self.floor, rows.end - self.floor - self.height);
        match keys {
            _ if below >= 0 && above <= 0 => {}
            Some(keys) if self.rows_of(keys).len() as i32 > self.height => {
                self.fit_pitches(keys, self.keys_in_two_rows);
            }
            _ => self.scroll_rows(below.min(0) + above.max(0)),
        }
    }

    /// `anchor` stays where it is on the screen.
    pub fn zoom_time(&mut self, factor: f64, anchor: Beats) {
        if CELLS_A_BEAT.contains(&(self.cells_a_beat * factor)) {
            let x = self.x(anchor);
            self.cells_a_beat *= factor;
            self.scrolled = (self.scrolled + (self.x(anchor) - x).round() as i64).max(0);
        }
    }

    /// Positive steps make the keys taller. The middle of the view stays.
    pub fn zoom_pitch(&mut self, steps: isize) {
        let middle = *self.keys_in_row(self.height / 2).start();
        let present = KEYS_IN_TWO_ROWS.iter().position(|&scale| scale == self.keys_in_two_rows);
        if let Some(&scale) =
            present.and_then(|index| KEYS_IN_TWO_ROWS.get(index.checked_add_signed(-steps)?))
        {
            self.keys_in_two_rows = scale;
            self.floor = self.rows_of(&(middle..=middle)).start - self.height / 2;
            self.scroll_rows(0);
        }
    }
}
