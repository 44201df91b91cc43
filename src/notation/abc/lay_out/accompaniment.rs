//! The players that a tune only hints at: bass and chords, drums, and a drone.

use std::collections::HashMap;
use std::rc::Rc;

use super::chord_symbol::{self, Harmony};
use super::timeline::Timeline;
use super::{changes, too_many_notes};
use crate::notation::abc::field::midi::{Plays, Stroke};
use crate::notation::abc::read::context::{Context, Pattern};
use crate::score::{
    Beats, Change, Control, ControlKind, Diagnostic, Measure, Meter, Note, Score, Sounding, Span,
    Track, limits,
};
use crate::theory::{Channel, Pitch, Program, Velocity};

const BASS_OCTAVE: Pitch = Pitch::from_midi(36.0);
const CHORD_OCTAVE: Pitch = Pitch::from_midi(48.0);
const BASS_VELOCITY: i32 = 80;
const CHORD_VELOCITY: i32 = 75;
const BASSOON: Option<Program> = Program::new(70);

pub fn add(
    score: &mut Score,
    voices: &[Timeline<'_>],
    chord_types: &HashMap<String, Vec<i32>>,
) -> Result<(), Diagnostic> {
    let measures = std::mem::take(&mut score.measures);
    let outcome =
        play(Band { score, players: HashMap::new(), strokes: 0 }, &measures, voices, chord_types);
    score.measures = measures;
    outcome
}

fn play(
    mut band: Band<'_>,
    measures: &[Measure],
    voices: &[Timeline<'_>],
    chord_types: &HashMap<String, Vec<i32>>,
) -> Result<(), Diagnostic> {
    band.play_chords(measures, voices, chord_types)?;
    // A directive in the header reaches every voice, but there is one drummer and one drone.
    let first_with = |is_on: fn(&Context) -> bool| {
        voices.iter().find(|voice| voice.contexts.iter().any(|change| is_on(&change.value)))
    };
    if let Some(voice) = first_with(|context| context.drums.on == Some(true)) {
        band.play_drums(measures, voice)?;
    }
    first_with(|context| context.drone_on).map_or(Ok(()), |voice| band.play_drone(voice))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Role {
    Bass,
    Chords,
    Drums,
    Drone,
}

struct Band<'s> {
    score: &'s mut Score,
    /// The track and present instrument of each player who has played.
    players: HashMap<Role, (usize, Option<Program>)>,
    strokes: usize,
}

/// A note but for its time.
struct Strike {
    role: Role,
    program: Program,
    pitch: Pitch,
    velocity: Velocity,
    span: Span,
}

impl Band<'_> {
    fn play_chords(
        &mut self,
        measures: &[Measure],
        voices: &[Timeline<'_>],
        chord_types: &HashMap<String, Vec<i32>>,
    ) -> Result<(), Diagnostic> {
        let mut harmonies = Vec::new();
        let mut leader = None;
        for voice in voices {
            for placed in &voice.sounds {
                let Some((symbol, span)) = placed.sound.decorations().chord_symbol else {
                    continue;
                };
                // Chords follow a change of key, but stay in their own octave.
                let transposition = placed.sound.context.transposition();
                if let Some(harmony) = chord_symbol::harmony(symbol, transposition, chord_types) {
                    harmonies.push(Change { at: placed.start, value: (harmony, span) });
                    leader.get_or_insert(voice);
                }
            }
        }
        harmonies.sort_by_key(|harmony| harmony.at);
        let Some(leader) = leader else { return Ok(()) };

        for measure in measures {
            let Some(context) = leader.context_at(measure.start) else { continue };
            for (time, plays) in strokes_in(measure, &context.chords, usual_pattern) {
                let context = leader.context_at(time.start).unwrap_or(context);
                self.count_stroke(leader)?;
                let Some((Harmony::Chord(chord), span)) = Change::in_force(&harmonies, time.start)
                    .filter(|_| context.chords.on != Some(false))
                else {
                    continue;
                };
                let voiced = chord.voiced_above(CHORD_OCTAVE);
                let (has_bass, pitches) = match plays {
                    Plays::Bass => (true, Vec::new()),
                    Plays::Chord => (false, voiced),
                    Plays::BassAndChord => (true, voiced),
                    Plays::ChordNote { index, octaves } => {
                        let note = voiced.iter().cycle().nth(index);
                        let octaves = octaves + (index / voiced.len().max(1)) as i32;
                        (
                            false,
                            Vec::from_iter(note.map(|note| note.transposed((12 * octaves).into()))),
                        )
                    }
                    Plays::Nothing | Plays::Drum(..) => continue,
                };
                let bass = has_bass.then(|| (Role::Bass, chord.bass_above(BASS_OCTAVE)));
                for (role, pitch) in
                    bass.into_iter().chain(pitches.into_iter().map(|pitch| (Role::Chords, pitch)))
                {
                    let (player, usual) = match role {
                        Role::Bass => (context.bass_player, BASS_VELOCITY),
                        _ => (context.chord_player, CHORD_VELOCITY),
                    };
                    let pitch = pitch.transposed((12 * player.octaves).into());
                    let velocity = player.velocity.unwrap_or(Velocity::clamped(usual));
                    self.strike(
                        time,
                        Strike { role, program: player.program, pitch, velocity, span: *span },
                    )?;
                }
            }
        }
        Ok(())
    }

    fn play_drums(&mut self, measures: &[Measure], voice: &Timeline<'_>) -> Result<(), Diagnostic> {
        for measure in measures {
            let Some(context) = voice.context_at(measure.start) else { continue };
            for (time, plays) in strokes_in(measure, &context.drums, |_| Rc::default()) {
                self.count_stroke(voice)?;
                let is_on =
                    voice.context_at(time.start).is_some_and(|now| now.drums.on == Some(true));
                if let (true, Plays::Drum(pitch, velocity)) = (is_on, plays) {
                    let (program, span) = (Program::default(), first_span(voice));
                    self.strike(
                        time,
                        Strike { role: Role::Drums, program, pitch, velocity, span },
                    )?;
                }
            }
        }
        Ok(())
    }

    fn play_drone(&mut self, voice: &Timeline<'_>) -> Result<(), Diagnostic> {
        let usual_notes = [45.0, 33.0].map(|key| (Pitch::from_midi(key), Velocity::clamped(80)));
        let usual = (BASSOON.unwrap_or_default(), usual_notes);
        let drones = changes(&voice.contexts, |context| {
            context.drone_on.then(|| context.drone.unwrap_or(usual))
        });
        let ends = drones.iter().skip(1).map(|next| next.at).chain([self.score.length]);
        for (drone, end) in drones.iter().zip(ends) {
            let Some((program, notes)) = drone.value else { continue };
            let time = Sounding { start: drone.at, duration: end - drone.at };
            for (pitch, velocity) in notes {
                let span = first_span(voice);
                self.strike(time, Strike { role: Role::Drone, program, pitch, velocity, span })?;
            }
        }
        Ok(())
    }

    /// Silent strokes take work too.
    fn count_stroke(&mut self, voice: &Timeline<'_>) -> Result<(), Diagnostic> {
        self.strokes += 1;
        if self.strokes > 2 * limits::NOTES {
            Err(too_many_notes(first_span(voice)))
        } else {
            Ok(())
        }
    }

    fn strike(&mut self, time: Sounding, strike: Strike) -> Result<(), Diagnostic> {
        let Strike { role, program, pitch, velocity, span } = strike;
        let score = &mut *self.score;
        if score.notes.len() + score.extra_notes.len() >= limits::NOTES {
            return Err(too_many_notes(span));
        }
        let (track, playing) = self.players.entry(role).or_insert_with(|| {
            score.tracks.push(Track {
                name: format!("{role:?}"),
                accompaniment: true,
                clefs: Vec::new(),
            });
            (score.tracks.len() - 1, None)
        });
        let (track, at) = (*track, time.start);
        let channel = (role == Role::Drums).then_some(Channel::PERCUSSION);
        if channel.is_none() && playing.replace(program) != Some(program) {
            score.controls.push(Control {
                at,
                track,
                channel,
                kind: ControlKind::Program(program),
            });
        }
        if pitch.key().is_some() && time.duration > Beats::ZERO {
            let note = Note::new(at, time.duration, pitch, velocity, track, span);
            score.extra_notes.push(Note { channel, ..note });
        }
        Ok(())
    }
}

fn first_span(voice: &Timeline<'_>) -> Span {
    voice.sounds.first().map(|placed| placed.sound.span).unwrap_or_default()
}

/// The strokes of a pattern that start within a bar. A pickup gets the end of the pattern, and
/// an overfull bar starts it again.
fn strokes_in(
    measure: &Measure,
    pattern: &Pattern,
    usual: impl FnOnce(Meter) -> Rc<[Stroke]>,
) -> impl Iterator<Item = (Sounding, Plays)> {
    let meter = measure.meter.unwrap_or_default();
    let strokes = pattern.strokes.clone().unwrap_or_else(|| usual(meter));
    let bars = pattern.bars.unwrap_or(1);
    let weight = strokes.iter().map(|stroke| stroke.weight).sum();
    let bars_gone = (measure.number + bars - 1) % bars;
    let mut start = measure.downbeat() - meter.bar().part(bars_gone, 1);
    let (first, end) = (measure.start, measure.end());
    (0..strokes.len())
        .cycle()
        .map_while(move |index| {
            let stroke = strokes.get(index).filter(|_| start < end)?;
            let duration = meter.bar().part(bars * stroke.weight, weight);
            let time = Sounding { start, duration: duration.min(end - start) };
            start += duration;
            Some((time, stroke.plays))
        })
        .filter(move |(time, _)| time.start >= first)
}

/// Bass on each strong beat and a chord between, with a rest after each in simple time.
fn usual_pattern(meter: Meter) -> Rc<[Stroke]> {
    use Plays::{Bass, Chord, Nothing};
    let beats = usize::from(meter.numerator()).min(256);
    let plays = match beats {
        _ if meter.is_compound() => [Bass, Nothing, Chord].repeat(beats / 3),
        1 | 2 => [Bass, Nothing, Chord, Nothing].repeat(beats),
        _ if beats.is_multiple_of(2) => [Bass, Nothing, Chord, Nothing].repeat(beats / 2),
        _ => [[Bass, Nothing, Chord, Nothing].repeat(beats / 2), vec![Chord, Nothing]].concat(),
    };
    plays.into_iter().map(|plays| Stroke { plays, weight: 1 }).collect()
}
