//! Where played notes end.
//!
//! A release says little, since players let go early or late as they please. So a note lasts until
//! a later onset, unless it falls too far short of that for this player's touch.

use std::collections::BTreeMap;
use std::ops::Range;

use super::beat::{Click, Point};
use super::onsets::timing_cost;
use super::played::Played;
use crate::notate::search::cheapest;
use crate::notate::statistics::{mean, median};
use crate::score::Beats;

const ROUNDS: usize = 3;
/// In seconds: the length beyond which a note is released no earlier, and the error of any release.
const LONG_NOTE: f64 = 1.0;
const RELEASE_ERROR: f64 = 0.02;
/// The onsets on each side of a release at which the note may end.
const NEAREST_ONSETS: usize = 6;
/// What music in general counts for, in notes of this part.
const GENERAL_WEIGHT: f64 = 8.0;

// Costs.
const LEAP: f64 = 1.0;
const LEAVING_CHORD: f64 = 2.0;

/// Where a note ends, among the onsets of its part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    AtNextOnset,
    AtLaterOnset,
    InRest,
    /// In a rest of its own, while other notes have started.
    Alone,
}

impl Ending {
    fn usual_share(self) -> f64 {
        match self {
            Self::AtNextOnset => 0.65,
            Self::AtLaterOnset => 0.25,
            Self::InRest => 0.08,
            Self::Alone => 0.02,
        }
    }
}

/// One way to write a note's length.
#[derive(Clone, Copy, Debug)]
struct Value {
    length: Beats,
    ending: Ending,
    /// What does not depend on the player or the piece.
    cost: f64,
}

/// The share of its length by which a player releases a note early.
#[derive(Clone, Copy, Debug)]
struct Touch {
    mean: f64,
    spread: f64,
}

impl Touch {
    fn share(note: &Played, length: Beats) -> f64 {
        let length = length.to_f64();
        (length - (note.end - note.start)) / length.min(LONG_NOTE / note.pace)
    }

    fn cost(self, note: &Played, length: Beats) -> f64 {
        let scale = (length.to_f64() * note.pace).min(LONG_NOTE);
        let spread = (self.spread * scale).hypot(RELEASE_ERROR);
        timing_cost((Self::share(note, length) - self.mean) * scale / spread) + spread.ln()
    }
}

/// What one reading of a part has taught.
struct Habits {
    touch: Touch,
    endings: BTreeMap<Ending, f64>,
    /// By the slot at which the note starts.
    lengths: BTreeMap<(u32, Beats), f64>,
}

/// A part whose notes have their starts, in order of time.
pub(super) struct Part<'a> {
    notes: &'a [Played],
    starts: Vec<Point>,
    /// The notes that start together.
    chords: Vec<(Beats, Range<usize>)>,
    click: Click<'a>,
}

impl<'a> Part<'a> {
    pub fn new(notes: &'a [Played], starts: &[Beats], click: Click<'a>) -> Self {
        let mut chords: Vec<(Beats, Range<usize>)> = Vec::new();
        for (index, &at) in starts.iter().enumerate() {
            match chords.last_mut() {
                Some((start, chord)) if *start == at => chord.end = index + 1,
                _ => chords.push((at, index..index + 1)),
            }
        }
        Self { notes, starts: starts.iter().map(|&at| click.point_at(at)).collect(), chords, click }
    }

    /// A drum's length means nothing, so it lasts to the next stroke or the end of its beat.
    pub fn drum_lengths(&self) -> Vec<Beats> {
        let length = |start: &Point| {
            let next = self.chords.get(self.chords.partition_point(|chord| chord.0 <= start.at));
            next.map_or(start.beat.end, |next| next.0.min(start.beat.end)) - start.at
        };
        self.starts.iter().map(length).collect()
    }

    pub fn lengths(&self) -> Vec<Beats> {
        let placed = || self.notes.iter().zip(&self.starts);
        let values: Vec<Vec<Value>> =
            placed().map(|(note, start)| self.values(note, start)).collect();
        let mut habits = Habits {
            touch: self.first_touch(),
            endings: BTreeMap::new(),
            lengths: BTreeMap::new(),
        };
        let mut chosen: Vec<Value> = Vec::new();
        for _ in 0..ROUNDS {
            let priced = |((note, start), values): ((&Played, &Point), &Vec<Value>)| {
                values
                    .iter()
                    .map(|it| Value { cost: habits.cost(note, start, it), ..*it })
                    .collect()
            };
            let mut priced = placed().zip(&values).map(priced);
            chosen.clear();
            for (_, chord) in &self.chords {
                choose_together(
                    &priced.by_ref().take(chord.len()).collect::<Vec<_>>(),
                    &mut chosen,
                );
            }
            habits = Habits::of(self, &chosen, habits.touch);
        }
        chosen.iter().map(|value| value.length).collect()
    }

    /// As if each note lasted until the onset that is nearest to its release.
    fn first_touch(&self) -> Touch {
        let share = |(note, start): (&Played, &Point)| {
            let shares =
                self.onsets_near(note, start).map(|it| Touch::share(note, it.0 - start.at));
            cheapest(shares, |share| (share - 0.15).abs())
        };
        let usual = median(self.notes.iter().zip(&self.starts).filter_map(share));
        Touch { mean: usual.unwrap_or_default().clamp(0.0, 0.6), spread: 0.13 }
    }

    fn onsets_near(
        &self,
        note: &Played,
        start: &Point,
    ) -> impl Iterator<Item = &(Beats, Range<usize>)> {
        let release = start.at.to_f64() + note.end - note.start;
        let later = self.chords.partition_point(|chord| chord.0.to_f64() < release);
        let near = self.chords.iter().skip(later.saturating_sub(NEAREST_ONSETS / 2));
        let at = start.at;
        near.take(NEAREST_ONSETS + NEAREST_ONSETS / 2).filter(move |chord| chord.0 > at)
    }

    /// Never empty.
    fn values(&self, note: &Played, start: &Point) -> Vec<Value> {
        let next = self.chords.get(self.chords.partition_point(|chord| chord.0 <= start.at));
        let is_past_next = |end: Beats| next.is_some_and(|next| next.0 < end);
        let mut values = Vec::new();
        for (end, chord) in self.onsets_near(note, start) {
            let followers = self.notes.get(chord.clone()).unwrap_or_default().iter().take(16);
            let leap = followers.map(|it| it.key.abs_diff(note.key)).fold(12, u8::min);
            let ending =
                if is_past_next(*end) { Ending::AtLaterOnset } else { Ending::AtNextOnset };
            let cost = LEAP * f64::from(leap) / 12.0;
            values.push(Value { length: *end - start.at, ending, cost });
        }
        let held = note.end - note.start;
        let reach = held.min(LONG_NOTE / note.pace);
        for end in self.click.points_near(start.at.to_f64() + held + reach / 2.0, reach) {
            let length = end.at - start.at;
            // A rest does not start a tuplet, or a finer division than the next below the note's.
            let usual = if end.beat.is_compound { 6 } else { 4 };
            let is_plain = [usual, 2 * start.division()].iter().any(|it| it % end.division() == 0);
            let is_long_enough = length > Beats::ZERO && length >= self.click.shortest();
            if is_plain && is_long_enough && values.iter().all(|value| value.length != length) {
                let ending = if is_past_next(end.at) { Ending::Alone } else { Ending::InRest };
                values.push(Value { length, ending, cost: f64::from(end.division()).ln() });
            }
        }
        if values.is_empty() {
            values.push(Value { length: start.beat.length, ending: Ending::InRest, cost: 0.0 });
        }
        values
    }
}

impl Habits {
    fn of(part: &Part<'_>, chosen: &[Value], earlier: Touch) -> Self {
        let (mut endings, mut lengths) = (BTreeMap::new(), BTreeMap::new());
        for (start, value) in part.starts.iter().zip(chosen) {
            *endings.entry(value.ending).or_default() += 1.0;
            *lengths.entry((start.slot, value.length)).or_default() += 1.0;
        }
        let shares = || {
            let shares =
                part.notes.iter().zip(chosen).map(|(it, value)| Touch::share(it, value.length));
            // The earlier guess counts as a few notes, which matters in a short take.
            shares.chain([-1.0, 1.0, -1.0, 1.0].map(|side| earlier.mean + side * earlier.spread))
        };
        let usual = mean(shares()).unwrap_or(earlier.mean);
        let deviation = mean(shares().map(|share| (share - usual).abs())).unwrap_or(earlier.spread);
        Self { touch: Touch { mean: usual, spread: deviation.clamp(0.04, 0.2) }, endings, lengths }
    }

    fn cost(&self, note: &Played, start: &Point, value: &Value) -> f64 {
        // What was read once must not be its own evidence.
        let seen = |count: Option<&f64>| count.map_or(0.0, |count| count - 1.0);
        let ending =
            seen(self.endings.get(&value.ending)) + GENERAL_WEIGHT * value.ending.usual_share();
        let length = seen(self.lengths.get(&(start.slot, value.length)))
            + GENERAL_WEIGHT * plainness(value.length, start);
        value.cost + self.touch.cost(note, value.length) - ending.ln() - length.ln()
    }
}

/// How usual a length is: a plain value, a dotted one, or one that needs a tie.
fn plainness(length: Beats, start: &Point) -> f64 {
    let odd_part = length.numerator() >> length.numerator().trailing_zeros().min(62);
    match odd_part {
        1 => 0.3,
        3 if start.beat.is_compound || length > Beats::whole(1) => 0.15,
        3 => 0.06,
        _ => 0.02,
    }
}

/// Adds a value for each note of a chord. They take one length, but for those that it fits badly.
fn choose_together(chord: &[Vec<Value>], chosen: &mut Vec<Value>) {
    /// The notes whose own best lengths are tried for all.
    const MOST_TRIED: usize = 8;
    let with = |values: &[Value], common: Beats| {
        let apart = |value: &Value| LEAVING_CHORD * f64::from(value.length != common);
        let priced = values.iter().map(|it| Value { cost: it.cost + apart(it), ..*it });
        cheapest(priced, |value| value.cost)
    };
    let total =
        |&common: &Beats| chord.iter().filter_map(|it| with(it, common)).map(|it| it.cost).sum();
    let best = chord.iter().take(MOST_TRIED).filter_map(|values| cheapest(values, |it| it.cost));
    let common = cheapest(best.map(|value| value.length), total).unwrap_or_default();
    chosen.extend(chord.iter().filter_map(|values| with(values, common)));
}
