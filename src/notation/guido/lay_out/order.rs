//! The walk through repeats, endings and jumps.

use std::collections::{HashMap, HashSet};

use super::load::Load;
use super::road_map::{self, RepeatEnd, Stop};
use super::timeline::{Stretch, Timeline};
use crate::notation::guido::read::Music;
use crate::score::{Beats, Diagnostics, Span, limits};

/// Repeats taken, endings skipped and jumps made in a piece.
const JUMPS: usize = 10_000;

pub fn play(music: &Music, diagnostics: &mut Diagnostics) -> Timeline {
    let stops = road_map::stops(&music.signs);
    let (mut walk, mut timeline) = (Walk::new(&stops), Timeline::default());
    let (mut load, mut total, mut latest_jump) = (None, 0, None::<Span>);
    let mut from = Some(Beats::ZERO);
    while let Some(start) = from {
        let departure = walk.next_departure();
        let to = departure.map(|(stop, _)| stop.at);
        let stretch = Stretch { from: start, to, delay: timeline.length - start };
        let length = stretch.played(to.unwrap_or(music.length));
        if departure.is_some() || latest_jump.is_some() {
            total += load.get_or_insert_with(|| Load::of(music)).within(&stretch);
        }
        if let Some(span) = latest_jump
            && let Some(excess) = excess(timeline.stretches.len(), total, length)
        {
            let message = format!("the piece stops here: played out, it has more than {excess}");
            diagnostics.error(span, message, "repeat it less often");
            break;
        }
        timeline.stretches.push(stretch);
        timeline.length = length;
        latest_jump = departure.map(|(stop, _)| stop.span);
        from = departure.and_then(|(_, landing)| landing);
    }
    timeline
}

fn excess(jumps: usize, load: usize, length: Beats) -> Option<String> {
    match () {
        () if jumps > JUMPS => Some(format!("{JUMPS} repeats and jumps")),
        () if load > limits::NOTES => Some(format!("{} notes and signs", limits::NOTES)),
        () if length.to_f64() > limits::BEATS as f64 => {
            Some(format!("{} quarter notes", limits::BEATS))
        }
        () => None,
    }
}

/// How the walk came to a stop, which decides the signs there that count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Arrival {
    Played,
    /// Past an ending, whose repeat sign is skipped with it.
    Skipped,
    /// By a jump, so after the signs that close the music before it.
    Landed,
}

enum Move {
    To(usize, Arrival),
    Finish,
}

struct Walk<'a> {
    stops: &'a [Stop<'a>],
    index: usize,
    arrival: Arrival,
    /// How often each section has been gone back to since the latest da capo or dal segno.
    repeats: HashMap<usize, u32>,
    /// The stops whose da capo or dal segno has been taken.
    taken: HashSet<usize>,
    stops_at_fine: bool,
}

impl<'a> Walk<'a> {
    fn new(stops: &'a [Stop<'a>]) -> Self {
        let (repeats, taken) = (HashMap::new(), HashSet::new());
        Self { stops, index: 0, arrival: Arrival::Landed, repeats, taken, stops_at_fine: false }
    }

    /// Plays on to the next stop where the order breaks, and gives it with the position to go on
    /// from, if any. `None` if the music runs to its end.
    fn next_departure(&mut self) -> Option<(&'a Stop<'a>, Option<Beats>)> {
        loop {
            let stop = self.stops.get(self.index)?;
            match self.leave(stop).or_else(|| self.skip_ending(stop)) {
                None => (self.index, self.arrival) = (self.index + 1, Arrival::Played),
                Some(Move::Finish) => return Some((stop, None)),
                Some(Move::To(index, arrival)) => {
                    (self.index, self.arrival) = (index, arrival);
                    return Some((stop, self.stops.get(index).map(|landing| landing.at)));
                }
            }
        }
    }

    fn pass(&self, section: usize) -> u32 {
        self.repeats.get(&section).map_or(1, |repeats| repeats + 1)
    }

    fn leave(&mut self, stop: &Stop<'_>) -> Option<Move> {
        if self.arrival == Arrival::Landed {
            return None;
        }
        if self.arrival == Arrival::Played
            && let Some(RepeatEnd { section, times }) = stop.repeat_end
            && times.is_none_or(|times| self.pass(section) < times)
        {
            *self.repeats.entry(section).or_default() += 1;
            return Some(Move::To(section, Arrival::Landed));
        }
        if stop.is_fine && self.stops_at_fine {
            return Some(Move::Finish);
        }
        if let Some(coda) = stop.da_coda.filter(|_| !self.taken.is_empty()) {
            return Some(Move::To(coda, Arrival::Landed));
        }
        let jump = stop.jump.filter(|_| self.taken.insert(self.index))?;
        self.repeats.clear();
        self.stops_at_fine = jump.al_fine;
        Some(Move::To(jump.target, Arrival::Landed))
    }

    fn skip_ending(&self, stop: &Stop<'_>) -> Option<Move> {
        let ending =
            stop.ending.filter(|ending| !ending.passes.include(self.pass(ending.section)))?;
        Some(Move::To(ending.close, Arrival::Skipped))
    }
}
