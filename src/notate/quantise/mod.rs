//! Played times to written ones.
//!
//! The file's click is kept. A part whose notes lie on a grid is read off it (`exact`). For any
//! other, `onsets` weighs the timing error of each reading against how usual its rhythm is
//! (`rhythm`), while it learns the player's habits (`feel`), and `lengths` chooses among each note's
//! `endings` by the player's `touch`. Costs are negative logarithms of likelihoods, so they add up.

mod beat;
mod endings;
mod events;
mod exact;
mod feel;
mod lengths;
mod onsets;
mod parts;
mod played;
mod rhythm;
mod touch;

pub use self::parts::quantise;
