//! Tempo, and the conversion between beats and seconds.

use super::{Beats, FermataKind, Hold, Seconds};

const TEMPO_WORDS: [(&str, f64); 18] = [
    ("larghissimo", 36.0),
    ("grave", 44.0),
    ("adagissimo", 48.0),
    ("largo", 56.0),
    ("adagio", 59.0),
    ("lento", 62.0),
    ("larghetto", 66.0),
    ("adagietto", 72.0),
    ("andante", 88.0),
    ("andantino", 96.0),
    ("moderato", 104.0),
    ("allegretto", 112.0),
    ("allegro", 120.0),
    ("vivo", 160.0),
    ("vivace", 168.0),
    ("vivacissimo", 180.0),
    ("presto", 192.0),
    ("prestissimo", 208.0),
];

/// How many times as long each fermata makes its notes. Where several meet, the first counts.
const FERMATAS: [(FermataKind, f64); 3] =
    [(FermataKind::Long, 3.0), (FermataKind::Normal, 2.0), (FermataKind::Short, 1.5)];

/// Quarter notes a minute. The default is 120.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Tempo(f64);

impl Tempo {
    /// The tempo, if it lies between 1 and 60,000.
    pub fn new(quarters_a_minute: f64) -> Option<Self> {
        (1.0..=60_000.0).contains(&quarters_a_minute).then_some(Self(quarters_a_minute))
    }

    /// From a MIDI file's length of a quarter note, which may give one beyond the usual limit.
    pub(crate) fn of_microseconds(microseconds: u32) -> Option<Self> {
        (microseconds > 0).then(|| Self(60e6 / f64::from(microseconds)))
    }

    /// The customary tempo of the first word in `text` that names one, such as `Andante`.
    pub(crate) fn named(text: &str) -> Option<Self> {
        text.split(|character: char| !character.is_alphabetic()).find_map(|word| {
            let (_, bpm) = TEMPO_WORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
            Some(Self(*bpm))
        })
    }

    /// Quarter notes a minute.
    pub fn bpm(self) -> f64 {
        self.0
    }

    /// The same to a thousandth, as a text would give it.
    pub(crate) fn to_typed(self) -> f64 {
        (self.0 * 1000.0).round() / 1000.0
    }

    /// How long a quarter note lasts.
    pub fn beat(self) -> Seconds {
        Seconds(60.0 / self.0)
    }
}

impl Default for Tempo {
    fn default() -> Self {
        Self(120.0)
    }
}

/// A new tempo for all tracks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TempoChange {
    /// Where the tempo is reached.
    pub at: Beats,
    /// The tempo from there on.
    pub tempo: Tempo,
    /// Whether it is reached by a straight ramp from the change before, rather than at once.
    pub gradual: bool,
}

/// A passing change of speed that the page gives no number for. It grows evenly from `start`,
/// and at `end` the written tempo is back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rubato {
    pub start: Beats,
    pub end: Beats,
    /// The share of the written tempo that it reaches.
    pub factor: f64,
}

/// A stretch of constant tempo, which lasts until the next.
#[derive(Clone, Copy, Debug)]
struct SteadyTempo {
    start: Beats,
    time: Seconds,
    tempo: Tempo,
}

/// Converts between beats and seconds.
#[derive(Clone, Debug, Default)]
pub struct TempoMap {
    stretches: Vec<SteadyTempo>,
}

impl TempoMap {
    /// Ramps become short steps, as a MIDI file needs them, and the clock runs slower through
    /// each hold. All lists are in order of time.
    pub(crate) fn new(changes: &[TempoChange], holds: &[Hold], rubatos: &[Rubato]) -> Self {
        let points = changes.iter().map(|change| (change.at, change.tempo.0, change.gradual));
        let tempos = steps(Tempo::default().0, points, changes.len());
        let points = rubatos.iter().flat_map(|&Rubato { start, end, factor }| {
            [(start, 1.0, false), (end, factor, true), (end, 1.0, false)]
        });
        let factors = steps(1.0, points, rubatos.len());
        let held = FERMATAS.map(|(kind, slowing)| (merged(holds, kind), slowing));
        let mut edges: Vec<Beats> = tempos.iter().chain(&factors).map(|&(at, _)| at).collect();
        edges.extend(held.iter().flat_map(|(held, _)| held).flat_map(|&(start, end)| [start, end]));
        edges.sort();
        edges.dedup();

        let mut map = Self::default();
        for start in edges {
            let value = |steps| last_before(steps, |&(at, _)| at <= start).map(|&(_, value)| value);
            let slowing = held.iter().find_map(|(held, slowing)| {
                let &(_, end) = last_before(held, |&(from, _)| from <= start)?;
                (start < end).then_some(*slowing)
            });
            let written = value(&tempos).unwrap_or(Tempo::default().0);
            let tempo = Tempo(written * value(&factors).unwrap_or(1.0) / slowing.unwrap_or(1.0));
            if map.stretches.last().is_none_or(|last| last.tempo != tempo) {
                map.stretches.push(SteadyTempo { start, time: map.seconds_at(start), tempo });
            }
        }
        map
    }

    /// The time from the start of the piece to `at`.
    pub fn seconds_at(&self, at: Beats) -> Seconds {
        let stretch = self.stretch(|stretch| stretch.start <= at);
        stretch.time + Seconds((at.to_f64() - stretch.start.to_f64()) * stretch.tempo.beat().0)
    }

    /// The position reached after `time`.
    pub fn beats_at(&self, time: Seconds) -> Beats {
        let stretch = self.stretch(|stretch| stretch.time <= time);
        stretch.start + Beats::nearest((time - stretch.time).0 / stretch.tempo.beat().0)
    }

    /// The tempo in force at `at`.
    pub fn tempo_at(&self, at: Beats) -> Tempo {
        self.stretch(|stretch| stretch.start <= at).tempo
    }

    /// Each constant tempo and where it starts.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Beats, Tempo)> {
        self.stretches.iter().map(|stretch| (stretch.start, stretch.tempo))
    }

    fn stretch(&self, has_begun: impl FnMut(&SteadyTempo) -> bool) -> SteadyTempo {
        let opening =
            SteadyTempo { start: Beats::ZERO, time: Seconds(0.0), tempo: Tempo::default() };
        last_before(&self.stretches, has_begun).copied().unwrap_or(opening)
    }
}

fn last_before<T>(sorted: &[T], has_begun: impl FnMut(&T) -> bool) -> Option<&T> {
    sorted.get(sorted.partition_point(has_begun).checked_sub(1)?)
}

/// A value from its `opening` on, through points that may each be reached gradually. Each of at
/// most so many `ramps` is cut into steps at the value of their midpoints.
fn steps(
    opening: f64,
    points: impl Iterator<Item = (Beats, f64, bool)>,
    ramps: usize,
) -> Vec<(Beats, f64)> {
    const STEPS_A_BEAT: f64 = 16.0;
    const MOST_STEPS: u32 = 1024;

    // However many ramps there are, their steps stay in the millions.
    let most_steps = (MOST_STEPS * MOST_STEPS / ramps.clamp(1024, 1 << 20) as u32).max(1);
    let mut previous = (Beats::ZERO, opening);
    let mut steps = vec![previous];
    for (at, value, is_gradual) in points {
        let (from, initial) = previous;
        if is_gradual {
            let length = at - from;
            let count = ((length.to_f64() * STEPS_A_BEAT).ceil() as u32).min(most_steps);
            steps.extend((0..count).map(|step| {
                let progress = (f64::from(step) + 0.5) / f64::from(count);
                (from + length.part(step, count), initial + (value - initial) * progress)
            }));
        }
        previous = (at, value);
        steps.push(previous);
    }
    steps
}

/// Starts and ends of the held stretches, so that a fermata in every voice counts once.
fn merged(holds: &[Hold], kind: FermataKind) -> Vec<(Beats, Beats)> {
    let mut merged: Vec<(Beats, Beats)> = Vec::new();
    for hold in holds.iter().filter(|hold| hold.kind == kind) {
        let end = hold.start + hold.duration;
        match merged.last_mut() {
            Some((_, last_end)) if hold.start <= *last_end => *last_end = end.max(*last_end),
            _ => merged.push((hold.start, end)),
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    fn change(at: i32, bpm: f64, gradual: bool) -> TempoChange {
        TempoChange { at: Beats::whole(at), tempo: Tempo(bpm), gradual }
    }

    #[test]
    fn beats_and_seconds_convert_both_ways_across_a_change() {
        let map = TempoMap::new(&[change(4, 60.0, false)], &[], &[]);
        assert_eq!(map.seconds_at(Beats::whole(6)), Seconds(4.0));
        assert_eq!(map.beats_at(Seconds(4.0)), Beats::whole(6));
    }

    #[test]
    fn a_ramp_takes_the_integral_of_its_beat_length() {
        let map = TempoMap::new(&[change(0, 60.0, false), change(4, 120.0, true)], &[], &[]);
        assert!((map.seconds_at(Beats::whole(4)).0 - 4.0 * 2.0_f64.ln()).abs() < 1e-4);
        assert_eq!(map.tempo_at(Beats::whole(4)), Tempo(120.0));
    }

    #[test]
    fn a_fermata_in_two_voices_doubles_the_time_once() {
        let hold =
            Hold { start: Beats::whole(2), duration: Beats::whole(2), kind: FermataKind::Normal };
        let map = TempoMap::new(&[], &[hold, hold], &[]);
        assert_eq!(map.seconds_at(Beats::whole(5)), Seconds(3.5));
    }
}
