//! Played times to written ones.
//!
//! The file's click is kept. A part whose notes lie on a grid is read off it (`exact`). For any
//! other, `onsets` weighs the timing error of each reading against how usual its rhythm is
//! (`rhythm`), while it learns the player's habits (`feel`), and `lengths` does so for the releases.
//! Costs are negative logarithms of likelihoods, so they add up.

mod beat;
mod exact;
mod feel;
mod lengths;
mod onsets;
mod parts;
mod played;
mod rhythm;

pub use self::parts::quantise;
