//! A recording made ready to be written down.

use std::iter;

use super::quantise::quantise;
use super::{key, staves};
use crate::score::{Beats, Change, Measure, Score, Tempo, TempoChange, TempoMap};

/// A tempo that lasts so long is meant. More than a few shorter ones in a row are a player's.
const STEADY: Beats = Beats::whole(4);
const MOST_SHORT_TEMPOS: usize = 3;
/// A bar that is faster or slower by this share gets a tempo of its own.
const NOTICED: f64 = 0.08;

/// The score of a MIDI file with written times, a key and few tempos, from its first note on.
pub fn transcribe(recording: &Score, grid: Option<Beats>) -> Score {
    let mut score = quantise(recording, grid);
    start_with_first_note(&mut score);
    score.tempos = thinned_tempos(&score);
    score.keys = key::keys(&score);
    staves::add_grand_staves(&mut score);
    score
}

/// Drops silent bars, and the silence before a pickup.
fn start_with_first_note(score: &mut Score) {
    let Some(first) = score.notes.first().map(|note| note.start) else { return };
    score.measures.drain(..score.measure_index(first));
    let (Some(bar), following) = (score.measures.first().copied(), score.measures.get(1)) else {
        return;
    };
    let mut meter = bar.meter;
    let silence = first - bar.start;
    let pulse = meter.unwrap_or_default().pulse();
    let is_upbeat = silence >= pulse || silence + silence >= bar.duration;
    // A pickup does not start inside a tuplet.
    let is_plain = silence.is_multiple_of(Beats::note_value(32));
    let beat = bar.start + pulse.part((silence.to_f64() / pulse.to_f64()) as u32, 1);
    let start = match following {
        Some(_) if is_upbeat && is_plain => first,
        Some(_) if is_upbeat => beat,
        _ => bar.start,
    };
    // A file has no pickups, so programs write one as a short bar in a meter of its own.
    if let Some(next) = following.filter(|next| bar.duration < next.duration)
        && score.measures.get(2).is_none_or(|third| third.meter == next.meter)
    {
        meter = next.meter;
    }
    let duration = bar.end() - start;
    let is_pickup = duration < meter.unwrap_or_default().bar() && following.is_some();
    score.measures.splice(..1, [Measure { start, duration, meter, ..bar }]);
    for (bar, number) in score.measures.iter_mut().zip(u32::from(!is_pickup)..) {
        (bar.start, bar.number) = (bar.start - start, number);
    }
    let of_bar = |bar: &Measure| Change { at: bar.start, value: bar.meter };
    score.meters = score.measures.iter().map(of_bar).collect();
    score.meters.dedup_by_key(|change| change.value);

    let earlier = |at: &mut Beats| *at = (*at - start).max(Beats::ZERO);
    score.notes.iter_mut().for_each(|note| earlier(&mut note.start));
    score.tempos.iter_mut().for_each(|change| earlier(&mut change.at));
    score.keys.iter_mut().for_each(|change| earlier(&mut change.at));
    score.controls.iter_mut().for_each(|control| earlier(&mut control.at));
    score.lyrics.iter_mut().for_each(|lyric| earlier(&mut lyric.at));
    score.markers.iter_mut().for_each(|marker| earlier(&mut marker.at));
    earlier(&mut score.length);
}

/// Each run of many short tempos becomes a few at bar lines, which take the same time.
fn thinned_tempos(score: &Score) -> Vec<TempoChange> {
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
