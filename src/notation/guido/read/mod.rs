//! The music in written order: every pitch and length settled, no repeat yet taken.

mod directions;
mod dynamics;
mod lyrics;
mod ornament;
mod reader;
mod signature;
mod tempo;
mod ties;
mod values;

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

pub use self::lyrics::Syllable;
pub use self::ornament::Figure;
pub use self::signature::Signature;
pub use self::tempo::{TempoMark, tempos};
use super::syntax::Item;
use super::tag::{Navigation, Unplayed};
use crate::score::{Beats, Change, Clef, Diagnostics, Marks, Meter, Span};
use crate::theory::{Pitch, Program, Velocity};

/// Every list here and in a voice is in order of written time.
#[derive(Debug, Default)]
pub struct Music {
    pub title: Option<String>,
    pub metadata: Vec<(String, String)>,
    pub voices: Vec<Voice>,
    pub tempos: Vec<Change<(TempoMark, Span)>>,
    pub bar_lines: Vec<Change<BarLine>>,
    /// The length of each event under a fermata.
    pub holds: Vec<Change<Beats>>,
    pub chord_symbols: Vec<Change<(String, Span)>>,
    pub markers: Vec<Change<String>>,
    pub signs: Vec<Change<(Sign, Span)>>,
    pub length: Beats,
}

#[derive(Debug, Default)]
pub struct Voice {
    pub name: Option<String>,
    /// A grace note stands at the time of the event that it leads to.
    pub tones: Vec<Change<Tone>>,
    pub syllables: Vec<Change<Syllable>>,
    pub meters: Vec<Change<Option<Meter>>>,
    pub signatures: Vec<Change<Signature>>,
    pub clefs: Vec<Change<Clef>>,
    pub programs: Vec<Change<Program>>,
}

/// A note that sounds.
#[derive(Debug)]
pub struct Tone {
    pub span: Span,
    /// How many tones the voice's text has before it.
    pub index: usize,
    pub pitch: Pitch,
    pub length: Beats,
    pub velocity: Velocity,
    pub marks: Marks,
    pub figure: Option<Box<Figure>>,
    pub grace: Option<Grace>,
    /// The index of the earliest tone that shares a tie with it, perhaps its own.
    pub tied_since: Option<usize>,
    pub is_cue: bool,
}

/// A place in a group of grace notes.
#[derive(Clone, Copy, Debug)]
pub struct Grace {
    /// Counted from 0.
    pub place: u32,
    pub of: u32,
}

impl Grace {
    pub const LENGTH: Beats = Beats::note_value(32);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum BarLine {
    Plain,
    /// A double bar or a repeat sign, which may stand inside a bar, before an upbeat.
    Section,
}

/// Something that governs the order of playing.
#[derive(Clone, Debug)]
pub enum Sign {
    RepeatBegin { times: Option<u32> },
    RepeatEnd,
    Ending { passes: Passes, end: Beats },
    Navigation(Navigation),
}

/// The times through a repeat on which an ending is played.
#[derive(Clone, Debug)]
pub struct Passes(Vec<RangeInclusive<u32>>);

impl Passes {
    pub fn include(&self, pass: u32) -> bool {
        self.0.iter().any(|passes| passes.contains(&pass))
    }
}

/// What the voices share while they are read.
#[derive(Default)]
struct Shared {
    music: Music,
    noticed: HashSet<Unplayed>,
    /// The instrument that each name suggests, which is slow to work out.
    guesses: HashMap<String, Option<Program>>,
}

pub fn music(voices: &[Vec<Item<'_>>], diagnostics: &mut Diagnostics) -> Music {
    let mut shared = Shared::default();
    for items in voices {
        let mut voice = reader::voice(items, &mut shared, diagnostics);
        // After a cue, time goes back.
        sort(&mut voice.tones);
        sort(&mut voice.syllables);
        sort(&mut voice.meters);
        sort(&mut voice.signatures);
        sort(&mut voice.clefs);
        sort(&mut voice.programs);
        shared.music.voices.push(voice);
    }
    let mut music = shared.music;
    sort(&mut music.tempos);
    sort(&mut music.bar_lines);
    sort(&mut music.holds);
    sort(&mut music.chord_symbols);
    sort(&mut music.markers);
    sort(&mut music.signs);
    music.bar_lines.dedup();
    music.holds.dedup();
    music.markers.dedup();
    music
}

fn sort<T>(changes: &mut [Change<T>]) {
    changes.sort_by_key(|change| change.at);
}

impl Music {
    /// The signature at a moment of a voice. A voice that sets none follows the piece's.
    pub fn signature(&self, voice: &Voice, at: Beats) -> Signature {
        let own = Change::in_force(&voice.signatures, at);
        let shared = || Change::in_force(self.leading(|voice| &voice.signatures), at);
        own.or_else(shared).copied().unwrap_or_default()
    }

    /// The changes of the first voice that has any.
    pub fn leading<T>(&self, changes: impl Fn(&Voice) -> &Vec<Change<T>>) -> &[Change<T>] {
        self.voices.iter().map(changes).find(|list| !list.is_empty()).map_or(&[], Vec::as_slice)
    }
}
