//! The effectors as values.

use super::event::{PhraseEvent, ToneOrigin};
use super::ramp::Ramp;
use super::scale::ToneScale;
use crate::notation::mml::syntax::Statements;
use crate::score::{Beats, Fraction};

#[derive(Debug)]
pub(super) enum Effector {
    Pitches(PitchMap),
    /// Without a count it is endless.
    Repeat(Option<u32>),
    Retrograde,
    TimeStretch(Fraction),
    ScaleVelocity(Ramp),
    Clip {
        start: Beats,
        end: Option<Beats>,
    },
    Tie,
    EndTie,
    Product(Product),
    Arpeggio(Beats),
    Swing(Swing),
    /// A hint for an engraver.
    Silent,
}

/// Takes tone number n of one scale to tone number `offset + direction × n` of another.
#[derive(Clone, Copy, Debug)]
pub(super) struct PitchMap {
    pub from: ToneScale,
    pub to: ToneScale,
    pub direction: f64,
    pub offset: f64,
}

impl PitchMap {
    pub fn transposition(scale: ToneScale, steps: f64) -> Self {
        Self { from: scale, to: scale, direction: 1.0, offset: steps }
    }

    pub fn apply(self, events: &mut [PhraseEvent]) {
        for tone in events.iter_mut().filter_map(PhraseEvent::tone_mut) {
            let number = self.offset + self.direction * self.from.tone_number(tone.pitch.number);
            (tone.pitch, tone.origin) =
                (self.to.pitch(number, tone.pitch.is_flat), ToneOrigin::Effector);
        }
    }
}

#[derive(Debug)]
pub(super) struct Product {
    pub pattern: Statements,
    pub tail: Option<Statements>,
    pub scale: ToneScale,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Swing {
    /// Above zero.
    pub period: Beats,
    /// The part of the period that its first half takes, from 0 to 1.
    pub rate: Fraction,
    pub moves_written_times: bool,
}

impl Swing {
    pub fn moved(self, time: Beats) -> Beats {
        let periods = (time.to_f64() / self.period.to_f64()).floor();
        let start = self.period * Fraction::from(periods.clamp(-1e18, 1e18) as i64);
        let (within, half) = (time - start, self.period.part(1, 2));
        let first_half = within.min(half) * (self.rate * 2);
        start + first_half + (within - half).max(Beats::ZERO) * ((-self.rate + 1) * 2)
    }

    pub fn apply(self, event: &mut PhraseEvent) {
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
