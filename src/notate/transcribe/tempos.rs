//! A player's many tempos as a few.

use std::iter;

use crate::score::{Beats, Score, Tempo, TempoChange, TempoMap};

/// A tempo that lasts so long is meant. More than a few shorter ones in a row are a player's.
const STEADY: Beats = Beats::whole(4);
const MOST_SHORT_TEMPOS: usize = 3;
/// A bar that is faster or slower by this share gets a tempo of its own.
const NOTICED: f64 = 0.08;

/// Each run of many short tempos becomes a few at bar lines, which take the same time.
pub(super) fn thinned(score: &Score) -> Vec<TempoChange> {
    let map = score.tempo_map();
    let mut starts: Vec<Beats> = map.steps().map(|(at, _)| at).collect();
    starts.retain(|&at| at == Beats::ZERO || at < score.length);
    let ends = starts.iter().skip(1).copied().chain([score.length]);
    let stretches: Vec<(Beats, Beats)> = starts.iter().copied().zip(ends).collect();
    let is_short = |&(start, end): &(Beats, Beats)| end - start < STEADY;

    let mut cuts: Vec<Beats> = Vec::new();
    for run in stretches.chunk_by(|a, b| is_short(a) && is_short(b)) {
        match run {
            &[(start, _), .., (_, end)] if run.len() > MOST_SHORT_TEMPOS => {
                cuts.extend(noticed_changes(score, &map, start, end));
            }
            _ => cuts.extend(run.iter().map(|&(start, _)| on_sixteenth(score, start))),
        }
    }
    cuts.dedup();
    let ends = cuts.iter().skip(1).copied().chain([score.length]);
    let mut tempos: Vec<TempoChange> = Vec::new();
    for (&at, end) in cuts.iter().zip(ends) {
        let exact = if end > at { mean_bpm(&map, at, end) } else { map.tempo_at(at).bpm() };
        // A whole number, unless that is off by more than one part in 200.
        let is_near = (exact.round() - exact).abs() < exact / 200.0;
        let bpm = if is_near { exact.round() } else { (exact * 10.0).round() / 10.0 };
        tempos.extend(Tempo::new(bpm).map(|tempo| TempoChange { at, tempo, gradual: false }));
    }
    tempos.dedup_by_key(|change| change.tempo);
    tempos
}

/// `start`, and each bar line before `end` at which the tempo moves away from what it has been.
fn noticed_changes(score: &Score, map: &TempoMap, start: Beats, end: Beats) -> Vec<Beats> {
    let bars = score.measures.iter().skip(score.measure_index(start) + 1);
    let mut since = on_sixteenth(score, start);
    let first = since;
    let changes = bars.take_while(|bar| bar.start < end).filter_map(|bar| {
        let ratio = mean_bpm(map, bar.start, bar.end().min(end)) / mean_bpm(map, since, bar.start);
        ((ratio - 1.0).abs() > NOTICED).then(|| {
            since = bar.start;
            since
        })
    });
    iter::once(first).chain(changes).collect()
}

/// Where a note starts, a tempo stays in its place.
fn on_sixteenth(score: &Score, at: Beats) -> Beats {
    if score.notes.binary_search_by_key(&at, |note| note.start).is_ok() {
        return at;
    }
    Beats::note_value(16).part((at.to_f64() * 4.0).round() as u32, 1)
}

fn mean_bpm(map: &TempoMap, start: Beats, end: Beats) -> f64 {
    60.0 * (end - start).to_f64() / (map.seconds_at(end) - map.seconds_at(start)).0
}
