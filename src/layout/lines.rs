//! Which bars share a line of text.

use std::ops::Range;

use super::{Bar, Layout};

const BARS_A_LINE: usize = 4;
const WIDEST_LINE: usize = 100;

impl Layout {
    pub fn lines(&self, width: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
        lines(&self.bars, width)
    }
}

/// The indices of each line's bars, given the `width` of each bar's text. A line has four bars
/// and any upbeat, is halved while it is too wide, and ends with a section.
pub fn lines(all: &[Bar], width: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
    let mut lines = Vec::new();
    let mut start = 0;
    while let Some(bars @ [first, ..]) = all.get(start..) {
        let upbeat = usize::from(first.is_upbeat());
        let usual = upbeat + BARS_A_LINE;
        // A section's last bar, or its second ending, joins the line before it.
        let ends = |&count: &usize| bars.get(count - 1..).is_some_and(ends_section);
        let count = (upbeat + 1..=usual + 1).find(ends).unwrap_or(usual);
        add_halved(start..start + count, upbeat, &width, &mut lines);
        start += count;
    }
    lines
}

fn add_halved(
    bars: Range<usize>,
    upbeat: usize,
    width: &impl Fn(usize) -> usize,
    lines: &mut Vec<Range<usize>>,
) {
    let full_bars = bars.len() - upbeat;
    if full_bars < 2 || bars.clone().map(width).sum::<usize>() <= WIDEST_LINE {
        return lines.push(bars);
    }
    let middle = bars.start + upbeat + full_bars / 2;
    add_halved(bars.start..middle, upbeat, width, lines);
    add_halved(middle..bars.end, 0, width, lines);
}

/// Whether the first of `bars` does. The endings of a repeat belong to its section.
fn ends_section(bars: &[Bar]) -> bool {
    match bars {
        [bar, next, ..] => bar.ends_section && next.starts_ending.is_empty(),
        _ => true,
    }
}
