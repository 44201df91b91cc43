//! The sustain pedal.

use super::{Placed, Stretch};
use crate::score::{Beats, Change, ControlKind};

const SUSTAIN_CONTROLLER: u8 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pedal {
    /// If it is down already, it is lifted and pressed again.
    Down,
    Up,
}

impl Pedal {
    /// The move that a controller makes, if it is the pedal's.
    pub fn of(control: ControlKind) -> Option<Self> {
        match control {
            ControlKind::Controller { number: SUSTAIN_CONTROLLER, value: 64.. } => Some(Self::Down),
            ControlKind::Controller { number: SUSTAIN_CONTROLLER, .. } => Some(Self::Up),
            _ => None,
        }
    }

    pub(super) fn control(self) -> ControlKind {
        let value = if self == Self::Down { 127 } else { 0 };
        ControlKind::Controller { number: SUSTAIN_CONTROLLER, value }
    }
}

/// Each move of the foot, in played time. After a jump the pedal is as it was written there.
pub(super) fn moves(stretches: &[Stretch], marks: &[Placed<Pedal>]) -> Vec<Change<Pedal>> {
    let mut moves: Vec<Change<Pedal>> = Vec::new();
    let mut move_to = |at: Beats, value: Pedal| {
        if moves.last().map_or(Pedal::Up, |last| last.value) != value {
            moves.push(Change { at, value });
        }
    };
    for stretch in stretches {
        let (landing, within) = (stretch.from.at, stretch.within(marks));
        if landing < within.first().map_or(stretch.to.at, |first| first.at) {
            let earlier = marks.get(..stretch.indices_in(marks).start).and_then(<[_]>::last);
            move_to(stretch.played(landing), earlier.map_or(Pedal::Up, |mark| mark.value));
        }
        for mark in within {
            move_to(stretch.played(mark.at), Pedal::Up);
            move_to(stretch.played(mark.at), mark.value);
        }
    }
    moves
}
