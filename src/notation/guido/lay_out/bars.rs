//! Bar lines: those written, and between them those that the meter implies.

use super::timeline::Timeline;
use crate::notation::guido::read::BarLine;
use crate::score::{Beats, Change, Meter, limits};

/// Every bar line in playing order. The meter counts afresh from each written one.
pub fn lines(
    timeline: &Timeline,
    written: &[Change<BarLine>],
    meters: &[Change<Option<Meter>>],
    length: Beats,
) -> Vec<Beats> {
    let mut played: Vec<_> = timeline.replay(written).map(|(at, &line)| (at, line)).collect();
    // A line at the end of a stretch closes its last bar, though the stretch stops short of it.
    for stretch in &timeline.stretches {
        let Some(to) = stretch.to else { continue };
        let closing = written.get(written.partition_point(|line| line.at < to));
        let closing = closing.filter(|line| line.at == to);
        played.extend(closing.map(|line| (stretch.played(to), line.value)));
    }
    played.extend(meters.iter().map(|change| (change.at, BarLine::Plain)));
    played.sort();

    let (mut lines, mut start, mut pickup) = (Vec::new(), Beats::ZERO, None);
    for (at, line) in played {
        if let Some(bar) = Change::in_force(meters, start).copied().flatten().map(Meter::bar) {
            while start + bar < at && lines.len() < limits::MEASURES {
                start += bar;
                lines.push(start);
            }
            if lines.is_empty() && start < at && at < bar {
                pickup = Some(at);
            } else if line == BarLine::Section && pickup == Some(start + bar - at) {
                // The next section's upbeat completes this bar.
                continue;
            }
        }
        if start < at {
            lines.push(at);
            start = at;
        }
    }
    // In a meter, a last bar that is not closed keeps its full width while it is being written.
    if start < length && Change::in_force(meters, start).is_none_or(Option::is_none) {
        lines.push(length);
    }
    lines
}
