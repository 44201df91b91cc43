//! Where played notes start.

use super::beat::{Click, Point};
use super::feel::Feel;
use super::played::Played;
use super::rhythm::Rhythms;
use crate::notate::search::cheapest_choices;

/// Readings of the piece, each with what the one before has taught.
const ROUNDS: usize = 4;
/// In seconds: how far a note may be from its place, and an interval that few can play.
const REACH: f64 = 0.15;
const QUICK: f64 = 0.08;

// Costs.
const MARGIN: f64 = 14.0;
const FORBIDDEN: f64 = 1e3;
const KEY_STRUCK_TWICE: f64 = 6.0;
const CHORD_NOT_HELD: f64 = 6.0;
/// For a note that follows the rest of its chord, and for each second by which it does.
const ROLLED: f64 = 2.0;
const ROLLED_SLOWLY: f64 = 40.0;

/// The latest notes that a reading puts at one point.
#[derive(Clone, Copy)]
struct Onset {
    point: Point,
    last: Played,
    count: f64,
    /// The sum of their errors.
    errors: f64,
    /// A bit for each of their keys.
    keys: u128,
}

/// A point for each note of each part. A part's notes are in order of time, and so are its points.
pub(super) fn place(parts: &[&[Played]], click: Click<'_>) -> Vec<Vec<Point>> {
    let general = Rhythms::general();
    let mut feels: Vec<Feel> = parts.iter().map(|notes| Feel::guessed(notes, click)).collect();
    let mut readings: Vec<Vec<Point>> = Vec::new();
    for _ in 0..ROUNDS {
        let rhythms = general.adapted(readings.iter().map(Vec::as_slice));
        readings.clear();
        for (notes, feel) in parts.iter().zip(&mut feels) {
            let points = Reader { click, rhythms: &rhythms, feel }.read(notes);
            feel.learn(notes, &points);
            readings.push(points);
        }
    }
    readings
}

struct Reader<'a> {
    click: Click<'a>,
    rhythms: &'a Rhythms,
    feel: &'a Feel,
}

impl Reader<'_> {
    fn read(&self, notes: &[Played]) -> Vec<Point> {
        let choices = |&(note, lag): &(&Played, &f64)| {
            self.click.points_near(note.start - lag / note.pace, REACH / note.pace)
        };
        let follow = |before: &Option<Onset>, &(note, lag): &(&Played, &f64), point: Point| {
            let error = self.feel.lateness(note, &point) - lag;
            let (onset, cost) = match before {
                Some(chord) if chord.point.at == point.at => self.join(chord, note, error),
                _ => self.begin(before.as_ref(), note, point, error),
            };
            (Some(onset), cost)
        };
        cheapest_choices(notes.iter().zip(&self.feel.lags), None, MARGIN, choices, follow)
    }

    fn begin(
        &self,
        before: Option<&Onset>,
        note: &Played,
        point: Point,
        error: f64,
    ) -> (Onset, f64) {
        let step = match before.map(|before| (&before.point, point.at - before.point.at)) {
            None => f64::from(point.division()).ln() * 2.0,
            Some((_, interval)) if interval < self.click.shortest() => FORBIDDEN,
            Some((from, interval)) => {
                let haste = (QUICK / (interval.to_f64() * note.pace)).powi(3).min(FORBIDDEN);
                self.rhythms.cost(from, &point) + haste - (1.0 - self.feel.chord_share).ln()
            }
        };
        let onset = Onset { point, last: *note, count: 1.0, errors: error, keys: bit(note) };
        (onset, step + timing_cost(error / self.feel.spread))
    }

    fn join(&self, chord: &Onset, note: &Played, error: f64) -> (Onset, f64) {
        // The chord's earlier notes tell how early or late this one will be.
        let Feel { togetherness, spread, chord_share, .. } = *self.feel;
        let trust = togetherness / (1.0 + (chord.count - 1.0) * togetherness);
        let narrowing = (1.0 - chord.count * trust * togetherness).sqrt();
        let struck = timing_cost((error - trust * chord.errors) / (spread * narrowing));
        let rolled = ROLLED + ROLLED_SLOWLY * (note.start - chord.last.start) * note.pace;
        let cost = (struck + narrowing.ln()).min(if note.key > chord.last.key {
            rolled
        } else {
            FORBIDDEN
        }) + CHORD_NOT_HELD * (1.0 - 2.0 * chord.last.overlap(note)).max(0.0)
            + KEY_STRUCK_TWICE
                * f64::from(chord.keys & bit(note) != 0 && note.start > chord.last.start)
            - chord_share.ln();
        let (count, errors, keys) =
            (chord.count + 1.0, chord.errors + error, chord.keys | bit(note));
        (Onset { last: *note, count, errors, keys, ..*chord }, cost)
    }
}

fn bit(note: &Played) -> u128 {
    1 << (note.key % 128)
}

/// For an error of so many standard deviations. Slips are commoner than a normal curve has them.
pub(super) fn timing_cost(deviations: f64) -> f64 {
    const SLIP: f64 = 2.5;
    let size = deviations.abs();
    if size < SLIP { size * size / 2.0 } else { SLIP * (size - SLIP / 2.0) }
}
