//! Tempo and meter, which all segments share, and grace notes, whose length depends on the tempo.

use super::timing::TimedSegment;
use crate::notation::ratioscore::parse::interpretation::Interpretation;
use crate::notation::ratioscore::syntax::RowKind;
use crate::score::{Beats, Diagnostics, ScoreBuilder, Seconds, Tempo, TempoChange, TempoMap};

const DEFAULT_BPM: f64 = 60.0;
const DEFAULT_GRACE: Seconds = Seconds(0.1);
/// Grace notes start on this grid, which keeps positions short fractions.
const GRACE_STEPS_A_BEAT: i64 = 1_000_000;

pub(super) fn set(parts: &[TimedSegment<'_>], builder: &mut ScoreBuilder) {
    let change = |at, tempo| TempoChange { at, tempo, gradual: false };
    builder.set_tempo(change(Beats::ZERO, Tempo::new(DEFAULT_BPM).unwrap_or_default()));
    for part in parts {
        let timeline = part.timeline.map(|(_, column)| column);
        let voices =
            part.columns.iter().copied().filter(|&column| part.segment.kind(column).sounds());
        for line in part.lines.iter().filter(|line| line.row.kind == RowKind::Interpretation) {
            let cells = part.segment.cells(&line.row);
            let (mut first_tempo, mut first_meter) = (None, None);
            for column in timeline.into_iter().chain(voices.clone()) {
                let setting = line.setting(cells.get(column), &mut builder.diagnostics);
                match setting {
                    Some(Interpretation::Tempo(tempo)) => _ = first_tempo.get_or_insert(tempo),
                    Some(Interpretation::Meter(meter)) => _ = first_meter.get_or_insert(meter),
                    _ => {}
                }
            }
            if let Some(tempo) = first_tempo {
                builder.set_tempo(change(line.onset, tempo));
            }
            if first_meter.is_some() {
                builder.set_meter(line.onset, first_meter);
            }
        }
    }
}

/// Moves each line of no length ahead of its beat.
pub(super) fn move_graces(
    part: &mut TimedSegment<'_>,
    tempo: &TempoMap,
    diagnostics: &mut Diagnostics,
) {
    let mut length = DEFAULT_GRACE;
    let mut data = Vec::new();
    for (index, line) in part.lines.iter().enumerate() {
        if line.row.is_data() {
            data.push(DataLine { index, at: line.onset, length });
        } else if let Some(Interpretation::GraceLength(set)) =
            line.setting(part.time_cell(&line.row), diagnostics)
        {
            length = set;
        }
    }

    let mut previous = None;
    for moment in data.chunk_by(|a, b| a.at == b.at) {
        let Some((main, graces)) = moment.split_last() else { continue };
        let mut warn = |line: &DataLine, message: &str, help: &str| {
            if let Some(line) = part.lines.get(line.index) {
                diagnostics.warn(part.time_span(&line.row), message, help);
            }
        };
        match (previous.replace(main.at), graces) {
            _ if main.at == part.end => {
                warn(main, "the last line cannot be a grace note", "give it a length");
            }
            (_, []) => {}
            (None, [first, ..]) => {
                let help = "put a line of rests above it, to take its time from";
                warn(first, "the first line cannot be a grace note", help);
            }
            (Some(from), _) => {
                if let Some(second) = graces.get(1) {
                    let message = "Ratioscore allows one grace note at a time";
                    warn(second, message, "give these lines short lengths instead");
                }
                lead_into(main.at, from, graces, part, tempo);
            }
        }
    }
    part.align_with_data();
}

struct DataLine {
    /// Its place in [`TimedSegment::lines`].
    index: usize,
    at: Beats,
    /// The length of a grace note there.
    length: Seconds,
}

/// Fits grace lines before `beat`. None is longer than what they leave of the line at `from`.
fn lead_into(
    beat: Beats,
    from: Beats,
    graces: &[DataLine],
    part: &mut TimedSegment<'_>,
    tempo: &TempoMap,
) {
    let mut time = tempo.seconds_at(beat);
    let share = (time - tempo.seconds_at(from)).0 / (graces.len() + 1) as f64;
    for grace in graces.iter().rev() {
        time = time - Seconds(grace.length.0.min(share));
        let early = beat.to_f64() - tempo.beats_at(time).to_f64();
        let steps = (early * GRACE_STEPS_A_BEAT as f64).round() as i64;
        let early = Beats::new(steps, GRACE_STEPS_A_BEAT).unwrap_or_default().min(beat - from);
        if let Some(line) = part.lines.get_mut(grace.index) {
            (line.onset, line.is_early) = (beat - early, early != Beats::ZERO);
        }
    }
}
