//! A MIDI file as a score.

use std::collections::HashMap;

use anyhow::{Context, anyhow, ensure};
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind};

use super::channel_reader::ChannelReader;
use super::parse::{FileEvent, MidiFile};
use super::track_table::{FilePart, FileParts, TrackTable};
use crate::performance::overlap::KeyedNote;
use crate::score::{
    Bars, Beats, Control, ControlKind, Lyric, Marker, Meter, Note, Score, ScoreBuilder, Span,
    Tempo, TempoChange, limits,
};
use crate::theory::{Channel, Key, Letter, Mode, Pitch, Program, Velocity};

/// A MIDI file has no text for its events to point into.
const NOWHERE: Span = Span { start: 0, end: 0 };
const MOST_SLIDE_POINTS: usize = 4 * limits::NOTES;

/// Pitch bends become part of the notes, as microtones and slides. A file past a limit is refused.
pub(crate) fn read_midi(bytes: &[u8]) -> anyhow::Result<Score> {
    let file = MidiFile::parse(bytes)?;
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
    let mut reader = MidiReader::new(follows_tempo);
    for event in file.events() {
        let at = Beats::new(event.tick, ticks_a_beat)
            .context("the MIDI file is damaged: a beat has no ticks")?;
        reader.read(at, event)?;
    }
    Ok(reader.finish(file.header.format))
}

/// The score's tracks are known only when all its notes are. Until then a note's track is the
/// index of its part, and a lyric's is the file's track.
#[derive(Debug)]
struct MidiReader {
    builder: ScoreBuilder,
    follows_tempo: bool,
    channels: [ChannelReader; Channel::COUNT],
    parts: FileParts,
    /// By the file's track.
    names: HashMap<usize, String>,
    opens_with_meter: bool,
    slide_points: usize,
}

impl MidiReader {
    fn new(follows_tempo: bool) -> Self {
        Self {
            builder: ScoreBuilder::for_recording(),
            follows_tempo,
            channels: Default::default(),
            parts: FileParts::default(),
            names: HashMap::new(),
            opens_with_meter: false,
            slide_points: 0,
        }
    }

    fn read(&mut self, at: Beats, event: FileEvent<'_>) -> anyhow::Result<()> {
        let FileEvent { file_track, kind, .. } = event;
        let too_long = |_| anyhow!("it is longer than {} beats", limits::BEATS);
        self.builder.extend_to(at, NOWHERE).map_err(too_long)?;
        match kind {
            TrackEventKind::Midi { channel, message } => {
                let channel = Channel::new(channel.as_int() + 1).unwrap_or(Channel::PERCUSSION);
                self.message(at, FilePart { file_track, channel }, message)
            }
            TrackEventKind::Meta(MetaMessage::SequencerSpecific(bytes)) => {
                KeyedNote::decode(bytes, at, file_track).map_or(Ok(()), |note| self.restore(note))
            }
            TrackEventKind::Meta(meta) => self.meta(at, file_track, meta),
            TrackEventKind::SysEx(_) | TrackEventKind::Escape(_) => Ok(()),
        }
    }

    fn message(&mut self, at: Beats, part: FilePart, message: MidiMessage) -> anyhow::Result<()> {
        let channel = &mut self.channels[part.channel.index()];
        let kind = match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                return self.begin_note(
                    at,
                    part,
                    key.into(),
                    Velocity::clamped(vel.as_int().into()),
                );
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                channel.release(key.into(), at, self.builder.notes_mut());
                return Ok(());
            }
            MidiMessage::PitchBend { bend } if part.channel != Channel::PERCUSSION => {
                self.slide_points += channel.notes_down();
                ensure!(self.slide_points <= MOST_SLIDE_POINTS, "it has too many pitch bends");
                channel.bend(bend.as_int(), at, self.builder.notes_mut());
                return Ok(());
            }
            MidiMessage::PitchBend { bend } => ControlKind::Bend(bend.as_int()),
            MidiMessage::Controller { controller, value } => {
                let (number, value) = (controller.as_int(), value.as_int());
                if channel.takes_controller(number, value) {
                    return Ok(());
                }
                ControlKind::Controller { number, value }
            }
            MidiMessage::ProgramChange { program } => {
                ControlKind::Program(Program::new(program.as_int()).unwrap_or_default())
            }
            MidiMessage::ChannelAftertouch { vel } => ControlKind::ChannelPressure(vel.as_int()),
            MidiMessage::Aftertouch { key, vel } => {
                ControlKind::KeyPressure(Pitch::from_midi(key.as_int().into()), vel.as_int())
            }
        };
        self.count_events(1)?.add_control(Control {
            at,
            track: 0,
            channel: Some(part.channel),
            kind,
        });
        Ok(())
    }

    fn begin_note(
        &mut self,
        at: Beats,
        part: FilePart,
        key: u8,
        velocity: Velocity,
    ) -> anyhow::Result<()> {
        let note = self.note(at, part, key, velocity)?;
        if let Some(index) = self.add_note(note)? {
            self.channels[part.channel.index()].press(key, index, at, self.builder.notes_mut());
        }
        Ok(())
    }

    /// An overlap event takes the place of the note that the plain messages have just begun.
    fn restore(&mut self, overlapping: KeyedNote) -> anyhow::Result<()> {
        let KeyedNote { start, length, track: file_track, channel, key, velocity } = overlapping;
        let part = FilePart { file_track, channel };
        let note = Note { duration: length, ..self.note(start, part, key, velocity)? };
        match self.channels[channel.index()].take_begun(key, start, self.builder.notes_mut()) {
            Some(begun) => *begun = note,
            None => _ = self.add_note(note)?,
        }
        Ok(())
    }

    /// It has no length yet.
    fn note(
        &mut self,
        start: Beats,
        part: FilePart,
        key: u8,
        velocity: Velocity,
    ) -> anyhow::Result<Note> {
        let pitch = self.channels[part.channel.index()].pitch(key);
        let note =
            Note::new(start, Beats::ZERO, pitch, velocity, self.parts.index_of(part)?, NOWHERE);
        Ok(Note { channel: Some(part.channel), ..note })
    }

    fn add_note(&mut self, note: Note) -> anyhow::Result<Option<usize>> {
        self.builder.add_note(note).map_err(|_| anyhow!("it has more than {} notes", limits::NOTES))
    }

    /// Gives the builder, if it has room for so many events other than notes.
    fn count_events(&mut self, count: usize) -> anyhow::Result<&mut ScoreBuilder> {
        let too_many = |_| anyhow!("it has more than {} controls and texts", limits::OTHER_EVENTS);
        self.builder.count_events(count, NOWHERE).map_err(too_many)?;
        Ok(&mut self.builder)
    }

    fn meta(&mut self, at: Beats, file_track: usize, meta: MetaMessage<'_>) -> anyhow::Result<()> {
        match meta {
            MetaMessage::TrackName(name) => {
                self.names.entry(file_track).or_insert_with(|| decoded(name).trim().to_owned());
            }
            MetaMessage::Copyright(text) => {
                self.count_events(1)?.add_metadata("copyright", decoded(text));
            }
            MetaMessage::Marker(text) => {
                self.count_events(1)?.add_marker(Marker { at, text: decoded(text) });
            }
            MetaMessage::Lyric(text) => {
                if let Some(lyric) = lyric(at, file_track, &decoded(text)) {
                    self.count_events(1)?.add_lyric(lyric);
                }
            }
            MetaMessage::Tempo(microseconds) if self.follows_tempo => {
                if let Some(tempo) = Tempo::new(60e6 / f64::from(microseconds.as_int())) {
                    self.count_events(1)?.set_tempo(TempoChange { at, tempo, gradual: false });
                }
            }
            MetaMessage::TimeSignature(numerator, power, ..) => {
                let denominator = 1_u16.checked_shl(power.into());
                let meter = denominator.and_then(|below| Meter::new(numerator.into(), below));
                self.opens_with_meter |= at == Beats::ZERO;
                self.count_events(1)?.set_meter(at, meter);
            }
            MetaMessage::KeySignature(sharps, is_minor) => {
                self.count_events(1)?.set_key(at, key(sharps, is_minor));
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(self, format: Format) -> Score {
        let Self { mut builder, channels, parts, mut names, opens_with_meter, .. } = self;
        let length = builder.length();
        for mut channel in channels {
            channel.release_all(length, builder.notes_mut());
        }
        if !opens_with_meter {
            builder.set_meter(Beats::ZERO, Some(Meter::default()));
        }
        builder.cut_bars(Bars::Written(&[]));

        let table = TrackTable::new(parts, format);
        // The first track's name is the title, unless that track is one of the voices.
        if (format != Format::Parallel || table.of_file_track(0).is_none())
            && let Some(title) = names.remove(&0).filter(|title| !title.is_empty())
        {
            builder.add_title(title);
        }
        for part in &table.tracks {
            builder.add_track(names.get(&part.file_track).cloned().unwrap_or_default(), false);
        }
        let mut score = builder.finish();
        // An overlap event may claim any length.
        let longest = length + Beats::whole(1);
        score.notes.iter_mut().for_each(|note| note.duration = note.duration.min(longest));
        number_tracks(&mut score, &table);
        name_tracks_by_instrument(&mut score, &table);
        score
    }
}

/// What has no track of its own goes to the first.
fn number_tracks(score: &mut Score, table: &TrackTable) {
    for note in &mut score.notes {
        note.track = table.of_part(note.track).unwrap_or(0);
    }
    for control in &mut score.controls {
        control.track = control.channel.and_then(|channel| table.of_channel(channel)).unwrap_or(0);
    }
    for lyric in &mut score.lyrics {
        lyric.track = table.of_file_track(lyric.track).unwrap_or(0);
    }
}

/// For those that the file does not name.
fn name_tracks_by_instrument(score: &mut Score, table: &TrackTable) {
    for (index, part) in table.tracks.iter().enumerate() {
        if score.tracks[index].name.is_empty() {
            let is_drums = part.channel == Channel::PERCUSSION;
            let name = if is_drums { "Drums" } else { score.program_of(index).name() };
            score.tracks[index].name = name.to_owned();
        }
    }
}

fn lyric(at: Beats, track: usize, written: &str) -> Option<Lyric> {
    let continues = !written.ends_with(char::is_whitespace);
    let text = written.trim().trim_end_matches('-').to_owned();
    (!text.is_empty()).then_some(Lyric { at, track, text, continues, verse: 1, sung: true })
}

fn key(sharps: i8, is_minor: bool) -> Key {
    // F major and D minor have one flat, and each further sharp is a fifth up.
    let (base, mode) = if is_minor { (Letter::D, Mode::Minor) } else { (Letter::F, Mode::Major) };
    let sharps = i32::from(sharps.clamp(-7, 7));
    let (tonic, _) = base.step(4 * (sharps + 1));
    let accidental = (sharps - Key::new(tonic, 0, mode).sharps()) / 7;
    Key::new(tonic, accidental as i8, mode)
}

/// The format names no encoding.
fn decoded(bytes: &[u8]) -> String {
    crate::charset::guess([bytes]).decode_without_bom_handling(bytes).0.into_owned()
}
