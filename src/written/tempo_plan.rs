//! Tempo directions settled in written order, so that a jump finds the tempo of the place where
//! it lands.

use super::{Placed, RampKind, TempoDirection, TempoRamp, Voice, WrittenScore};
use crate::score::{Beats, Diagnostics, Tempo};

/// How far a ramp that names no tempo goes, as a share of the tempo in force.
const MODEST_CHANGE: f64 = 0.25;
/// A ramp with no written end runs to the next mark or the end of the piece, if that is so near.
const FARTHEST_END: Beats = Beats::whole(16);
/// Otherwise it lasts so long.
const USUAL_RAMP: Beats = Beats::whole(8);

/// One voice's tempos in written time, with those that its directions imply.
#[derive(Default)]
pub struct TempoPlan {
    pub tempos: Vec<Placed<Tempo>>,
    pub ramps: Vec<Placed<PlannedRamp>>,
    opening: Tempo,
    /// What "a tempo" goes back to.
    before_ramp: Option<Tempo>,
    before_mark: Option<Tempo>,
}

#[derive(Clone, Copy)]
pub struct PlannedRamp {
    pub end: Beats,
    pub goal: RampGoal,
}

#[derive(Clone, Copy)]
pub enum RampGoal {
    Tempo { from: Tempo, to: Tempo },
    Factor(f64),
}

#[derive(Clone, Copy)]
enum TempoStep {
    /// A ramp reaches its tempo.
    Arrival(Tempo),
    Mark(Tempo),
    Direction(TempoDirection),
}

impl TempoPlan {
    pub fn for_each_voice(score: &WrittenScore, diagnostics: &mut Diagnostics) -> Vec<Self> {
        let (opening, ends) = (opening_tempo(score), ramp_ends(score));
        score.voices.iter().map(|voice| Self::of(voice, opening, &ends, diagnostics)).collect()
    }

    fn of(voice: &Voice, opening: Tempo, ends: &[Beats], diagnostics: &mut Diagnostics) -> Self {
        let mut plan = Self { opening, ..Self::default() };
        if voice.tempo_directions.is_empty() {
            return Self { tempos: voice.tempos.clone(), ..plan };
        }
        for together in steps(voice, ends).chunk_by(|a, b| a.at == b.at) {
            // Several voices may have written one equation, and it counts once.
            let mut base = plan.current();
            for step in together {
                match step.value {
                    TempoStep::Arrival(tempo) => {
                        base = tempo;
                        plan.tempos.push(step.with(tempo));
                    }
                    TempoStep::Mark(tempo) => {
                        base = tempo;
                        plan.add_mark(step.with(tempo));
                    }
                    TempoStep::Direction(direction) => {
                        plan.follow(step.with(direction), base, ends, diagnostics);
                    }
                }
            }
        }
        plan
    }

    fn current(&self) -> Tempo {
        self.tempos.last().map_or(self.opening, |last| last.value)
    }

    fn add_mark(&mut self, mark: Placed<Tempo>) {
        if mark.at > Beats::ZERO && mark.value != self.current() {
            self.before_mark = Some(self.current());
        }
        self.before_ramp = None;
        self.tempos.push(mark);
    }

    fn follow(
        &mut self,
        direction: Placed<TempoDirection>,
        base: Tempo,
        ends: &[Beats],
        diagnostics: &mut Diagnostics,
    ) {
        let current = self.current();
        let tempo = match direction.value {
            TempoDirection::Relative(factor) => {
                let message = "expected 1 to 60000 quarter notes a minute; this tempo is ignored";
                return match Tempo::new(base.bpm() * factor) {
                    Some(tempo) => self.add_mark(direction.with(tempo)),
                    None => diagnostics.warn(direction.span, message, "give the tempo as a number"),
                };
            }
            // Restating this voice's tempo could undo one that another has set.
            TempoDirection::ATempo => self.before_ramp.take().filter(|&tempo| tempo != current),
            TempoDirection::Earlier => self
                .before_ramp
                .take()
                .or(self.before_mark.take())
                .filter(|&tempo| tempo != current),
            TempoDirection::TempoPrimo => {
                (self.before_ramp, self.before_mark) = (None, None);
                Some(self.opening)
            }
            TempoDirection::Ramp(ramp) => {
                let from = ramp.from.unwrap_or(current);
                let follows_on =
                    self.ramps.last().is_some_and(|last| direction.at <= last.value.end);
                self.before_ramp = self.before_ramp.filter(|_| follows_on).or(Some(from));
                self.before_mark = None;
                let goal = match (ramp.to, ramp.kind) {
                    (Some(to), _) => RampGoal::Tempo { from, to },
                    (None, RampKind::Ritardando) => RampGoal::Factor(1.0 - MODEST_CHANGE),
                    (None, RampKind::Accelerando) => RampGoal::Factor(1.0 + MODEST_CHANGE),
                };
                let end = end_of(ramp, direction.at, ends);
                self.ramps.push(direction.with(PlannedRamp { end, goal }));
                ramp.from
            }
        };
        self.tempos.extend(tempo.map(|tempo| direction.with(tempo)));
    }
}

/// In order of time. At one moment a ramp arrives first, and one starts last.
fn steps(voice: &Voice, ends: &[Beats]) -> Vec<Placed<TempoStep>> {
    let mut steps: Vec<_> =
        voice.tempos.iter().map(|mark| mark.with(TempoStep::Mark(mark.value))).collect();
    for direction in &voice.tempo_directions {
        steps.push(direction.with(TempoStep::Direction(direction.value)));
        if let TempoDirection::Ramp(ramp @ TempoRamp { to: Some(to), .. }) = direction.value {
            let at = end_of(ramp, direction.at, ends);
            steps.push(Placed { at, ..direction.with(TempoStep::Arrival(to)) });
        }
    }
    steps.sort_by_key(|step| {
        let turn = match step.value {
            TempoStep::Arrival(_) => 0,
            TempoStep::Mark(_) | TempoStep::Direction(TempoDirection::Relative(_)) => 2,
            TempoStep::Direction(TempoDirection::Ramp(_)) => 3,
            TempoStep::Direction(_) => 1,
        };
        (step.at, turn, step.span)
    });
    steps
}

fn end_of(ramp: TempoRamp, start: Beats, ends: &[Beats]) -> Beats {
    let next = ends.get(ends.partition_point(|&end| end <= start));
    let to_next = next.map(|&end| end - start).filter(|&length| length <= FARTHEST_END);
    start + ramp.length.or(to_next).unwrap_or(USUAL_RAMP)
}

fn opening_tempo(score: &WrittenScore) -> Tempo {
    let of_voice = |voice: &Voice| {
        let ramp = Placed::latest_in_time(&voice.tempo_directions, Beats::ZERO);
        match ramp.map(|direction| direction.value) {
            Some(TempoDirection::Ramp(TempoRamp { from: Some(from), .. })) => Some(from),
            _ => Placed::latest_in_time(&voice.tempos, Beats::ZERO).map(|mark| mark.value),
        }
    };
    score.voices.iter().rev().find_map(of_voice).unwrap_or(score.header.tempo)
}

/// The written moments at which a ramp may end, in order.
fn ramp_ends(score: &WrittenScore) -> Vec<Beats> {
    let mut ends = Vec::from_iter(score.voices.iter().map(|voice| voice.length).max());
    for voice in &score.voices {
        let is_passing = |mark: &&Placed<_>| {
            matches!(mark.value, TempoDirection::Ramp(TempoRamp { from: None, to: None, .. }))
        };
        ends.extend(voice.tempos.iter().map(|mark| mark.at));
        ends.extend(voice.tempo_directions.iter().filter(|it| !is_passing(it)).map(|it| it.at));
    }
    ends.sort();
    ends
}
