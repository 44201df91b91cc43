//! The small whole numbers of MIDI, each always in range.

use std::num::NonZeroU8;

/// One of the sixteen MIDI channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Channel(NonZeroU8);

impl Channel {
    /// Channel 10, where General MIDI plays drums.
    pub const PERCUSSION: Self = Self(NonZeroU8::MIN.saturating_add(9));
    pub(crate) const FIRST: Self = Self(NonZeroU8::MIN);
    pub(crate) const COUNT: usize = 16;

    /// The channel that musicians call `number`, from 1 to 16.
    pub fn new(number: u8) -> Option<Self> {
        NonZeroU8::new(number).filter(|_| number <= 16).map(Self)
    }

    /// The number from 1 to 16.
    pub fn number(self) -> u8 {
        self.0.get()
    }

    /// The number on the wire, from 0 to 15.
    pub(crate) fn index(self) -> usize {
        usize::from(self.number() - 1)
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (1..=16).filter_map(Self::new)
    }
}

/// A General MIDI instrument, counted from 0. The default is the piano.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Program(u8);

impl Program {
    /// The instrument with this number, from 0 to 127.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 128 { Some(Self(number)) } else { None }
    }

    /// The number from 0 to 127.
    pub fn number(self) -> u8 {
        self.0
    }
}

/// How hard a note is struck, from 1 to 127.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Velocity(u8);

impl Velocity {
    /// The nearest velocity to `value`.
    pub fn clamped(value: i32) -> Self {
        Self(value.clamp(1, 127) as u8)
    }

    /// The number from 1 to 127.
    pub fn get(self) -> u8 {
        self.0
    }

    pub(crate) fn louder_by(self, amount: i32) -> Self {
        Self::clamped(i32::from(self.0).saturating_add(amount))
    }
}
