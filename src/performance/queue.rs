//! Things that wait for their time.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::score::Beats;

/// Gives the earliest first, and those of one moment in the order in which they came.
#[derive(Clone, Debug)]
pub(super) struct TimeQueue<T> {
    heap: BinaryHeap<Queued<T>>,
    arrivals: usize,
}

impl<T> TimeQueue<T> {
    pub fn new() -> Self {
        Self { heap: BinaryHeap::new(), arrivals: 0 }
    }

    pub fn push(&mut self, at: Beats, item: T) {
        self.heap.push(Queued { at, arrival: self.arrivals, item });
        self.arrivals += 1;
    }

    /// How many items it has ever been given.
    pub fn arrivals(&self) -> usize {
        self.arrivals
    }

    pub fn next_time(&self) -> Option<Beats> {
        self.heap.peek().map(|queued| queued.at)
    }

    pub fn pop(&mut self) -> Option<T> {
        self.heap.pop().map(|queued| queued.item)
    }
}

#[derive(Clone, Debug)]
struct Queued<T> {
    at: Beats,
    arrival: usize,
    item: T,
}

impl<T> Ord for Queued<T> {
    /// Reversed, since a heap gives its greatest.
    fn cmp(&self, other: &Self) -> Ordering {
        (other.at, other.arrival).cmp(&(self.at, self.arrival))
    }
}

impl<T> PartialOrd for Queued<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Queued<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Queued<T> {}
