//! Music as it stands on the page, and how it is played out into a score.
//!
//! A reader fills a [`WrittenScore`]. [`Order`] follows its repeats, jumps and parts, [`unfold`]
//! copies it out in that order, and [`add_notes`] joins the ties. Between those last two a
//! notation times its grace notes, and adds any stress or swing.

mod dynamics;
mod model;
mod order;
mod placed;
mod sign;
mod stretch;
#[cfg(test)]
mod tests;
mod ties;
mod unfold;
mod walk;

pub(crate) use self::dynamics::{Dynamic, DynamicLevel, DynamicMark, Hairpin, Loudness};
pub(crate) use self::model::{
    Conventions, Header, Instrument, Rest, SignScope, Syllable, Tuplet, Voice, WrittenClef,
    WrittenKey, WrittenScore,
};
pub(crate) use self::order::Order;
pub(crate) use self::placed::Placed;
pub(crate) use self::sign::{Navigation, Passes, RepeatId, Sign};
pub(crate) use self::stretch::{Stretch, replay, states};
pub(crate) use self::ties::{Ties, add_notes};
pub(crate) use self::unfold::unfold;
