//! Pitches, keys, chords and the numbers of General MIDI.

mod chord;
mod general_midi;
mod key;
mod midi;
mod pitch;

pub(crate) use chord::{Chord, chord_intervals};
pub use key::{Key, Mode, Spelling};
pub use midi::{Channel, Program, Velocity};
pub use pitch::{Letter, Pitch};
