//! A score's tempos as marks and ramps.

use crate::score::{Beats, Rubato, Score, Tempo, TempoChange};
use crate::written::{Placed, RampKind, TempoDirection, TempoRamp, Voice};

pub(super) fn opening(score: &Score) -> Tempo {
    let at_start = score.tempos.iter().take_while(|change| change.at <= Beats::ZERO);
    at_start.last().map(|change| change.tempo).unwrap_or_default()
}

/// A ramp's goal is also a mark, for the notations that have no ramps.
pub(super) fn add_changes(score: &Score, voice: &mut Voice) {
    let (mut since, mut current) = (Beats::ZERO, opening(score));
    for &TempoChange { at, tempo, gradual } in &score.tempos {
        if at > Beats::ZERO && tempo != current {
            if gradual && at > since {
                let goal = Some(tempo);
                voice.tempo_directions.push(ramp(since, at, tempo > current, goal));
            }
            voice.tempos.pop_if(|last| last.at == at);
            voice.tempos.push(Placed::new(at, tempo));
            current = tempo;
        }
        since = at;
    }
    let passing = |&Rubato { start, end, factor }| ramp(start, end, factor > 1.0, None);
    voice.tempo_directions.extend(score.rubatos.iter().map(passing));
    voice.tempo_directions.sort_by_key(|direction| direction.at);
}

fn ramp(start: Beats, end: Beats, is_faster: bool, to: Option<Tempo>) -> Placed<TempoDirection> {
    let kind = if is_faster { RampKind::Accelerando } else { RampKind::Ritardando };
    let ramp = TempoRamp { kind, length: Some(end - start), from: None, to };
    Placed::new(start, TempoDirection::Ramp(ramp))
}
