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

pub struct Canvas {
    width: i32,
    height: i32,
    /// From the bottom left.
    pixels: Vec<Option<Ink>>,
}

impl Canvas {
    pub fn new(columns: i32, rows: i32) -> Self {
        let (width, height) = (2 * columns, 2 * rows);
        Self { width, height, pixels: vec![None; width as usize * height as usize] }
    }

    /// What lies outside is left out.
    pub fn fill(&mut self, xs: Range<i32>, ys: Range<i32>, ink: Ink) {
        let first = xs.start.max(0);
        for y in ys.start.max(0)..ys.end.min(self.height) {
            for x in first..xs.end.min(self.width) {
                let index = self.index(x, y);
                self.pixels[index] = Some(Ink {
                    head: ink.head.filter(|_| x == first),
                    gap: ink.gap && x + 1 == xs.end,
                    ..ink
                });
            }
        }
    }

    fn index(&self, x: i32, y: i32) -> usize {
        y as usize * self.width as usize + x as usize
    }

    /// `row` counts from the bottom.
    fn quarters(&self, column: i32, row: i32) -> [Option<Ink>; 4] {
        [(0, 1), (1, 1), (0, 0), (1, 0)].map(|(x, y)| {
            self.pixels.get(self.index(2 * column + x, 2 * row + y)).copied().flatten()
        })
    }

    /// Draws one cell over its background, if any note is there.
    pub fn paint_blocks(&self, column: i32, row: i32, cell: &mut Cell) {
        let quarters = self.quarters(column, row);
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
    pub fn paint_letters(&self, column: i32, row: i32, cell: &mut Cell) {
        let quarters = self.quarters(column, row);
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
