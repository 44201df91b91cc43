//! The steps from a written score to its layout.

use super::features::is_only_numbered;
use super::notes::{self, LayerNotes};
use super::{Bar, Direction, Features, Layout, Splitting, Staff, bars, directions, events, tempo};
use crate::score::limits::{self, Counter};
use crate::score::{Beats, Change, Clef, NoteSigns, Score, ScoreBuilder, Span};
use crate::theory::{Channel, Letter, Pitch};
use crate::written::{
    Instrument, Order, Placed, SignScope, Voice, WrittenClef, WrittenScore, unfold,
};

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
    let staves = written.voices.iter().map(|voice| staves.staff(voice));
    let staves = staves.collect::<Option<_>>().ok_or(TooLarge)?;
    Ok(Layout {
        title: written.title.clone(),
        metadata: written.metadata.clone(),
        tempo,
        bars,
        staves,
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

struct StaffMaker<'a> {
    written: &'a WrittenScore,
    bars: &'a [Bar],
    keeps: Features,
    splitting: Splitting,
    size: Counter,
    /// Waiting for the first staff.
    tempos: Vec<Change<Direction>>,
}

impl StaffMaker<'_> {
    /// `None` if it is too large.
    fn staff(&mut self, voice: &Voice) -> Option<Staff> {
        let written = self.written;
        // A voice that sets no key has that of the first that does.
        let keyed = [voice].into_iter().chain(&written.voices).find(|it| !it.keys.is_empty());
        let mut keys =
            vec![Placed { at: Beats::ZERO, span: Span::default(), value: written.header.key }];
        keys.extend(keyed.iter().flat_map(|voice| &voice.keys));
        keys.sort_by_key(|key| key.at);
        let layers = notes::layers(
            &voice.notes,
            &keys,
            self.bars,
            self.keeps.contains(Features::MICROTONES),
        );

        let mut directions = std::mem::take(&mut self.tempos);
        directions.extend(directions::of_voice(voice, &keys, self.keeps));
        let instrument = opening(&voice.instruments).unwrap_or_default();
        let channel = voice.notes.first().and_then(|note| note.channel).or(instrument.channel);
        let mut staff = Staff {
            name: Some(voice.name.clone()).filter(|name| !is_only_numbered(name)),
            key: notes::sounding(opening(&keys).unwrap_or_default()),
            clef: opening(&voice.clefs).unwrap_or_else(|| fitting_clef(&layers, channel)),
            instrument: Instrument { channel, ..instrument },
            ..Staff::default()
        };
        directions
            .retain(|it| it.at > Beats::ZERO || !matches!(it.value, Direction::Instrument(_)));

        let mut cuts = Vec::from_iter(directions::cuts(&directions));
        let rests =
            voice.rests.iter().filter(|it| it.value.layer == 0).map(|it| (it.at, it.value.length));
        let held_rests =
            rests.filter(|&(at, _)| voice.fermatas.binary_search_by_key(&at, |it| it.at).is_ok());
        cuts.extend(held_rests.flat_map(|(at, length)| [at, at + length]));
        for notes in &layers {
            let cuts = std::mem::take(&mut cuts);
            staff.layers.push(events::layer(
                notes,
                cuts,
                self.bars,
                self.splitting,
                &mut self.size,
            )?);
        }
        directions::attach(directions, &mut staff);
        directions::attach_syllables(&voice.syllables, &mut staff.layers);
        directions::attach_fermatas(&voice.fermatas, &mut staff.layers);
        if let Some(first) = written
            .voices
            .first()
            .filter(|_| written.conventions.sign_scope == SignScope::AllVoices)
        {
            directions::attach_fermatas(&first.fermatas, &mut staff.layers);
        }
        Some(staff)
    }
}

fn opening<T: Copy>(changes: &[Placed<T>]) -> Option<T> {
    changes.iter().rfind(|it| it.at == Beats::ZERO).map(|it| it.value)
}

fn fitting_clef(layers: &[LayerNotes<'_>], channel: Option<Channel>) -> WrittenClef {
    let pitches = || layers.iter().flat_map(|layer| &layer.notes).map(|it| it.tone.pitch);
    let low = pitches().filter(|&pitch| pitch < Pitch::natural(Letter::C, 4)).count();
    let clef = match channel {
        Some(Channel::PERCUSSION) => Clef::Percussion,
        _ if 2 * low > pitches().count() => Clef::Bass,
        _ => Clef::Treble,
    };
    WrittenClef { clef, octaves: 0 }
}
