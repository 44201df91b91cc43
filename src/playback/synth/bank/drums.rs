//! The General MIDI drum kit, from falling tones and filtered noise.

use std::f32::consts::TAU;

use super::noise::noise;
use super::sf2::{Generator, Zone, timecents};

const RATE: u32 = 44_100;

#[derive(Clone, Copy, Debug)]
struct Drum {
    /// The skin or bar: its frequency in hertz, and its share of the sound.
    tone: (f32, f32),
    /// How much higher the tone starts, as a ratio.
    drop: f32,
    /// The rest of the sound is noise above this frequency.
    noise_above: f32,
    /// The time to fall by a factor of e.
    seconds: f32,
    level: f32,
}

const fn skin(hertz: f32, seconds: f32) -> Drum {
    Drum { tone: (hertz, 0.93), drop: 0.5, noise_above: 500.0, seconds, level: 0.8 }
}

const fn block(hertz: f32, seconds: f32) -> Drum {
    Drum { tone: (hertz, 0.95), drop: 0.0, noise_above: 2000.0, seconds, level: 0.5 }
}

const fn hiss(noise_above: f32, seconds: f32, level: f32) -> Drum {
    Drum { tone: (0.0, 0.0), drop: 0.0, noise_above, seconds, level }
}

fn drum(key: u8) -> Drum {
    let above = |lowest: u8, semitones: f32| (f32::from(key - lowest) * semitones / 12.0).exp2();
    match key {
        35 | 36 => Drum {
            tone: (48.0 * above(35, 2.0), 0.985),
            drop: 1.8,
            level: 0.95,
            ..skin(0.0, 0.085)
        },
        37 => Drum { tone: (900.0, 0.6), ..block(0.0, 0.014) },
        38 | 40 => {
            Drum { tone: (185.0 * above(38, 1.0), 0.45), noise_above: 1200.0, ..skin(0.0, 0.055) }
        }
        39 => hiss(900.0, 0.04, 0.6),
        41 | 43 | 45 | 47 | 48 | 50 => skin(80.0 * above(41, 2.0), 0.12),
        42 | 44 => hiss(7000.0, 0.022, 0.45),
        46 => hiss(6500.0, 0.14, 0.4),
        49 | 52 | 55 | 57 => hiss(3000.0 * above(49, 1.0), 0.35, 0.5),
        51 | 53 | 59 => Drum { tone: (3100.0, 0.08), ..hiss(7500.0, 0.28, 0.33) },
        54 => hiss(5500.0, 0.06, 0.45),
        56 => block(560.0, 0.07),
        58 | 73 | 74 => hiss(2000.0, 0.09, 0.35),
        60..=66 => skin(420.0 / above(60, 2.5), 0.06),
        67 | 68 => block(900.0 / above(67, 5.0), 0.09),
        71 | 72 => block(2300.0 / above(71, 2.0), 0.1),
        75..=77 => block(2400.0 / above(75, 9.0), 0.022),
        78 | 79 => Drum { drop: -0.4, ..skin(600.0 / above(78, 7.0), 0.07) },
        80 | 81 => block(4200.0, 0.05 * above(80, 32.0)),
        _ => hiss(5000.0, 0.03, 0.35),
    }
}

pub fn zones() -> impl Iterator<Item = Zone> {
    (27..=87).map(|key| {
        // A drum rings on whatever the length of its note.
        let release = (Generator::Release, timecents(30.0));
        let pan = (Generator::Pan, if key <= 40 { 0 } else { (i16::from(key) * 97) % 400 - 200 });
        let wave = wave(drum(key), key);
        Zone {
            keys: key..=key,
            wave,
            rate: RATE,
            root: key,
            loop_start: None,
            generators: vec![release, pan],
        }
    })
}

fn wave(drum: Drum, seed: u8) -> Vec<f32> {
    const DROP_SECONDS: f32 = 0.025;
    const FADE_IN_SECONDS: f32 = 0.0006;

    let length = (5.0 * drum.seconds * RATE as f32) as usize;
    let (hertz, share) = drum.tone;
    let smoothing = 1.0 - (-TAU * drum.noise_above / RATE as f32).exp();
    let mut noise = noise(seed.into());
    let (mut turns, mut low) = (0.0_f32, 0.0);
    let samples = (0..length).map(|index| {
        let time = index as f32 / RATE as f32;
        turns = (turns + hertz * (1.0 + drum.drop * (-time / DROP_SECONDS).exp()) / RATE as f32)
            .fract();
        let white = noise();
        low += smoothing * (white - low);
        let fade = (time / FADE_IN_SECONDS).min(1.0) * (1.0 - index as f32 / length as f32).sqrt();
        let sound = share * (TAU * turns).sin() + (1.0 - share) * (white - low);
        drum.level * sound * fade * (-time / drum.seconds).exp()
    });
    samples.collect()
}
