//! A performance rendered to a .wav file.

use std::io::{Seek, Write};
use std::iter::Peekable;
use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread;

use anyhow::ensure;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::engine::BLOCK;
use super::{Bank, Engine, EngineInput};
use crate::performance::Performance;
use crate::score::Seconds;

const RATE: u32 = 44_100;
/// The format itself ends at 4 GB, a little under seven hours.
const LONGEST: Seconds = Seconds(6.0 * 3600.0);
/// About a tenth of a second, and a whole number of the engine's blocks.
const CHUNK_FRAMES: u32 = 64 * BLOCK as u32;
/// Release and reverberation ring on for at most this long.
const TAIL: Seconds = Seconds(5.0);
/// Pieces of this length are rendered in two halves at once. The second waits in memory.
const WORTH_HALVING: Range<Seconds> = Seconds(20.0)..Seconds(1800.0);

/// Left and right samples in turn.
type Chunk = Vec<i16>;

fn frame_at(time: Seconds) -> u32 {
    (time.0 * f64::from(RATE)).round() as u32
}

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
    let mut write = |chunk: &[i16]| {
        let mut samples = file.get_i16_writer(chunk.len() as u32);
        chunk.iter().for_each(|&sample| samples.write_sample(sample));
        samples.flush()
    };

    let seam = WORTH_HALVING
        .contains(&duration)
        .then(|| frame_at(Seconds((duration + TAIL).0 / 2.0)) / CHUNK_FRAMES);
    let (done, is_called_off) = (AtomicU32::new(0), AtomicBool::new(false));
    let count = |_: &Chunk| _ = done.fetch_add(1, Ordering::Relaxed);
    let mut first_half = chunks(performance, bank, 0)?;
    let second_half = seam.map(|seam| chunks(performance, bank, seam)).transpose()?;
    let later: Vec<Chunk> = thread::scope(|scope| {
        let is_wanted = |_: &Chunk| !is_called_off.load(Ordering::Relaxed);
        let helper = scope.spawn(move || {
            Vec::from_iter(second_half.into_iter().flatten().inspect(count).take_while(is_wanted))
        });
        let outcome = first_half
            .by_ref()
            .take(seam.map_or(usize::MAX, |seam| seam as usize))
            .inspect(count)
            .try_for_each(|chunk| {
                write(&chunk)?;
                progress(Seconds(
                    f64::from(done.load(Ordering::Relaxed)) * f64::from(CHUNK_FRAMES)
                        / f64::from(RATE),
                ))
            });
        is_called_off.store(outcome.is_err(), Ordering::Relaxed);
        outcome.map(|()| helper.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })?;
    if let (Some((new, rest)), Some(old)) = (later.split_first(), first_half.next()) {
        write(&cross_faded(&old, new))?;
        rest.iter().try_for_each(|chunk| write(chunk))?;
    }
    Ok(file.finalize()?)
}

/// The halves differ at most in the phase of a chorus, and this hides that.
fn cross_faded(old: &[i16], new: &[i16]) -> Chunk {
    let length = old.len() as i32;
    (0..)
        .zip(old.iter().zip(new))
        .map(|(at, (&old, &new))| {
            ((i32::from(old) * (length - at) + i32::from(new) * at) / length) as i16
        })
        .collect()
}

/// The sound from chunk `first` until it has died away. Rendering begins early enough that every
/// note and echo that reaches that chunk is in it.
fn chunks(
    performance: &Performance,
    bank: &Bank,
    first: u32,
) -> anyhow::Result<impl Iterator<Item = Chunk> + Send> {
    let wanted_from = Seconds(f64::from(first * CHUNK_FRAMES) / f64::from(RATE));
    let start = frame_at(performance.last_fresh_start(wanted_from - TAIL)) / CHUNK_FRAMES;
    let timed = performance.events.iter().map(|it| (frame_at(performance.time_of(it)), &it.packet));
    let mut events = timed
        .filter(move |&(due, packet)| due >= start * CHUNK_FRAMES || !packet.is_note_on())
        .filter_map(|(due, packet)| Some((due, EngineInput::of(packet)?)))
        .peekable();
    let mut engine = Engine::new(bank, RATE)?;

    let end = frame_at(performance.duration());
    let last_frame = end + frame_at(TAIL);
    let all = (start..last_frame.div_ceil(CHUNK_FRAMES)).map_while(move |index| {
        let frames = index * CHUNK_FRAMES..(index + 1) * CHUNK_FRAMES;
        let is_over = frames.start > end;
        let chunk = render(&mut engine, &mut events, frames, last_frame);
        Some(chunk).filter(|chunk| !is_over || chunk.iter().any(|sample| sample.unsigned_abs() > 1))
    });
    Ok(all.skip((first - start) as usize))
}

fn render(
    engine: &mut Engine,
    events: &mut Peekable<impl Iterator<Item = (u32, EngineInput)>>,
    frames: Range<u32>,
    last_frame: u32,
) -> Chunk {
    let mut chunk = Vec::with_capacity(2 * frames.len());
    for block in frames.step_by(BLOCK) {
        while let Some((_, input)) = events.next_if(|&(due, _)| due <= block) {
            engine.send(input);
        }
        // A sound that outlasts the tail is faded, not cut.
        let scale =
            (last_frame.saturating_sub(block) as f32 / RATE as f32).min(1.0) * f32::from(i16::MAX);
        for _ in 0..BLOCK {
            chunk.extend(
                engine.frame().map(|level| (level * scale + 0.5_f32.copysign(level)) as i16),
            );
        }
    }
    chunk
}
