//! The lengths that one note head can show.

use crate::score::Beats;

/// A plain or dotted note, from a breve to a 256th.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteValue {
    /// Without the dots.
    pub base: Beats,
    pub dots: u8,
}

impl NoteValue {
    pub(super) const SHORTEST: Beats = Beats::note_value(256);
    const LONGEST: Beats = Beats::whole(8);
    const MOST_DOTS: u8 = 2;

    pub const fn plain(base: Beats) -> Self {
        Self { base, dots: 0 }
    }

    /// The one that lasts exactly so long.
    pub fn of(length: Beats) -> Option<Self> {
        Self::up_to(length).next().filter(|value| value.length() == length)
    }

    pub fn length(self) -> Beats {
        self.base.part((2 << self.dots) - 1, 1 << self.dots)
    }

    /// All that are no longer than `length`, the longest first.
    pub fn up_to(length: Beats) -> impl Iterator<Item = Self> {
        let dotted = |base| (0..=Self::MOST_DOTS).rev().map(move |dots| Self { base, dots });
        let fits = move |value: &Self| {
            value.length() <= length && value.length().is_multiple_of(Self::SHORTEST)
        };
        Self::bases().filter(move |&base| base <= length).flat_map(dotted).filter(fits)
    }

    /// The shortest plain one that is no shorter than `length`, or else the longest.
    pub(super) fn covering(length: Beats) -> Self {
        Self::plain(
            Self::bases().take_while(|&base| base >= length).last().unwrap_or(Self::LONGEST),
        )
    }

    fn bases() -> impl Iterator<Item = Beats> {
        let halved = |&base: &Beats| (base > Self::SHORTEST).then(|| base.part(1, 2));
        std::iter::successors(Some(Self::LONGEST), halved)
    }
}
