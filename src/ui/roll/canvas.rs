//! A picture with four pixels to a cell, turned into block characters or into letters.

use std::ops::Range;

use ratatui::buffer::Cell;

use crate::config::Colour;

/// By the bits of the inked quarters: top left, top right, bottom left, bottom right.
const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
/// A whole cell but for a thin gap on its right.
const NOTE_END: char = '▉';

/// What a stretch of a note is drawn with.
#[derive(Clone, Copy, Debug)]
pub struct Ink {
    pub colour: Colour,
    /// Its track's letter, if the note starts here.
    pub head: Option<char>,
    /// Whether the note ends here, and should stop just short if it fills its last cell.
    pub gap: bool,
}

/// Most of a roll is empty, so it keeps only the cells that have ink.
pub struct Canvas {
    columns: i32,
    rows: i32,
    /// For each cell from the bottom left, its place in `inked`.
    places: Vec<Option<u32>>,
    inked: Vec<InkedCell>,
}

pub struct InkedCell {
    pub column: i32,
    /// From the bottom.
    pub row: i32,
    /// In the order of the bits of [`QUADRANTS`].
    quarters: [Option<Ink>; 4],
}

impl Canvas {
    pub fn new(columns: i32, rows: i32) -> Self {
        let places = vec![None; columns as usize * rows as usize];
        Self { columns, rows, places, inked: Vec::new() }
    }

    /// In pixels from the bottom left. What lies outside is left out.
    pub fn fill(&mut self, xs: Range<i32>, ys: Range<i32>, ink: Ink) {
        let first = xs.start.max(0);
        for y in ys.start.max(0)..ys.end.min(2 * self.rows) {
            for x in first..xs.end.min(2 * self.columns) {
                let quarter = (2 * (1 - y % 2) + x % 2) as usize;
                self.cell(x / 2, y / 2).quarters[quarter] = Some(Ink {
                    head: ink.head.filter(|_| x == first),
                    gap: ink.gap && x + 1 == xs.end,
                    ..ink
                });
            }
        }
    }

    fn cell(&mut self, column: i32, row: i32) -> &mut InkedCell {
        let place = &mut self.places[row as usize * self.columns as usize + column as usize];
        let place = *place.get_or_insert_with(|| {
            self.inked.push(InkedCell { column, row, quarters: [None; 4] });
            self.inked.len() as u32 - 1
        });
        &mut self.inked[place as usize]
    }

    pub fn inked(&self) -> &[InkedCell] {
        &self.inked
    }
}

impl InkedCell {
    /// Draws over the cell's background.
    pub fn paint_blocks(&self, cell: &mut Cell) {
        let quarters = self.quarters;
        let mut colours = quarters.map(|ink| ink.map(|ink| ink.colour));
        let Some(first) = colours.into_iter().flatten().next() else { return };
        if let Some(other) = colours.into_iter().flatten().rfind(|&colour| colour != first) {
            // A cell has two colours, so with two notes in it the gaps go to their neighbours.
            colours = std::array::from_fn(|quarter| {
                colours[quarter].or(colours[quarter ^ 1]).or(colours[quarter ^ 2])
            });
            cell.set_bg(other.into());
        }
        let inked = (0..4)
            .filter(|&quarter| colours[quarter] == Some(first))
            .fold(0, |bits, quarter| bits | 1 << quarter);
        let ends = inked == 0b1111 && quarters[1].is_some_and(|ink| ink.gap);
        cell.set_char(if ends { NOTE_END } else { QUADRANTS[inked] }).set_fg(first.into());
    }

    /// A note is its track's letter and a tail: `A==` in a whole row, `A""` in the upper half
    /// and `a__` in the lower.
    pub fn paint_letters(&self, cell: &mut Cell) {
        let quarters = self.quarters;
        let Some(any) = quarters.into_iter().flatten().next() else { return };
        let head = quarters
            .into_iter()
            .enumerate()
            .find_map(|(quarter, ink)| Some((quarter < 2, ink?.head?, ink?.colour)));
        let (symbol, colour) =
            match (head, quarters[0].or(quarters[1]), quarters[2].or(quarters[3])) {
                (Some((true, letter, colour)), ..) => (letter, colour),
                (Some((false, letter, colour)), ..) => (letter.to_ascii_lowercase(), colour),
                (None, Some(_), None) => ('"', any.colour),
                (None, None, _) => ('_', any.colour),
                (None, Some(_), Some(_)) => ('=', any.colour),
            };
        cell.set_char(symbol).set_fg(colour.into());
    }
}
