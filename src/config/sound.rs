//! A player set up by the user's options, settings and last choice of output.

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use super::output_memory::OutputMemory;
use super::settings::Settings;
use crate::playback::synth::SoundFontSource;
use crate::playback::{Choice, Connection, Fallback, Notice, Notify, Player};

/// What was asked for. The rest comes from the settings folder.
#[derive(Debug, Default)]
pub(crate) struct SoundSetup {
    pub choice: Option<Choice>,
    pub sound_font: Option<SoundFontSource>,
    pub log: Option<File>,
    pub folder: Option<PathBuf>,
}

pub(crate) struct Sound {
    pub player: Player,
    memory: OutputMemory,
    notify: Notify,
}

impl SoundSetup {
    /// Opens the output that was asked for, else the remembered one, else the synthesizer.
    pub fn start(self, notify: impl Fn(Notice) + Send + Sync + 'static) -> std::io::Result<Sound> {
        let settings = self.folder.as_deref().map(Settings::load).unwrap_or_default();
        settings.problems.into_iter().map(Notice::Warning).for_each(&notify);
        let notify: Notify = Arc::new(notify);
        let player = Player::start(
            self.sound_font.unwrap_or(settings.sound_font),
            self.log,
            Arc::clone(&notify),
        )?;
        let mut sound = Sound { player, memory: OutputMemory::new(self.folder.as_deref()), notify };
        match self.choice {
            Some(choice) => sound.choose(choice),
            None => {
                let remembered = sound.memory.recall().unwrap_or(Choice::Synthesizer);
                sound.player.connect(remembered, Fallback::Synthesizer);
            }
        }
        Ok(sound)
    }
}

impl Sound {
    pub fn choose(&mut self, choice: Choice) {
        let remembered = self.memory.asked_for(&choice);
        self.report(remembered);
        self.player.connect(choice, Fallback::Silence);
    }

    /// To be called on every [`Notice::Connected`].
    pub fn connected(&mut self, connection: &Connection) {
        let remembered = self.memory.connected(connection);
        self.report(remembered);
    }

    fn report(&self, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            (self.notify)(Notice::Warning(format!("{error:#}")));
        }
    }
}
