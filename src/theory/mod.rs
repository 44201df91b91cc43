//! Pitches, keys, chords and the numbers of General MIDI.

mod chord;
mod key;
mod midi;
mod pitch;

pub(crate) use chord::{Chord, chord_intervals};
pub use key::{Key, Mode};
pub use midi::{Channel, Program, Velocity};
pub use pitch::{Letter, Pitch};
