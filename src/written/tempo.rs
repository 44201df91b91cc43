//! Tempo marks and directions, played out.
//!
//! Directions are first settled in written order, so that a jump finds the tempo of the place
//! where it lands.

use super::{Order, Placed, RampKind, TempoDirection, TempoRamp, Voice, WrittenScore, states};
use crate::score::{Beats, Change, Diagnostics, Rubato, ScoreBuilder, Tempo, TempoChange};

/// How far a ramp that names no tempo goes, as a share of the tempo in force.
const MODEST_CHANGE: f64 = 0.25;
/// A ramp with no written end runs to the next mark or the end of the piece, if that is so near.
const FARTHEST_END: Beats = Beats::whole(16);
/// Otherwise it lasts so long.
const USUAL_RAMP: Beats = Beats::whole(8);

/// The tempo is everyone's, whichever voice changes it. Of several at one moment, the one written
/// last holds.
pub(super) fn add_tempos(score: &WrittenScore, order: &Order, builder: &mut ScoreBuilder) {
    let (opening, ends) = (opening_tempo(score), ramp_ends(score));
    let plans: Vec<TempoPlan> = (score.voices.iter())
        .map(|voice| TempoPlan::of(voice, opening, &ends, &mut builder.diagnostics))
        .collect();

    let mut marks = vec![Change { at: Beats::ZERO, value: None }];
    let (mut ramp_starts, mut rubatos) = (Vec::new(), Vec::new());
    for (index, plan) in plans.iter().enumerate() {
        let stretches = order.stretches(index);
        marks.extend(states(stretches, &plan.tempos));
        for stretch in stretches {
            for &Placed { at, value: ramp, .. } in stretch.within(&plan.ramps) {
                // A ramp that a jump cuts short gets there sooner.
                let (start, end) =
                    (stretch.played(at), stretch.played(ramp.end).min(stretch.end()));
                match ramp.goal {
                    RampGoal::Factor(factor) => rubatos.push(Rubato { start, end, factor }),
                    RampGoal::Tempo { from, to } => {
                        ramp_starts.push(TempoChange { at: start, tempo: from, gradual: false });
                        builder.set_tempo(TempoChange { at: end, tempo: to, gradual: true });
                    }
                }
            }
        }
    }
    ramp_starts.into_iter().for_each(|start| builder.set_tempo(start));
    marks.sort_by_key(|mark| mark.value.map(|tempo| tempo.span));
    for Change { at, value } in marks {
        let tempo = value.map_or(score.header.tempo, |tempo| tempo.value);
        builder.set_tempo(TempoChange { at, tempo, gradual: false });
    }
    builder.set_rubatos(one_at_a_time(rubatos));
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

/// Those in one direction that overlap are one, as when every voice has the word. One in the
/// other direction takes over.
fn one_at_a_time(mut rubatos: Vec<Rubato>) -> Vec<Rubato> {
    rubatos.sort_by_key(|rubato| rubato.start);
    rubatos.dedup_by(|later, earlier| {
        let is_same = later.start < earlier.end && later.factor == earlier.factor;
        earlier.end =
            if is_same { earlier.end.max(later.end) } else { earlier.end.min(later.start) };
        is_same
    });
    rubatos
}

/// One voice's tempos in written time, with those that its directions imply.
#[derive(Default)]
struct TempoPlan {
    tempos: Vec<Placed<Tempo>>,
    ramps: Vec<Placed<PlannedRamp>>,
    opening: Tempo,
    /// What "a tempo" goes back to.
    before_ramp: Option<Tempo>,
    before_mark: Option<Tempo>,
}

#[derive(Clone, Copy)]
struct PlannedRamp {
    end: Beats,
    goal: RampGoal,
}

#[derive(Clone, Copy)]
enum RampGoal {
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
                (self.before_ramp, self.before_mark) = (self.before_ramp.or(Some(from)), None);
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
