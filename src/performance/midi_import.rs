//! Standard MIDI files as scores.

use std::collections::{HashMap, VecDeque};

use anyhow::{Context, anyhow, bail, ensure};
use midly::{Format, MetaMessage, MidiMessage, Smf, Timing, TrackEventKind};

use super::message::controller::{
    DATA_COARSE, DATA_FINE, NRPN_COARSE, NRPN_FINE, RPN_COARSE, RPN_FINE,
};
use super::overlap::Overlapping;
use crate::score::{
    self, Beats, Change, Control, ControlKind, Lyric, Marker, Meter, Note, Score, SlidePoint, Span,
    Tempo, TempoChange, Track, limits,
};
use crate::theory::{Channel, Key, Letter, Mode, Pitch, Program, Velocity};

pub(crate) fn is_midi_file(bytes: &[u8]) -> bool {
    bytes.starts_with(b"MThd\0") || bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID")
}

/// A track is made for each of the file's that has notes, or in format 0 for each channel. Pitch bends become
/// part of the notes, as microtones and slides.
pub(crate) fn read_midi(bytes: &[u8]) -> anyhow::Result<Score> {
    ensure!(is_midi_file(bytes), "it is not a MIDI file: those start with `MThd`");
    let file = Smf::parse(bytes).map_err(|error| {
        anyhow!("the MIDI file is damaged or cut short ({})", error.kind().message())
    })?;
    ensure!(
        file.header.format != Format::Sequential,
        "it is a MIDI file of format 2; formats 0 and 1 can be read"
    );
    // Time code counts real time, which the default tempo then has to match.
    let (ticks_a_beat, follows_tempo) = match file.header.timing {
        Timing::Metrical(ticks) => (i64::from(ticks.as_int()), true),
        Timing::Timecode(frames, parts) => {
            ((f64::from(frames.as_f32()) * f64::from(parts) / 2.0).round() as i64, false)
        }
    };

    let mut events = Vec::new();
    for (source, track) in file.tracks.iter().enumerate() {
        let mut tick = 0_i64;
        for event in track {
            tick += i64::from(event.delta.as_int());
            events.push((tick, source, event.kind));
        }
    }
    events.sort_by_key(|&(tick, ..)| tick);

    let mut reader = Reader { follows_tempo, ..Reader::default() };
    for (tick, source, kind) in events {
        let at = Beats::new(tick, ticks_a_beat)
            .context("the MIDI file is damaged: a beat has no ticks")?;
        ensure!(at.to_f64() <= limits::BEATS as f64, "it is longer than {} beats", limits::BEATS);
        reader.score.length = at;
        match kind {
            TrackEventKind::Midi { channel, message } => {
                let channel = Channel::new(channel.as_int() + 1).unwrap_or(Channel::PERCUSSION);
                reader.message(at, source, channel, message)?;
            }
            TrackEventKind::Meta(MetaMessage::SequencerSpecific(bytes)) => {
                Overlapping::decode(bytes, at, source)
                    .map_or(Ok(()), |note| reader.restore(note))?;
            }
            TrackEventKind::Meta(meta) => reader.meta(at, source, meta),
            TrackEventKind::SysEx(_) | TrackEventKind::Escape(_) => {}
        }
    }
    Ok(reader.finish(file.header.format))
}

#[derive(Debug, Default)]
struct Reader {
    score: Score,
    follows_tempo: bool,
    lanes: [Lane; Channel::COUNT],
    /// The file's track and the channel of each of the score's tracks.
    origins: Vec<(usize, Channel)>,
    names: HashMap<usize, String>,
    slide_points: usize,
}

#[derive(Debug, Default)]
struct Lane {
    /// Indices of the notes that are down, and their keys. The oldest on a key is released first.
    down: VecDeque<(usize, u8)>,
    bend: f64,
    /// The coarse and fine number of the registered parameter that data entry sets.
    parameter: Option<[u8; 2]>,
    /// In semitones, if the file has set it.
    bend_range: Option<f64>,
}

impl Lane {
    fn pitch(&self, key: u8) -> Pitch {
        Pitch::from_midi(
            (f64::from(key) + self.bend * self.bend_range.unwrap_or(2.0)).clamp(0.0, 127.0),
        )
    }

    /// Says whether the controller was about the bend range, and so is used up.
    fn takes_controller(&mut self, number: u8, value: u8) -> bool {
        match (number, self.parameter) {
            (RPN_COARSE | RPN_FINE, _) => {
                self.parameter.get_or_insert([127; 2])[usize::from(number == RPN_FINE)] = value
            }
            (NRPN_COARSE | NRPN_FINE, _) => self.parameter = None,
            (DATA_COARSE, Some([0, 0])) => self.bend_range = Some(value.into()),
            (DATA_FINE, Some([0, 0])) => {
                self.bend_range =
                    Some(self.bend_range.unwrap_or(2.0).floor() + f64::from(value) / 100.0);
            }
            _ => {}
        }
        matches!(number, DATA_COARSE | DATA_FINE) && self.parameter == Some([0, 0])
    }
}

impl Reader {
    fn message(
        &mut self,
        at: Beats,
        source: usize,
        channel: Channel,
        message: MidiMessage,
    ) -> anyhow::Result<()> {
        /// Notes that are never released must not make each later one slower.
        const MOST_DOWN: usize = 256;
        let lane = &mut self.lanes[channel.index()];
        let kind = match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                let (key, index) = (key.as_int(), self.score.notes.len());
                ensure!(index < limits::NOTES, "it has more than {} notes", limits::NOTES);
                let pitch = lane.pitch(key);
                lane.down.push_back((index, key));
                let forgotten =
                    (lane.down.len() > MOST_DOWN).then(|| lane.down.pop_front()).flatten();
                self.end(forgotten, at);
                let (track, velocity) =
                    (self.track(source, channel)?, Velocity::clamped(vel.as_int().into()));
                let note = Note::new(at, Beats::ZERO, pitch, velocity, track, Span::default());
                self.score.notes.push(Note { channel: Some(channel), ..note });
                return Ok(());
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                let position = lane.down.iter().position(|&(_, down)| down == key.as_int());
                let released = position.and_then(|position| lane.down.remove(position));
                self.end(released, at);
                return Ok(());
            }
            MidiMessage::PitchBend { bend } if channel != Channel::PERCUSSION => {
                lane.bend = f64::from(bend.as_int()) / 8192.0;
                self.slide_points += lane.down.len();
                ensure!(self.slide_points <= 4 * limits::NOTES, "it has too many pitch bends");
                for &(index, key) in &lane.down {
                    self.score
                        .notes
                        .get_mut(index)
                        .into_iter()
                        .for_each(|note| bend_note(note, at, lane.pitch(key)));
                }
                return Ok(());
            }
            MidiMessage::PitchBend { bend } => ControlKind::Bend(bend.as_int()),
            MidiMessage::Controller { controller, value } => {
                match (controller.as_int(), value.as_int()) {
                    (number, value) if lane.takes_controller(number, value) => return Ok(()),
                    (number, value) => ControlKind::Controller { number, value },
                }
            }
            MidiMessage::ProgramChange { program } => {
                ControlKind::Program(Program::new(program.as_int()).unwrap_or_default())
            }
            MidiMessage::ChannelAftertouch { vel } => ControlKind::ChannelPressure(vel.as_int()),
            MidiMessage::Aftertouch { key, vel } => {
                ControlKind::KeyPressure(Pitch::from_midi(key.as_int().into()), vel.as_int())
            }
        };
        // Which track that is becomes clear only once all the notes are known.
        self.score.controls.push(Control { at, track: 0, channel: Some(channel), kind });
        Ok(())
    }

    /// Takes the place of the note that the plain messages have just begun.
    fn restore(&mut self, meant: Overlapping) -> anyhow::Result<()> {
        let Overlapping { start, length, track: source, channel, key, velocity } = meant;
        let track = self.track(source, channel)?;
        let (lane, notes) = (&mut self.lanes[channel.index()], &mut self.score.notes);
        ensure!(notes.len() < limits::NOTES, "it has more than {} notes", limits::NOTES);
        let note = Note {
            channel: Some(channel),
            ..Note::new(start, length, lane.pitch(key), velocity, track, Span::default())
        };
        let begun = lane.down.iter().position(|&(index, down)| {
            down == key && notes.get(index).is_some_and(|note| note.start == start)
        });
        match begun
            .and_then(|position| lane.down.remove(position))
            .and_then(|(index, _)| notes.get_mut(index))
        {
            Some(begun) => *begun = note,
            None => notes.push(note),
        }
        Ok(())
    }

    fn track(&mut self, source: usize, channel: Channel) -> anyhow::Result<usize> {
        if let Some(track) = self.origins.iter().position(|&origin| origin == (source, channel)) {
            return Ok(track);
        }
        if self.origins.len() == limits::TRACKS {
            bail!("it has more than {} tracks", limits::TRACKS);
        }
        self.origins.push((source, channel));
        Ok(self.origins.len() - 1)
    }

    /// Drums are often released at once, and must still sound.
    fn end(&mut self, released: Option<(usize, u8)>, at: Beats) {
        if let Some(note) = released.and_then(|(index, _)| self.score.notes.get_mut(index)) {
            note.duration = if at > note.start { at - note.start } else { Beats::note_value(256) };
        }
    }

    fn meta(&mut self, at: Beats, source: usize, meta: MetaMessage<'_>) {
        let score = &mut self.score;
        match meta {
            MetaMessage::TrackName(name) => {
                _ = self.names.entry(source).or_insert_with(|| decoded(name).trim().to_owned())
            }
            MetaMessage::Copyright(text) => {
                score.metadata.push(("copyright".to_owned(), decoded(text)))
            }
            MetaMessage::Marker(text) => score.markers.push(Marker { at, text: decoded(text) }),
            MetaMessage::Lyric(text) => {
                let text = decoded(text);
                let (continues, text) = (
                    !text.ends_with(char::is_whitespace),
                    text.trim().trim_end_matches('-').to_owned(),
                );
                score.lyrics.extend((!text.is_empty()).then_some(Lyric {
                    at,
                    track: source,
                    text,
                    continues,
                    verse: 1,
                    sung: true,
                }));
            }
            MetaMessage::Tempo(microseconds) if self.follows_tempo => {
                let tempo = Tempo::new(60e6 / f64::from(microseconds.as_int()));
                score.tempos.extend(tempo.map(|tempo| TempoChange { at, tempo, gradual: false }));
            }
            MetaMessage::TimeSignature(numerator, power, ..) => {
                let value = 1_u16
                    .checked_shl(power.into())
                    .and_then(|denominator| Meter::new(numerator.into(), denominator));
                score.meters.push(Change { at, value });
            }
            MetaMessage::KeySignature(sharps, is_minor) => {
                // F major and D minor have one flat, and each further sharp is a fifth up.
                let (base, mode) =
                    if is_minor { (Letter::D, Mode::Minor) } else { (Letter::F, Mode::Major) };
                let sharps = i32::from(sharps.clamp(-7, 7));
                let (tonic, _) = base.step(4 * (sharps + 1));
                let accidental = (sharps - Key::new(tonic, 0, mode).sharps()) / 7;
                score.keys.push(Change { at, value: Key::new(tonic, accidental as i8, mode) });
            }
            _ => {}
        }
    }

    fn finish(mut self, format: Format) -> Score {
        for lane in std::mem::take(&mut self.lanes) {
            lane.down.into_iter().for_each(|held| self.end(Some(held), self.score.length));
        }
        let Self { mut score, origins, mut names, .. } = self;
        let first_is_a_voice =
            format == Format::Parallel && origins.iter().any(|&(source, _)| source == 0);
        score.title = if first_is_a_voice {
            None
        } else {
            names.remove(&0).filter(|title| !title.is_empty())
        };

        // Tracks were numbered by their first notes, and go back into the file's order.
        let place = |&(source, channel): &(usize, Channel)| {
            (source, Some(channel).filter(|_| format == Format::SingleTrack))
        };
        let mut sorted = origins.clone();
        sorted.sort_by_key(place);
        sorted.dedup_by_key(|origin| place(origin));
        let renumbered =
            |index: usize| sorted.binary_search_by_key(&place(origins.get(index)?), place).ok();
        score.notes.iter_mut().for_each(|note| note.track = renumbered(note.track).unwrap_or(0));
        for control in &mut score.controls {
            control.track = origins
                .iter()
                .position(|&(_, channel)| Some(channel) == control.channel)
                .and_then(renumbered)
                .unwrap_or(0);
        }
        for lyric in &mut score.lyrics {
            lyric.track = sorted.iter().position(|&(source, _)| source == lyric.track).unwrap_or(0);
        }
        for (index, &(source, channel)) in sorted.iter().enumerate() {
            let instrument = || {
                if channel == Channel::PERCUSSION {
                    "Drums"
                } else {
                    score.program_of(index).name()
                }
            };
            let name = names
                .get(&source)
                .filter(|name| !name.is_empty())
                .cloned()
                .unwrap_or_else(|| instrument().to_owned());
            score.tracks.push(Track { name, ..Track::default() });
        }
        if score.meters.first().is_none_or(|first| first.at > Beats::ZERO) {
            score.meters.insert(0, Change { at: Beats::ZERO, value: Some(Meter::default()) });
        }
        let longest = score.length;
        score
            .notes
            .iter_mut()
            .for_each(|note| note.duration = note.duration.min(longest + Beats::whole(1)));
        score.measures = score::measures(&score.meters, &[], score.length);
        score
    }
}

/// A bend at a note's very start is its pitch, whichever message came first.
fn bend_note(note: &mut Note, at: Beats, pitch: Pitch) {
    if at == note.start {
        note.pitch = pitch;
    } else {
        let after = at - note.start;
        note.expression_mut().slide.push(SlidePoint { after, pitch, gradual: false });
    }
}

/// The format names no encoding.
fn decoded(bytes: &[u8]) -> String {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned(), String::from)
}
