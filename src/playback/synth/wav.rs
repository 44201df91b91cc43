//! A performance rendered to a .wav file.

use std::io::{Seek, Write};

use anyhow::ensure;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::{Bank, Engine};
use crate::performance::Performance;
use crate::score::Seconds;

const RATE: u32 = 44_100;
/// The format itself ends at 4 GB, a little under seven hours.
const LONGEST: Seconds = Seconds(6.0 * 3600.0);
const CHUNK_FRAMES: u32 = RATE / 10;
/// Release and reverberation ring on for at most this long after the end.
const LONGEST_TAIL_CHUNKS: u32 = 50;

/// Writes 16-bit stereo. `progress` hears how much has been rendered, and may call it off.
pub(crate) fn write_wav(
    performance: &Performance,
    bank: &Bank,
    out: impl Write + Seek,
    mut progress: impl FnMut(Seconds) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let duration = performance.duration();
    ensure!(duration <= LONGEST, "the piece lasts {duration}; a .wav file can hold six hours");
    let spec = WavSpec {
        channels: 2,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let mut file = WavWriter::new(out, spec)?;
    let mut engine = Engine::new(bank, RATE)?;
    let frame_at = |time: Seconds| (time.0 * f64::from(RATE)).round() as u32;
    let mut events = performance
        .events
        .iter()
        .map(|event| (frame_at(performance.time_of(event)), event.message))
        .peekable();

    let end = frame_at(duration);
    let last_frame = end + LONGEST_TAIL_CHUNKS * CHUNK_FRAMES;
    for first in (0..last_frame).step_by(CHUNK_FRAMES as usize) {
        let mut chunk = file.get_i16_writer(2 * CHUNK_FRAMES);
        let mut is_audible = false;
        for frame in first..first + CHUNK_FRAMES {
            while let Some((_, message)) = events.next_if(|&(due, _)| due <= frame) {
                engine.send(message);
            }
            // A sound that outlasts the tail is faded, not cut.
            let fade = (last_frame.saturating_sub(frame) as f32 / RATE as f32).min(1.0);
            for level in engine.frame() {
                let sample = (level * fade * f32::from(i16::MAX)).round() as i16;
                is_audible |= sample.unsigned_abs() > 2;
                chunk.write_sample(sample);
            }
        }
        chunk.flush()?;
        progress(Seconds(f64::from(first + CHUNK_FRAMES) / f64::from(RATE)))?;
        if first >= end && !is_audible {
            break;
        }
    }
    Ok(file.finalize()?)
}
