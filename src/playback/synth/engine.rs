//! Messages in, stereo frames out, never above full scale.

use anyhow::Context;
use rustysynth::{Synthesizer, SynthesizerSettings};

use super::Bank;
use crate::performance::Message;

pub(super) const BLOCK: usize = 64;
const VOICES: usize = 192;
/// Brings one voice to about -12 dB. The limiter looks after many.
const MASTER_VOLUME: f32 = 1.5;
const CEILING: f32 = 0.95;
/// How long the limiter takes to let go.
const RECOVERY_SECONDS: f32 = 0.4;

type StereoBlock = [[f32; BLOCK]; 2];

pub(crate) struct Engine {
    synthesizer: Synthesizer,
    playing: StereoBlock,
    /// Rendered a block early, so that the limiter has turned down before a peak arrives.
    coming: StereoBlock,
    position: usize,
    gain: f32,
    recovery: f32,
}

impl Engine {
    pub fn new(bank: &Bank, sample_rate: u32) -> anyhow::Result<Self> {
        let mut settings = SynthesizerSettings::new(sample_rate.try_into()?);
        settings.block_size = BLOCK;
        settings.maximum_polyphony = VOICES;
        let mut synthesizer =
            Synthesizer::new(&bank.font, &settings).context("cannot start the synthesizer")?;
        synthesizer.set_master_volume(MASTER_VOLUME);
        Ok(Self {
            synthesizer,
            playing: [[0.0; BLOCK]; 2],
            coming: [[0.0; BLOCK]; 2],
            position: BLOCK,
            gain: 1.0,
            recovery: BLOCK as f32 / (RECOVERY_SECONDS * sample_rate as f32),
        })
    }

    pub fn send(&mut self, message: Message) {
        let [status, first, second] = message.bytes().padded.map(i32::from);
        self.synthesizer.process_midi_message(status & 0x0f, status & 0xf0, first, second);
    }

    /// The next left and right sample.
    #[inline]
    pub fn frame(&mut self) -> [f32; 2] {
        if self.position == BLOCK {
            self.next_block();
        }
        self.position += 1;
        [self.playing[0][self.position - 1], self.playing[1][self.position - 1]]
    }

    fn next_block(&mut self) {
        self.playing = self.coming;
        let [left, right] = &mut self.coming;
        self.synthesizer.render(left, right);
        self.position = 0;

        let samples = self.playing.iter().chain(&self.coming).flatten();
        let peak = samples.fold(CEILING, |peak, sample| peak.max(sample.abs()));
        let target = (CEILING / peak).min(self.gain + (1.0 - self.gain) * self.recovery);
        let step = (target - self.gain) / BLOCK as f32;
        for channel in &mut self.playing {
            for (index, sample) in channel.iter_mut().enumerate() {
                *sample *= self.gain + step * index as f32;
            }
        }
        self.gain = target;
    }
}
