//! A keyboard's notes, shared between the hands.

use super::search::cheapest_choices;
use super::statistics::mean;
use crate::score::{Beats, Note};

/// In semitones.
const REACH: f64 = 12.0;
/// Where the left hand and the right hand start, and beyond which each needs ledger lines.
const HOMES: [f64; 2] = [50.0, 69.0];
const LEFT_HIGHEST: f64 = 60.0;
const RIGHT_LOWEST: f64 = 60.0;
/// More notes of one chord than this go to the right hand.
const MOST_IN_LEFT: usize = 10;

// Costs, most of them for each semitone.
const MOVING: f64 = 0.1;
const STRETCHING: f64 = 1.0;
const LEDGER_LINES: f64 = 0.15;
const ANOTHER_LAYER: f64 = 1.0;
const FOURTH_FINGER: f64 = 0.7;
const BREAKING_A_LINE: f64 = 3.0;
const MARGIN: f64 = 12.0;

#[derive(Clone, Copy)]
struct Hand {
    position: f64,
    /// The pitch that it holds longest, and until when.
    held: f64,
    until: Beats,
}

impl Hand {
    /// The `chord` is sorted by pitch.
    fn play(self, chord: &[Note]) -> (Self, f64) {
        let (Some(lowest), Some(highest)) = (chord.first(), chord.last()) else {
            return (self, 0.0);
        };
        let position = mean(chord.iter().map(|note| note.pitch.midi())).unwrap_or(self.position);
        let (mut low, mut high) = (lowest.pitch.midi(), highest.pitch.midi());
        let is_holding = self.until > lowest.start;
        if is_holding {
            (low, high) = (low.min(self.held), high.max(self.held));
        }
        let is_uneven = chord.iter().any(|note| note.duration != lowest.duration);
        let cost = MOVING * (position - self.position).abs()
            + STRETCHING * (high - low - REACH).max(0.0)
            + ANOTHER_LAYER * f64::from(u8::from(is_holding) + u8::from(is_uneven))
            + FOURTH_FINGER * chord.len().saturating_sub(3) as f64;
        let longest = chord.iter().max_by_key(|note| note.duration).unwrap_or(lowest);
        let mut hand = Self { position, ..self };
        if longest.end() >= self.until {
            (hand.held, hand.until) = (longest.pitch.midi(), longest.end());
        }
        (hand, cost)
    }

    /// Whether it lets go just as the `other` hand's notes go on by step from its own.
    fn hands_over(self, own: &[Note], other: &[Note]) -> bool {
        let goes_on =
            |note: &Note| note.start == self.until && (note.pitch.midi() - self.held).abs() <= 2.0;
        own.is_empty() && other.iter().any(goes_on)
    }
}

/// The notes of the right hand and of the left, each in order of time.
pub(super) fn split(mut notes: Vec<Note>) -> (Vec<Note>, Vec<Note>) {
    notes.sort_by(|a, b| a.start.cmp(&b.start).then(a.pitch.midi().total_cmp(&b.pitch.midi())));
    let chords = || notes.chunk_by(|a, b| a.start == b.start);
    let start = HOMES.map(|position| Hand { position, held: position, until: Beats::ZERO });
    let choices = |chord: &&[Note]| (0..=chord.len().min(MOST_IN_LEFT)).collect();
    let counts = cheapest_choices(chords(), start, MARGIN, choices, follow);
    let (mut right, mut left) = (Vec::new(), Vec::new());
    for (chord, count) in chords().zip(counts) {
        let (low, high) = chord.split_at(count);
        left.extend_from_slice(low);
        right.extend_from_slice(high);
    }
    (right, left)
}

fn follow(&[left, right]: &[Hand; 2], chord: &&[Note], in_left: usize) -> ([Hand; 2], f64) {
    let (low, high) = chord.split_at(in_left);
    let ((new_left, left_cost), (new_right, right_cost)) = (left.play(low), right.play(high));
    let above = low.iter().map(|note| note.pitch.midi() - LEFT_HIGHEST);
    let below = high.iter().map(|note| RIGHT_LOWEST - note.pitch.midi());
    let outside: f64 = above.chain(below).map(|distance| distance.max(0.0)).sum();
    let breaks_line = left.hands_over(low, high) || right.hands_over(high, low);
    let cost = left_cost + right_cost + LEDGER_LINES * outside;
    ([new_left, new_right], cost + BREAKING_A_LINE * f64::from(breaks_line))
}
