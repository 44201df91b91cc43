//! A whole score quantised, part by part.

use std::collections::BTreeMap;

use super::beat::{Click, Point};
use super::played::Played;
use super::{exact, lengths, onsets};
use crate::notate::search::cheapest;
use crate::notate::staves::is_drum;
use crate::score::{Beats, Measure, Note, Score};

/// The score with written starts and lengths. Its bars and tempos stay where they are, and its
/// other events move with the notes. `grid` is the shortest note; without it, each beat gets its own.
pub fn quantise(recording: &Score, grid: Option<Beats>) -> Score {
    let mut score = recording.clone();
    let click = Click { bars: &recording.measures, grid };
    let tempos = recording.tempo_map();
    let mut parts = BTreeMap::<(usize, bool), (Vec<Played>, Vec<&mut Note>)>::new();
    for note in &mut score.notes {
        let (played, notes) = parts.entry((note.track, is_drum(note))).or_default();
        played.push(Played::of(note, &tempos, is_drum(note)));
        notes.push(note);
    }
    let played: Vec<&[Played]> = parts.values().map(|(played, _)| played.as_slice()).collect();
    let starts = starts(&played, click);
    for ((played, notes), (starts, is_on_grid)) in parts.values_mut().zip(starts) {
        let lengths = lengths(played, &starts, is_on_grid, click);
        for ((note, start), length) in notes.iter_mut().zip(starts).zip(lengths) {
            (note.start, note.duration) = (start, length);
        }
    }
    move_events(&mut score, recording, click);
    score.notes.sort_by_key(|note| note.start);
    end_with_last_note(&mut score);
    score
}

/// Those of each part, in order, and whether the part is on a grid.
fn starts(parts: &[&[Played]], click: Click<'_>) -> Vec<(Vec<Beats>, bool)> {
    let on_grid = |notes: &&[Played]| {
        let mut starts = exact::starts(notes)?;
        starts.iter_mut().for_each(|start| *start = start.filter(|&at| click.allows(at)));
        Some(starts)
    };
    let exact: Vec<Option<Vec<Option<Beats>>>> = parts.iter().map(on_grid).collect();
    let is_settled = |starts: &Vec<Option<Beats>>| starts.iter().all(Option::is_some);
    let unsettled: Vec<&[Played]> = (parts.iter().zip(&exact))
        .map(|(&notes, exact)| if exact.as_ref().is_some_and(is_settled) { &[] } else { notes })
        .collect();
    let merged = |(exact, placed): (Option<Vec<Option<Beats>>>, Vec<_>)| {
        let mut placed = placed.iter().map(|point: &Point| point.at);
        let mut starts: Vec<Beats> = match &exact {
            Some(exact) => exact.iter().filter_map(|start| start.or(placed.next())).collect(),
            None => placed.collect(),
        };
        starts.sort();
        (starts, exact.is_some())
    };
    exact.into_iter().zip(onsets::place(&unsettled, click)).map(merged).collect()
}

fn lengths(notes: &[Played], starts: &[Beats], is_on_grid: bool, click: Click<'_>) -> Vec<Beats> {
    let part = lengths::Part::new(notes, starts, click);
    if notes.iter().any(|note| note.is_drum) {
        return part.drum_lengths();
    }
    let ends = if is_on_grid { exact::ends(notes, starts) } else { vec![None; notes.len()] };
    let length = |(end, &start): (Option<Beats>, &Beats)| {
        Some(end.filter(|&end| click.allows(end))? - start).filter(|&it| it >= click.shortest())
    };
    let exact: Vec<Option<Beats>> = ends.into_iter().zip(starts).map(length).collect();
    exact.iter().copied().collect::<Option<_>>().unwrap_or_else(|| {
        exact.iter().zip(part.lengths()).map(|(exact, judged)| exact.unwrap_or(judged)).collect()
    })
}

/// Each event goes with the nearest note, or to the nearest beat if that is nearer. A syllable
/// always goes with a note of its track, and a key to a bar line.
fn move_events(score: &mut Score, recording: &Score, click: Click<'_>) {
    let mut of_tracks = BTreeMap::<usize, Vec<(Beats, Beats)>>::new();
    for (played, written) in recording.notes.iter().zip(&score.notes) {
        of_tracks.entry(played.track).or_default().push((played.start, written.start));
    }
    let nearest_note = |track: usize, at: Beats| {
        let moves = of_tracks.get(&track)?;
        let later = moves.partition_point(|&(from, _)| from < at);
        let around = moves.iter().skip(later.saturating_sub(1)).take(2).copied();
        around.min_by_key(|&(from, _)| (from - at).abs())
    };
    let moved = |track: usize, at: Beats| {
        let beat = click.beat_at(at.to_f64());
        let beats = [beat.start, beat.end].map(|at| (at, at));
        let moves = nearest_note(track, at).into_iter().chain(beats);
        cheapest(moves, |&(from, _)| (from - at).abs().to_f64()).map_or(at, |(_, to)| to)
    };
    score.controls.iter_mut().for_each(|it| it.at = moved(it.track, it.at));
    score.markers.iter_mut().for_each(|marker| marker.at = moved(0, marker.at));
    for lyric in &mut score.lyrics {
        lyric.at = nearest_note(lyric.track, lyric.at).map_or(lyric.at, |(_, to)| to);
    }
    for key in &mut score.keys {
        let lines = recording.measure_at(key.at).into_iter().flat_map(|bar| [bar.start, bar.end()]);
        key.at = lines.min_by_key(|&line| (line - key.at).abs()).unwrap_or(key.at);
    }
    score.controls.sort_by_key(|control| control.at);
    score.markers.sort_by_key(|marker| marker.at);
    score.lyrics.sort_by_key(|lyric| lyric.at);
}

/// A file may run on in silence, or its last note be written past its last bar.
fn end_with_last_note(score: &mut Score) {
    let Some(end) = score.notes.iter().map(Note::end).max() else { return };
    score.length = end;
    score.measures.retain(|bar| bar.start < end);
    while let Some(&last) = score.measures.last().filter(|last| last.end() < end)
        && score.measures.len() < crate::score::limits::MEASURES
    {
        let duration = last.meter.unwrap_or_default().bar();
        let number = last.number + 1;
        score.measures.push(Measure { number, start: last.end(), duration, ..last });
    }
}
