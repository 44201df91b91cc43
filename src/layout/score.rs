//! The steps from a written score to its layout.

use super::staff::StaffMaker;
use super::{Bar, Direction, Features, Layout, Splitting, bars, tempo};
use crate::score::limits::{self, Counter};
use crate::score::{Beats, Change, NoteSigns, Score, ScoreBuilder};
use crate::written::{Order, Voice, WrittenScore, unfold};

/// With its ties and rests, the music has more notes than a text may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// What the writer does not `keep` splits no note, and is left out or made plainer.
pub fn lay_out(
    written: &WrittenScore,
    keeps: Features,
    splitting: Splitting,
) -> Result<Layout, TooLarge> {
    let straight = played_straight(written);
    let bars = bars::bars(written, &straight);
    let mut tempos = tempo::with_ramps(&straight);
    if !keeps.contains(Features::TEMPO_RAMPS) {
        let notes = written.voices.iter().take(1).flat_map(|voice| &voice.notes);
        let mut onsets = Vec::from_iter(notes.map(|it| it.start).chain(bars.iter().map(Bar::end)));
        onsets.sort();
        tempos = tempo::in_steps(tempos, &straight.tempo_map(), &onsets);
    }
    let is_opening =
        |it: &Change<Direction>| it.at == Beats::ZERO && matches!(it.value, Direction::Tempo(_));
    let opening = straight.tempos.iter().rfind(|it| it.at == Beats::ZERO).map(|it| it.tempo);
    let tempo = match tempos.extract_if(.., |it| is_opening(it)).last() {
        Some(Change { value: Direction::Tempo(first_step), .. }) => first_step,
        _ => opening.unwrap_or_default(),
    };

    let size = Counter::new(limits::NOTES + limits::OTHER_EVENTS, "notes and rests");
    let mut staves = StaffMaker { written, bars: &bars, keeps, splitting, size, tempos };
    let staves = written.voices.iter().enumerate().map(|(index, it)| staves.staff(it, index == 0));
    let staves = staves.collect::<Option<_>>().ok_or(TooLarge)?;
    Ok(Layout {
        title: written.title.clone(),
        metadata: written.metadata.clone(),
        tempo,
        bars,
        staves,
        skips_repeats_after_return: written.conventions.skips_repeats_after_return,
    })
}

/// The bars and tempos that the page has if no sign is followed.
fn played_straight(written: &WrittenScore) -> Score {
    let timing = |voice: &Voice| {
        let timed = voice.notes.iter().filter(|note| !note.has(NoteSigns::GRACE));
        Voice {
            bar_lines: voice.bar_lines.clone(),
            meters: voice.meters.clone(),
            free_bars: voice.free_bars.clone(),
            tempos: voice.tempos.clone(),
            tempo_directions: voice.tempo_directions.clone(),
            length: timed.map(|note| note.end()).fold(voice.length, Ord::max),
            ..Voice::default()
        }
    };
    let mut straight = WrittenScore {
        header: written.header,
        conventions: written.conventions,
        voices: written.voices.iter().map(timing).collect(),
        ..WrittenScore::default()
    };
    let mut builder = ScoreBuilder::for_recording();
    let order = Order::of(&straight, &mut builder.diagnostics);
    unfold(&mut straight, &order, &mut builder);
    let mut score = builder.finish();
    // Of several at one moment the last holds, though a ramp arrives first.
    score.tempos.dedup_by(|later, earlier| {
        let replaces = later.at == earlier.at && !earlier.gradual;
        if replaces {
            *earlier = *later;
        }
        replaces
    });
    score
}
