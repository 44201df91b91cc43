//! What a listener can change without touching the text.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Message;
use crate::score::{Beats, Measure, Note, Score, Span, limits};
use crate::theory::{Channel, Pitch, Velocity};

/// The metronome belongs to no track of the score.
const METRONOME_TRACK: usize = usize::MAX;
const HIGH_WOOD_BLOCK: u8 = 76;
const LOW_WOOD_BLOCK: u8 = 77;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arrangement {
    pub muted: BTreeSet<usize>,
    /// While any track is here, only those here sound.
    pub soloed: BTreeSet<usize>,
    /// In semitones. Drums stay as they are.
    pub transposition: i32,
    pub metronome: bool,
}

impl Arrangement {
    pub fn sounds(&self, track: usize) -> bool {
        if self.soloed.is_empty() {
            !self.muted.contains(&track)
        } else {
            self.soloed.contains(&track)
        }
    }

    /// `notes` are in order of time, and stay so.
    pub(super) fn apply(&self, score: &Score, notes: &mut Vec<Note>) {
        notes.retain(|note| self.sounds(note.track));
        notes.iter_mut().for_each(|note| self.transpose(note));
        if self.metronome {
            let clicks = score
                .measures
                .iter()
                .flat_map(|bar| clicks(bar).filter(|click| click.at >= bar.start));
            notes.extend(clicks.take(limits::NOTES).map(Click::note));
            notes.sort_by_key(|note| note.start);
        }
    }

    pub(super) fn transpose(&self, note: &mut Note) {
        if self.transposition != 0 && note.channel != Some(Channel::PERCUSSION) {
            let slide =
                note.expression.iter_mut().flat_map(|shared| &mut Arc::make_mut(shared).slide);
            for pitch in slide.map(|point| &mut point.pitch).chain([&mut note.pitch]) {
                *pitch = pitch.transposed(self.transposition.into());
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Click {
    pub at: Beats,
    is_downbeat: bool,
}

impl Click {
    fn key_and_velocity(self) -> (u8, u8) {
        if self.is_downbeat { (HIGH_WOOD_BLOCK, 110) } else { (LOW_WOOD_BLOCK, 80) }
    }

    fn note(self) -> Note {
        let (key, velocity) = self.key_and_velocity();
        let (pitch, velocity) = (Pitch::from_midi(key.into()), Velocity::clamped(velocity.into()));
        let note = Note::new(
            self.at,
            Beats::note_value(64),
            pitch,
            velocity,
            METRONOME_TRACK,
            Span::default(),
        );
        Note { channel: Some(Channel::PERCUSSION), ..note }
    }

    /// The note-on, and the note-off.
    pub fn messages(self) -> [Message; 2] {
        let (key, velocity) = self.key_and_velocity();
        [
            Message::note_on(Channel::PERCUSSION, key, velocity),
            Message::note_off(Channel::PERCUSSION, key, 0),
        ]
    }
}

/// A click on each counted beat of a bar, from its downbeat.
fn clicks(bar: &Measure) -> impl Iterator<Item = Click> + use<> {
    let (downbeat, end, pulse) = (bar.downbeat(), bar.end(), bar.meter.unwrap_or_default().pulse());
    let all =
        (0..).map(move |beat| Click { at: downbeat + pulse.part(beat, 1), is_downbeat: beat == 0 });
    all.take_while(move |click| click.at < end)
}

/// A whole bar of clicks, and then those of `bar` that come before `start`.
pub(super) fn count_in(bar: &Measure, start: Beats) -> Vec<Click> {
    const MOST_CLICKS: usize = 64;
    let length = bar.meter.unwrap_or_default().bar();
    let before = Measure { number: 1, start: bar.downbeat() - length, duration: length, ..*bar };
    let all = clicks(&before).chain(clicks(bar)).take_while(|click| click.at < start);
    let mut clicks: Vec<Click> = all.take(1 << 16).collect();
    clicks.split_off(clicks.len().saturating_sub(MOST_CLICKS))
}
