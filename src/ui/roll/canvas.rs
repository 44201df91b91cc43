//! A picture with four pixels to a cell, turned into block characters.

use std::ops::Range;

use ratatui::buffer::Cell;

use crate::config::Rgb;

/// By the bits of the inked quarters: top left, top right, bottom left, bottom right.
const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];
/// A whole cell but for a thin gap on its right.
const NOTE_END: char = '▉';

#[derive(Clone, Copy, Debug)]
struct Pixel {
    colour: Rgb,
    ends_note: bool,
}

pub struct Canvas {
    width: i32,
    height: i32,
    /// From the bottom left.
    pixels: Vec<Option<Pixel>>,
}

impl Canvas {
    pub fn new(columns: i32, rows: i32) -> Self {
        let (width, height) = (2 * columns, 2 * rows);
        Self { width, height, pixels: vec![None; width as usize * height as usize] }
    }

    /// What lies outside is left out. With `gap`, a note that fills its last cell stops just short.
    pub fn fill(&mut self, xs: Range<i32>, ys: Range<i32>, colour: Rgb, gap: bool) {
        for y in ys.start.max(0)..ys.end.min(self.height) {
            for x in xs.start.max(0)..xs.end.min(self.width) {
                let index = self.index(x, y);
                self.pixels[index] = Some(Pixel { colour, ends_note: gap && x + 1 == xs.end });
            }
        }
    }

    fn index(&self, x: i32, y: i32) -> usize {
        y as usize * self.width as usize + x as usize
    }

    /// Draws one cell over its background, if any note is there. `row` counts from the bottom.
    pub fn paint(&self, column: i32, row: i32, cell: &mut Cell) {
        let pixels = [(0, 1), (1, 1), (0, 0), (1, 0)].map(|(x, y)| {
            self.pixels.get(self.index(2 * column + x, 2 * row + y)).copied().flatten()
        });
        let mut colours = pixels.map(|pixel| pixel.map(|pixel| pixel.colour));
        let Some(ink) = colours.into_iter().flatten().next() else { return };
        let other = colours.into_iter().flatten().rfind(|&colour| colour != ink);
        if let Some(other) = other {
            // A cell has two colours, so with two notes in it the gaps go to their neighbours.
            colours = std::array::from_fn(|quarter| {
                colours[quarter].or(colours[quarter ^ 1]).or(colours[quarter ^ 2])
            });
            cell.set_bg(other.into());
        }
        let inked = (0..4)
            .filter(|&quarter| colours[quarter] == Some(ink))
            .fold(0, |bits, quarter| bits | 1 << quarter);
        let ends = inked == 0b1111 && pixels[1].is_some_and(|pixel| pixel.ends_note);
        cell.set_char(if ends { NOTE_END } else { QUADRANTS[inked] }).set_fg(ink.into());
    }
}
