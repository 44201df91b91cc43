//! The names of a book's files.

use std::collections::HashSet;

use itertools::Itertools;

use super::input::InputPiece;
use crate::document::file_stem;

/// Such as `012-the-salt-road.mid`, and no two alike. Each is made when it is asked for, by the
/// thread that writes the file.
pub struct FileNames<'a> {
    tunes: &'a [InputPiece<'a>],
    extension: &'a str,
    digits: usize,
    /// The indices of tunes with the number and title of an earlier one.
    repeated: HashSet<usize>,
}

impl<'a> FileNames<'a> {
    pub fn new(tunes: &'a [InputPiece<'a>], extension: &'a str) -> Self {
        let highest = tunes.iter().filter_map(InputPiece::number).max().unwrap_or(0);
        let digits = highest.to_string().len();
        let mut names = Self { tunes, extension, digits, repeated: HashSet::new() };
        if !(0..tunes.len()).map(|index| names.number(index)).tuple_windows().all(|(a, b)| a < b) {
            let mut taken = HashSet::new();
            let repeated = (0..tunes.len()).filter(|&index| !taken.insert(names.stem(index)));
            names.repeated = repeated.collect();
        }
        names
    }

    pub fn of(&self, index: usize) -> String {
        let (stem, extension) = (self.stem(index), self.extension);
        // No stem holds `_`, and no two tunes have one position.
        match self.repeated.contains(&index) {
            true => format!("{stem}_{}.{extension}", index + 1),
            false => format!("{stem}.{extension}"),
        }
    }

    fn number(&self, index: usize) -> usize {
        let written = self.tunes.get(index).and_then(InputPiece::number);
        written.map_or(index + 1, |number| number as usize)
    }

    fn stem(&self, index: usize) -> String {
        let title = self.tunes.get(index).and_then(InputPiece::title).unwrap_or_default();
        format!("{:0digits$}-{}", self.number(index), file_stem(title), digits = self.digits)
    }
}
