//! Tags over runs of events: in parentheses where they nest, and else as `Begin` and `End`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::tags::TagText;

/// One end of a range.
struct Edge {
    /// The index of the event at its other end.
    other: usize,
    text: String,
    nests: bool,
}

/// By the index of the event before or after which each edge stands.
#[derive(Default)]
pub(super) struct Ranges {
    openings: BTreeMap<usize, Vec<Edge>>,
    closings: BTreeMap<usize, Vec<Edge>>,
}

impl Ranges {
    /// Of two that cross, the one added first keeps its parentheses. Of two over the same events,
    /// it is the outer.
    pub fn add(&mut self, events: RangeInclusive<usize>, TagText { name, parameters }: TagText) {
        let (first, last) = (*events.start(), *events.end());
        let leaves = |(&at, edges): (&usize, &Vec<Edge>), shared_end: usize| {
            at != shared_end && edges.iter().any(|it| it.nests && !events.contains(&it.other))
        };
        let crosses = self.openings.range(events.clone()).any(|edges| leaves(edges, first))
            || self.closings.range(events.clone()).any(|edges| leaves(edges, last));
        let (opening, closing) = match crosses {
            true => (format!("\\{name}Begin{parameters} "), format!(" \\{name}End")),
            false => (format!("\\{name}{parameters}("), ")".to_owned()),
        };
        let edge = |other, text| Edge { other, text, nests: !crosses };
        self.openings.entry(first).or_default().push(edge(last, opening));
        self.closings.entry(last).or_default().push(edge(first, closing));
    }

    /// Adds a range over each run of events for which `holds`, and so many `more`.
    pub fn add_runs(
        &mut self,
        holds: impl Iterator<Item = bool>,
        more: usize,
        tag: impl Fn() -> TagText,
    ) {
        let mut first = 0;
        for (count, holds) in holds.dedup_with_count() {
            if holds {
                self.add(first..=first + count - 1 + more, tag());
            }
            first += count;
        }
    }

    /// The text of the event with this index, between the edges that stand at it.
    pub fn around(&mut self, index: usize, event: &str) -> String {
        let mut openings = self.openings.remove(&index).unwrap_or_default();
        let mut closings = self.closings.remove(&index).unwrap_or_default();
        openings.sort_by_key(|edge| (edge.nests, Reverse(edge.other)));
        closings.sort_by_key(|edge| !edge.nests);
        let [before, after] =
            [openings, closings].map(|it| String::from_iter(it.into_iter().map(|edge| edge.text)));
        [&before, event, &after].concat()
    }
}
