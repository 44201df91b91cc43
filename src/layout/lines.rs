//! Which bars share a line of text.

use std::ops::Range;

use super::{Bar, Layout};

const BARS_A_LINE: usize = 4;
const WIDEST_LINE: usize = 92;

impl Layout {
    /// The indices of each line's bars, given the `width` of each bar's text. A line has four bars
    /// and an upbeat, or fewer where that is too wide, and ends with a section.
    pub fn lines(&self, width: impl Fn(usize) -> usize) -> Vec<Range<usize>> {
        let mut lines = Vec::new();
        let mut start = 0;
        while let Some(bars @ [first, ..]) = self.bars.get(start..) {
            let upbeat = usize::from(first.is_upbeat());
            let fits =
                |count: &usize| (start..start + count).map(&width).sum::<usize>() <= WIDEST_LINE;
            // A section's last bar, or its second ending, joins the line before it.
            let most = upbeat + BARS_A_LINE + 1;
            let section = (1..=most.min(bars.len()))
                .find(|&count| bars.get(count - 1..).is_some_and(ends_section) && count > upbeat);
            let usual = [BARS_A_LINE, BARS_A_LINE / 2, 1].map(|count| upbeat + count);
            let usual = usual.into_iter().filter(|&count| section.is_none_or(|end| count < end));
            let count = section.into_iter().chain(usual).find(fits).unwrap_or(1);
            lines.push(start..start + count);
            start += count;
        }
        lines
    }
}

/// Whether the first of `bars` does. The endings of a repeat belong to its section.
fn ends_section(bars: &[Bar]) -> bool {
    match bars {
        [bar, next, ..] => bar.ends_section && next.starts_ending.is_empty(),
        _ => true,
    }
}
