//! Pitched samples, by adding harmonics.
//!
//! Each octave has its own sample, on an A. At this sample rate every A has a period of a whole
//! number of samples, so loops are seamless and the tuning exact.

use std::f32::consts::TAU;

use super::noise::noise;
use super::sf2::{Generator, Zone, timecents};
use super::timbres::{Spectrum, Timbre};

const RATE: u32 = 440 * 128;
const LOWEST_A: u8 = 33;
const OCTAVES: u8 = 7;
/// The period of the lowest A, and so a multiple of every other.
const LOOP: usize = 1024;
const MOST_HARMONICS: usize = 48;

pub fn zones(timbre: &Timbre) -> impl Iterator<Item = Zone> {
    (0..OCTAVES).map(|octave| {
        let root = LOWEST_A + 12 * octave;
        let lowest = if octave == 0 { 0 } else { root - 5 };
        let highest = if octave == OCTAVES - 1 { 127 } else { root + 6 };
        let wave = wave(timbre, LOOP >> octave);
        let loop_start = Some(wave.len() - LOOP);
        Zone {
            keys: lowest..=highest,
            wave,
            rate: RATE,
            root,
            loop_start,
            generators: generators(timbre),
        }
    })
}

fn generators(timbre: &Timbre) -> Vec<(Generator, i16)> {
    const FIVE_AND_A_HALF_HERTZ: i16 = -686;
    let mut generators = vec![
        (Generator::Attack, timecents(timbre.attack)),
        (Generator::Release, timecents(timbre.release)),
        (Generator::VibratoDepth, timbre.vibrato),
        (Generator::VibratoDelay, timecents(0.3)),
        (Generator::VibratoFrequency, FIVE_AND_A_HALF_HERTZ),
    ];
    if let Some(decay) = timbre.decay {
        let dying = [
            (Generator::Decay, timecents(decay)),
            (Generator::Sustain, 1000),
            (Generator::KeyToDecay, 30),
        ];
        generators.extend(dying);
    }
    generators
}

/// The onset, which fades into a settled loop.
fn wave(timbre: &Timbre, period: usize) -> Vec<f32> {
    const NOISE_SECONDS: f32 = 0.012;
    const FADE_IN_SAMPLES: f32 = 96.0;

    let (onset, seconds) = timbre.onset.unwrap_or((timbre.settled, NOISE_SECONDS));
    let (onset, settled) = (cycle(onset, period), cycle(timbre.settled, period));
    let onset_length = ((3.0 * seconds * RATE as f32) as usize).next_multiple_of(LOOP);
    // Notes that die away need more at the start to seem as loud as held ones.
    let (level, onset_boost) = if timbre.decay.is_some() { (0.2, 1.4) } else { (0.17, 1.0) };
    let clang: Vec<_> =
        timbre.clang.iter().filter(|(ratio, _)| ratio * 4.0 < period as f32).collect();
    let mut noise = noise(period as u64);
    let (mut hiss, mut burst) = (0.0, 4.0 * timbre.noise);

    let cycles = onset.iter().zip(&settled).cycle().take(onset_length + LOOP).enumerate();
    let samples = cycles.map(|(index, (onset, settled))| {
        // Close to an exponential, but exactly zero where the loop begins.
        let remaining = (1.0 - index as f32 / onset_length as f32).max(0.0).powi(3);
        let turns = index as f32 / period as f32;
        let ringing: f32 =
            clang.iter().map(|(ratio, strength)| strength * (TAU * ratio * turns).sin()).sum();
        hiss += 0.25 * (noise() - hiss);
        burst *= 1.0 - 1.0 / (NOISE_SECONDS * RATE as f32);
        let start = onset_boost * onset + 1.4 * ringing + burst * hiss;
        level
            * (settled + remaining * (start - settled))
            * (index as f32 / FADE_IN_SAMPLES).min(1.0)
    });
    samples.collect()
}

/// One period with a mean square of 1.
fn cycle(spectrum: Spectrum, period: usize) -> Vec<f32> {
    // Half an octave up, the highest harmonic must still lie below half the output's rate.
    let harmonics = (period / 5).min(MOST_HARMONICS);
    let (centre, gain) = spectrum.formant;
    let mut cycle = vec![0.0; period];
    for harmonic in 1..=harmonics {
        let n = harmonic as f32;
        let octaves_off = (n * RATE as f32 / period as f32 / centre).log2();
        let formant = 1.0 + gain * (-3.0 * octaves_off * octaves_off).exp();
        let strength =
            n.powf(-spectrum.slope) * formant * if harmonic % 2 == 0 { spectrum.even } else { 1.0 };
        // Scattered phases keep the peaks low.
        let phase = 0.37 * n * n;
        for (index, sample) in cycle.iter_mut().enumerate() {
            *sample +=
                strength * (TAU * (harmonic * index % period) as f32 / period as f32 + phase).sin();
        }
    }
    let root_mean_square =
        (cycle.iter().map(|sample| sample * sample).sum::<f32>() / period as f32).sqrt();
    cycle.iter().map(|sample| sample / root_mean_square).collect()
}
