//! Something with a place in written time and in the text.

use crate::score::{Beats, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed<T> {
    /// In written time, where no repeat has been taken.
    pub at: Beats,
    /// Its own text, or that of the note that it belongs to.
    pub span: Span,
    pub value: T,
}

impl<T> Placed<T> {
    /// For something that no text has written.
    pub fn new(at: Beats, value: T) -> Self {
        Self { at, span: Span::default(), value }
    }

    pub fn with<U>(&self, value: U) -> Placed<U> {
        Placed { at: self.at, span: self.span, value }
    }

    /// The marks of several voices in order of time. What more than one carries counts once.
    pub fn merged(mut list: Vec<Self>) -> Vec<Self>
    where
        T: PartialEq,
    {
        list.sort_by_key(|placed| placed.at);
        list.dedup_by(|a, b| a.at == b.at && a.value == b.value);
        list
    }

    /// The last that starts at or before `offset`, in a list that is in the order of the text.
    #[inline]
    pub fn latest_in_text(list: &[Self], offset: usize) -> Option<&Self> {
        list.get(list.partition_point(|placed| placed.span.start <= offset).checked_sub(1)?)
    }

    /// The last at or before `at`, in a list that is in order of time.
    pub fn latest_in_time(list: &[Self], at: Beats) -> Option<&Self> {
        list.get(list.partition_point(|placed| placed.at <= at).checked_sub(1)?)
    }
}
