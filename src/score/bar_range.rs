//! Bars that the user asks for by number.

use std::ops::Range;
use std::str::FromStr;

use super::{Beats, Score};

/// Bars by number, as the user names them: `5`, `5-8`, `5-` or `-8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BarRange {
    first: u32,
    last: u32,
}

impl FromStr for BarRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, last) = text.split_once('-').or(text.split_once("..")).unwrap_or((text, text));
        let number = |text: &str, open_end| {
            if text.trim().is_empty() { Some(open_end) } else { text.trim().parse().ok() }
        };
        let bars =
            number(first, 0).zip(number(last, u32::MAX)).filter(|(first, last)| first <= last);
        bars.map(|(first, last)| Self { first, last })
            .ok_or_else(|| "expected a bar, or a range such as 5-8".to_owned())
    }
}

impl BarRange {
    pub fn time_in(self, score: &Score) -> Result<Range<Beats>, String> {
        let mut bars =
            score.measures.iter().filter(|bar| (self.first..=self.last).contains(&bar.number));
        let none = || {
            format!(
                "there is no such bar; the last is {}",
                score.measures.iter().map(|bar| bar.number).max().unwrap_or(0)
            )
        };
        let first = bars.next().ok_or_else(none)?;
        Ok(first.start..bars.next_back().unwrap_or(first).end())
    }
}
