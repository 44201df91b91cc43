//! Tempo marks and directions, played out.

use super::tempo_plan::{RampGoal, TempoPlan};
use super::{Order, Placed, WrittenScore, states};
use crate::score::{Beats, Change, Rubato, ScoreBuilder, TempoChange};

/// The tempo is everyone's, whichever voice changes it. Of several at one moment, the one written
/// last holds.
pub(super) fn add_tempos(score: &WrittenScore, order: &Order, builder: &mut ScoreBuilder) {
    let plans = TempoPlan::for_each_voice(score, &mut builder.diagnostics);
    let mut marks = vec![Change { at: Beats::ZERO, value: None }];
    let (mut marked, mut rubatos) = (Vec::new(), Vec::new());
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
                        marked.push((TempoChange { at: start, tempo: from, gradual: false }, end));
                        builder.set_tempo(TempoChange { at: end, tempo: to, gradual: true });
                    }
                }
            }
        }
    }
    marked.sort_by_key(|(start, _)| start.at);
    marked.iter().for_each(|&(start, _)| builder.set_tempo(start));
    // Where one voice names the tempo that a ramp reaches, another's ramp adds nothing to it.
    rubatos.retain(|rubato| {
        let begun = marked.partition_point(|(start, _)| start.at < rubato.end);
        marked.iter().take(begun).next_back().is_none_or(|&(_, end)| end <= rubato.start)
    });
    marks.sort_by_key(|mark| mark.value.map(|tempo| tempo.span));
    for Change { at, value } in marks {
        let tempo = value.map_or(score.header.tempo, |tempo| tempo.value);
        builder.set_tempo(TempoChange { at, tempo, gradual: false });
    }
    builder.set_rubatos(one_at_a_time(rubatos));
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
