//! What `Swing` and `TimeDeform` do to time.

use super::event::PhraseEvent;
use crate::score::{Beats, Fraction};

/// Straight lines from old times to new ones. Beyond its points it stands still, or repeats.
#[derive(Debug)]
pub(super) struct TimeMap {
    /// Old and new, and neither ever falls.
    pub points: Vec<(Beats, Beats)>,
    /// The last old time, which is then above zero, is the period.
    pub is_periodic: bool,
    pub moves_written_times: bool,
}

impl TimeMap {
    pub fn moved(&self, time: Beats) -> Beats {
        let Some(&(period, new_period)) = self.points.last().filter(|_| self.is_periodic) else {
            return self.along_lines(time);
        };
        let periods = (time.to_f64() / period.to_f64()).floor();
        let periods = Fraction::from(periods.clamp(-1e18, 1e18) as i64);
        new_period * periods + self.along_lines(time - period * periods)
    }

    fn along_lines(&self, time: Beats) -> Beats {
        let (passed, ahead) =
            self.points.split_at(self.points.partition_point(|&(old, _)| old <= time));
        match (passed.last(), ahead.first()) {
            (Some(&(from, new_from)), Some(&(to, new_to))) => {
                let (gone, whole, new_whole) = (time - from, to - from, new_to - new_from);
                let roughly =
                    || Beats::nearest(new_whole.to_f64() * gone.to_f64() / whole.to_f64());
                new_from + gone.checked_div(whole).map_or_else(roughly, |share| new_whole * share)
            }
            (from, to) => from.or(to).map_or(time, |&(_, new)| new),
        }
    }

    pub fn apply(&self, event: &mut PhraseEvent) {
        let played = event.at + event.delay;
        let (start, end) = (self.moved(played), self.moved(played + event.sounding));
        if self.moves_written_times {
            let at = self.moved(event.at);
            (event.at, event.length) = (at, self.moved(event.end()) - at);
            event.mark_computed();
        }
        (event.delay, event.sounding) = (start - event.at, end - start);
    }
}
