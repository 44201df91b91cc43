//! The synthesizer, shared by the speakers and by .wav export.

mod bank;
mod engine;
mod sound_font;
#[cfg(test)]
mod tests;
mod wav;

pub(crate) use engine::{Engine, EngineInput};
pub(crate) use sound_font::{Bank, SoundFontSource};
pub(crate) use wav::write_wav;
