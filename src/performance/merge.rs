//! Two runs of performed notes as one.

use super::note::PerformedNote;
use crate::score::{Beats, limits};

/// Both are in order of time. At one moment the first's notes come first.
pub(super) fn merge<'a, First, Second: Iterator<Item = PerformedNote<'a>>>(
    first: First,
    mut second: Second,
) -> Merged<'a, First, Second> {
    Merged { first, next_of_first: None, next_of_second: second.next(), second }
}

/// Unlike a general merge, it costs next to nothing while the second is empty, as it mostly is.
#[derive(Clone)]
pub(crate) struct Merged<'a, First, Second> {
    first: First,
    second: Second,
    /// Only if it has been read and passed over.
    next_of_first: Option<PerformedNote<'a>>,
    next_of_second: Option<PerformedNote<'a>>,
}

impl<First, Second> Merged<'_, First, Second> {
    /// The first run, unless a note of it is waiting here, and when the second's next note starts.
    pub(super) fn first_until(&mut self) -> Option<(&mut First, Beats)> {
        let until = self.next_of_second.map_or(limits::LONGEST, |next| next.start);
        self.next_of_first.is_none().then_some((&mut self.first, until))
    }
}

impl<'a, First, Second> Iterator for Merged<'a, First, Second>
where
    First: Iterator<Item = PerformedNote<'a>>,
    Second: Iterator<Item = PerformedNote<'a>>,
{
    type Item = PerformedNote<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.next_of_first.is_none() && self.next_of_second.is_none() {
            return self.first.next();
        }
        let first = self.next_of_first.take().or_else(|| self.first.next());
        match self.next_of_second {
            Some(second) if first.is_none_or(|first| second.start < first.start) => {
                (self.next_of_first, self.next_of_second) = (first, self.second.next());
                Some(second)
            }
            _ => first,
        }
    }
}
