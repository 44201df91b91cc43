//! What the editor plays, and the commands that steer it.

mod commands;
mod looping;
mod performer;
mod playback;

pub(super) use self::commands::SoundCommands;
pub(super) use self::playback::Playback;
