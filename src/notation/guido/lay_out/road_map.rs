//! The repeat signs, endings and jumps of all voices, gathered by position and tied to their
//! targets.

use std::collections::BTreeMap;

use crate::notation::guido::read::{Passes, Sign};
use crate::notation::guido::tag::Navigation;
use crate::score::{Beats, Change, Span};

/// A position where something governs the order. Stops refer to each other by index, and the first
/// is the start of the piece.
#[derive(Debug, Default)]
pub struct Stop<'a> {
    pub at: Beats,
    pub repeat_end: Option<RepeatEnd>,
    pub ending: Option<Ending<'a>>,
    pub is_fine: bool,
    /// The coda to skip to.
    pub da_coda: Option<usize>,
    pub jump: Option<Jump>,
    /// One of its signs, to blame for a limit.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct RepeatEnd {
    pub section: usize,
    /// How often the section is played, or `None` at the close of an ending, which decides.
    pub times: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Ending<'a> {
    pub section: usize,
    pub passes: &'a Passes,
    pub close: usize,
}

/// A da capo or dal segno.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub target: usize,
    pub al_fine: bool,
}

/// What is written at one position.
#[derive(Default)]
struct Written<'a> {
    at: Beats,
    span: Span,
    has_repeat_begin: bool,
    times: Option<u32>,
    has_repeat_end: bool,
    ending: Option<(&'a Passes, Beats)>,
    navigation: Vec<Navigation>,
}

pub fn stops(signs: &[Change<(Sign, Span)>]) -> Vec<Stop<'_>> {
    let written = gathered(signs);
    let mut stops: Vec<Stop<'_>> = written
        .iter()
        .map(|&Written { at, span, .. }| Stop { at, span, ..Stop::default() })
        .collect();
    link_repeats(&written, &mut stops);
    link_jumps(&written, &mut stops);
    stops
}

fn gathered(signs: &[Change<(Sign, Span)>]) -> Vec<Written<'_>> {
    let mut positions = BTreeMap::from([(Beats::ZERO, Written::default())]);
    for Change { at, value: (sign, span) } in signs {
        let written = positions.entry(*at).or_default();
        written.span = *span;
        match *sign {
            Sign::RepeatBegin { times } => {
                written.has_repeat_begin = true;
                written.times = written.times.or(times);
            }
            Sign::RepeatEnd => written.has_repeat_end = true,
            Sign::Navigation(sign) if written.navigation.contains(&sign) => {}
            Sign::Navigation(sign) => written.navigation.push(sign),
            Sign::Ending { ref passes, end } => {
                written.ending.get_or_insert((passes, end));
                positions.entry(end).or_insert(Written { span: *span, ..Written::default() });
            }
        }
    }
    positions.into_iter().map(|(at, written)| Written { at, ..written }).collect()
}

fn link_repeats<'a>(written: &[Written<'a>], stops: &mut [Stop<'a>]) {
    const TWICE: u32 = 2;
    let (mut section, mut times) = (0, TWICE);
    // Where the latest group of endings closes.
    let mut group_close = 0;
    for (index, here) in written.iter().enumerate() {
        if here.has_repeat_end
            && section < index
            && let Some(stop @ Stop { repeat_end: None, .. }) = stops.get_mut(index)
        {
            stop.repeat_end = Some(RepeatEnd { section, times: Some(times) });
            (section, times) = (index, TWICE);
        }
        if here.has_repeat_begin {
            (section, times) = (index, here.times.unwrap_or(TWICE));
        }
        if index < group_close {
            continue;
        }
        let group = adjoining_endings(written, index, section);
        group_close = group.last().map_or(group_close, |(_, last)| last.close);
        let repeats = |ending: &Ending<'_>| {
            written.get(ending.close).is_some_and(|close| close.has_repeat_end)
        };
        if group.iter().any(|(_, ending)| repeats(ending)) {
            for (start, ending) in group {
                if let Some([start, .., close]) = stops.get_mut(start..=ending.close) {
                    start.ending = Some(ending);
                    close.repeat_end =
                        repeats(&ending).then_some(RepeatEnd { section, times: None });
                }
            }
            (section, times) = (group_close, TWICE);
        }
    }
}

/// The endings that follow each other from `start` on, each with the index where it starts.
fn adjoining_endings<'a>(
    written: &[Written<'a>],
    mut start: usize,
    section: usize,
) -> Vec<(usize, Ending<'a>)> {
    let mut group = Vec::new();
    while let Some((passes, end)) = written.get(start).and_then(|here| here.ending) {
        let close = written.partition_point(|there| there.at < end);
        group.push((start, Ending { section, passes, close }));
        start = close;
    }
    group
}

fn link_jumps(written: &[Written<'_>], stops: &mut [Stop<'_>]) {
    let mut segno = None;
    for (index, (here, stop)) in written.iter().zip(stops.iter_mut()).enumerate() {
        stop.is_fine = here.navigation.contains(&Navigation::Fine);
        stop.jump = here.navigation.iter().find_map(|&sign| {
            let Navigation::Return { to_segno, al_fine } = sign else { return None };
            Some(Jump { target: if to_segno { segno? } else { 0 }, al_fine })
        });
        if here.navigation.contains(&Navigation::Segno) {
            segno = Some(index);
        }
    }
    let mut coda = None;
    for (index, (here, stop)) in written.iter().zip(stops).enumerate().rev() {
        stop.da_coda = coda.filter(|_| here.navigation.contains(&Navigation::DaCoda));
        if here.navigation.contains(&Navigation::Coda) {
            coda = Some(index);
        }
    }
}
