//! Dynamic marks and hairpins, turned into a loudness for every note.

use super::Placed;
use crate::score::{Beats, Note};
use crate::theory::Velocity;

/// How far a hairpin goes when no mark at its end says.
const HAIRPIN_CHANGE: i32 = 20;
const SOFTEST_AFTER_HAIRPIN: i32 = 10;

/// From softest to loudest. Forte holds until a mark says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dynamic {
    Pppp,
    Ppp,
    Pp,
    P,
    Mp,
    Mf,
    F,
    Ff,
    Fff,
    Ffff,
}

impl Dynamic {
    /// Where a notation stresses no beat.
    pub fn even_loudness(self) -> Loudness {
        Loudness::even(match self {
            Self::Pppp => 10,
            Self::Ppp => 20,
            Self::Pp => 30,
            Self::P => 50,
            Self::Mp => 60,
            Self::Mf => 70,
            Self::F => 90,
            Self::Ff => 110,
            Self::Fff => 120,
            Self::Ffff => 127,
        })
    }

    pub const ALL: [Self; 10] = {
        use Dynamic::*;
        [Pppp, Ppp, Pp, P, Mp, Mf, F, Ff, Fff, Ffff]
    };

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dynamic| dynamic.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff"][self as usize]
    }
}

/// Velocities by place in the bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loudness {
    pub first: i32,
    pub strong: i32,
    pub weak: i32,
}

impl Loudness {
    /// With no stress on any beat.
    pub fn even(velocity: i32) -> Self {
        Self { first: velocity, strong: velocity, weak: velocity }
    }

    fn combine(self, other: Self, combine: impl Fn(i32, i32) -> i32) -> Self {
        Self {
            first: combine(self.first, other.first),
            strong: combine(self.strong, other.strong),
            weak: combine(self.weak, other.weak),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DynamicLevel {
    Named(Dynamic),
    Exact(Loudness),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hairpin {
    Crescendo,
    Diminuendo,
}

impl Hairpin {
    /// Where it leads from `level`: to the `mark` at its end, if that lies in its direction.
    fn target(self, level: Loudness, mark: Option<Loudness>) -> Loudness {
        let direction = if self == Self::Crescendo { 1 } else { -1 };
        let change = Loudness::even(direction * HAIRPIN_CHANGE);
        mark.filter(|mark| (mark.first - level.first).signum() == direction)
            .unwrap_or(level.combine(change, |a, b| (a + b).clamp(SOFTEST_AFTER_HAIRPIN, 127)))
    }
}

/// What is written at one place. Any mark ends the hairpin before it, so one with nothing else
/// to say is the end of a hairpin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DynamicMark {
    pub at: Beats,
    /// The index of the first note that it reaches.
    pub next_note: usize,
    pub level: Option<DynamicLevel>,
    /// The level that the hairpin before it was heading for, if that is written further on.
    pub goal: Option<DynamicLevel>,
    pub hairpin: Option<Hairpin>,
}

/// The marks of a voice that follows another by time, as the second on a staff does. It keeps
/// any hairpins of its `own`. Its `notes` are in order of time.
pub fn followed_dynamics(
    led: &[DynamicMark],
    own: &[DynamicMark],
    notes: &[Note],
) -> Vec<DynamicMark> {
    let mut marks = [led, own].concat();
    marks.sort_by_key(|mark| mark.at);
    marks.dedup_by(|later, earlier| {
        let is_merged = later.at == earlier.at && later.level.is_none();
        if is_merged {
            earlier.hairpin = later.hairpin.or(earlier.hairpin);
        }
        is_merged
    });
    for mark in &mut marks {
        mark.next_note = notes.partition_point(|note| note.start < mark.at);
    }
    marks
}

/// Gives each note the velocity of a first beat, and lists the notes at which the loudness changes.
pub(super) fn apply(
    marks: &[DynamicMark],
    notes: &mut [Note],
    loudness_of: fn(Dynamic) -> Loudness,
) -> Vec<Placed<Loudness>> {
    let resolve = |level| match level {
        DynamicLevel::Named(dynamic) => loudness_of(dynamic),
        DynamicLevel::Exact(loudness) => loudness,
    };
    let mut changes: Vec<Placed<Loudness>> = Vec::new();
    let mut set = |notes: &mut [Note], value: Loudness| {
        let is_new = changes.last().is_none_or(|last| last.value != value);
        let first = notes.first().filter(|_| is_new);
        changes.extend(first.map(|note| Placed { at: note.start, span: note.span, value }));
        let velocity = Velocity::clamped(value.first);
        // A reader gives all its notes one velocity, which may be right already.
        if notes.first().is_some_and(|first| first.velocity != velocity) {
            notes.iter_mut().for_each(|note| note.velocity = velocity);
        }
    };

    let (mut mark, mut level) = (DynamicMark::default(), loudness_of(Dynamic::F));
    for next in marks.iter().map(Some).chain([None]) {
        level = mark.level.map_or(level, resolve);
        let end = next.map_or(notes.len(), |next| next.next_note);
        let reached = notes.get_mut(mark.next_note..end).unwrap_or_default();
        if let (Some(hairpin), Some(next)) = (mark.hairpin, next) {
            let target = hairpin.target(level, next.level.or(next.goal).map(resolve));
            let length = (next.at - mark.at).to_f64().max(f64::MIN_POSITIVE);
            for note in reached {
                let elapsed = (note.start - mark.at).to_f64().clamp(0.0, length);
                let mix = |a: i32, b: i32| a + (f64::from(b - a) * elapsed / length).round() as i32;
                set(std::slice::from_mut(note), level.combine(target, mix));
            }
            level = target;
        } else {
            set(reached, level);
        }
        mark = next.copied().unwrap_or_default();
    }
    changes
}
