//! Where played notes end.
//!
//! A release says little, since players let go early or late as they please. So a note lasts until
//! a later onset, unless it falls too far short of that for this player's touch.

use std::collections::BTreeMap;

use super::beat::Point;
use super::endings::{Ending, Follower, PlacedNote};
use super::touch::Touch;
use crate::notate::search::cheapest;
use crate::score::Beats;

const ROUNDS: usize = 3;
/// What music in general counts for, in notes of this part.
const GENERAL_WEIGHT: f64 = 8.0;
/// What it costs a note to differ in length from the rest of its chord.
const LEAVING_CHORD: f64 = 2.0;
/// The notes of a chord whose own best lengths are tried for all.
const MOST_TRIED: usize = 8;

/// A length for each note of each part.
pub(super) fn choose(parts: &[Vec<PlacedNote>]) -> Vec<Vec<Beats>> {
    // One part may be full of rests, so all are asked how the player plays.
    let misfit = |&(touch, unusual): &(Touch, f64)| {
        let habits = Habits::general(touch);
        let least = |note: &PlacedNote| {
            note.endings.iter().map(|it| habits.cost(note, it)).fold(f64::INFINITY, f64::min)
        };
        parts.iter().flatten().map(|note| least(note) + unusual).sum()
    };
    let touch = cheapest(Touch::KINDS, misfit).map(|(touch, _)| touch);
    parts.iter().filter_map(|notes| Some(choose_in_part(notes, touch?))).collect()
}

fn choose_in_part(notes: &[PlacedNote], touch: Touch) -> Vec<Beats> {
    let mut habits = Habits::general(touch);
    let mut chosen: Vec<Ending> = Vec::new();
    for _ in 0..ROUNDS {
        let chords = notes.chunk_by(|a, b| a.start.at == b.start.at);
        chosen = chords.flat_map(|chord| habits.choose_together(chord)).collect();
        habits = habits.learned(notes, &chosen);
    }
    chosen.iter().map(|ending| ending.length).collect()
}

/// What a reading of a part has taught.
struct Habits {
    touch: Touch,
    followers: BTreeMap<Follower, f64>,
    /// By the slot at which the note starts.
    lengths: BTreeMap<(u32, Beats), f64>,
}

impl Habits {
    fn general(touch: Touch) -> Self {
        Self { touch, followers: BTreeMap::new(), lengths: BTreeMap::new() }
    }

    fn learned(&self, notes: &[PlacedNote], chosen: &[Ending]) -> Self {
        let read = || notes.iter().zip(chosen);
        let touch = self.touch.refined(read().map(|(note, ending)| (&note.played, ending.length)));
        let mut habits = Self::general(touch);
        for (note, ending) in read() {
            *habits.followers.entry(ending.follower).or_default() += 1.0;
            *habits.lengths.entry((note.start.slot, ending.length)).or_default() += 1.0;
        }
        habits
    }

    fn cost(&self, note: &PlacedNote, ending: &Ending) -> f64 {
        // What was read once must not be its own evidence.
        let weight = |seen: Option<&f64>, usual: f64| {
            seen.map_or(0.0, |count| count - 1.0) + GENERAL_WEIGHT * usual
        };
        let Ending { length, follower, cost } = *ending;
        let habit = weight(self.followers.get(&follower), follower.usual_share())
            * weight(self.lengths.get(&(note.start.slot, length)), plainness(&note.start, length));
        cost + self.touch.cost(&note.played, length) - habit.ln()
    }

    /// The notes of a chord take one length, but for those that it fits badly.
    fn choose_together(&self, chord: &[PlacedNote]) -> Vec<Ending> {
        let priced = |note: &PlacedNote| {
            note.endings.iter().map(|it| Ending { cost: self.cost(note, it), ..*it }).collect()
        };
        let chord: Vec<Vec<Ending>> = chord.iter().map(priced).collect();
        let beside = |common: Beats| {
            chord.iter().filter_map(move |endings| {
                let apart = |ending: &Ending| LEAVING_CHORD * f64::from(ending.length != common);
                let priced = endings.iter().map(|it| Ending { cost: it.cost + apart(it), ..*it });
                cheapest(priced, |ending| ending.cost)
            })
        };
        let own = chord.iter().take(MOST_TRIED).filter_map(|it| cheapest(it, |it| it.cost));
        let common = cheapest(own, |own| beside(own.length).map(|ending| ending.cost).sum());
        common.into_iter().flat_map(|common| beside(common.length)).collect()
    }
}

/// How usual a length is: a plain value, a dotted one, or one that needs a tie.
fn plainness(start: &Point, length: Beats) -> f64 {
    let beat = start.beat;
    let ends_on_beat = (start.at + length - beat.start).is_multiple_of(beat.length);
    let numerator = length.numerator();
    match numerator >> numerator.trailing_zeros().min(62) {
        1 if ends_on_beat || length <= beat.length => 0.3,
        3 if length >= beat.length => 0.15,
        _ if ends_on_beat => 0.1,
        1 | 3 => 0.06,
        _ => 0.02,
    }
}
