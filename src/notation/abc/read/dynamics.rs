//! Dynamic marks and hairpins, turned into a loudness for every note.

use super::step::{Sound, Step};
use crate::notation::abc::field::midi::Loudness;

pub const FORTE: Loudness = Loudness { first: 105, strong: 95, weak: 80 };

/// How far a hairpin goes when no mark at its end says.
const HAIRPIN_CHANGE: i32 = 20;

pub fn named(name: &str) -> Option<Loudness> {
    let (first, strong, weak) = match name {
        "pppp" | "ppp" => (30, 20, 10),
        "pp" => (45, 35, 20),
        "p" => (60, 50, 35),
        "mp" => (75, 65, 50),
        "mf" => (90, 80, 65),
        "f" => return Some(FORTE),
        "ff" => (120, 110, 95),
        "fff" | "ffff" => (127, 125, 110),
        _ => return None,
    };
    Some(Loudness { first, strong, weak })
}

pub fn resolve(steps: &mut [Step<'_>]) {
    let mut sounds: Vec<&mut Sound<'_>> = steps.iter_mut().filter_map(Step::sound_mut).collect();
    let mut level = FORTE;
    let mut hairpin: Option<(usize, i32)> = None;
    for index in 0..sounds.len() {
        let marks = sounds[index].decorations();
        // A hairpin left open runs to the next dynamic mark or hairpin.
        let ends = marks.hairpin_end || marks.dynamic.is_some() || marks.hairpin_start.is_some();
        if let Some((start, direction)) = hairpin.take_if(|_| ends) {
            let next_mark = || sounds.get(index + 1)?.decorations().dynamic;
            let target = (marks.dynamic.or_else(next_mark))
                .filter(|target| (target.first - level.first).signum() == direction)
                .unwrap_or_else(|| shifted(level, direction * HAIRPIN_CHANGE));
            ramp(&mut sounds[start..index], level, target);
            level = target;
        }
        level = marks.dynamic.unwrap_or(level);
        sounds[index].loudness = level;
        hairpin = marks.hairpin_start.map(|direction| (index, direction)).or(hairpin);
    }
}

fn shifted(level: Loudness, by: i32) -> Loudness {
    let shift = |velocity: i32| (velocity + by).clamp(10, 127);
    Loudness { first: shift(level.first), strong: shift(level.strong), weak: shift(level.weak) }
}

fn ramp(sounds: &mut [&mut Sound<'_>], from: Loudness, to: Loudness) {
    let total: f64 = sounds.iter().map(|sound| sound.length.to_f64()).sum();
    let mut elapsed = 0.0;
    for sound in sounds {
        let mix =
            |from: i32, to: i32| from + (f64::from(to - from) * elapsed / total).round() as i32;
        sound.loudness = Loudness {
            first: mix(from.first, to.first),
            strong: mix(from.strong, to.strong),
            weak: mix(from.weak, to.weak),
        };
        elapsed += sound.length.to_f64();
    }
}
