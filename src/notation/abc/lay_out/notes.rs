//! One voice's sounds as the score's notes, lyrics and fermatas, with ties merged.

use std::collections::HashMap;
use std::mem;

use super::feel;
use super::timeline::{Placed, Timeline};
use crate::notation::abc::read::step::Tone;
use crate::score::{
    Beats, ChordSymbol, Control, ControlKind, Diagnostics, Hold, Lyric, Note, Ornament, Score,
    Sounding, Span,
};
use crate::theory::Velocity;

const SUSTAIN_PEDAL: u8 = 64;

/// Gives the spans of each two notes that a tie joined.
pub fn add(
    score: &mut Score,
    track: usize,
    timeline: &Timeline<'_>,
    diagnostics: &mut Diagnostics,
) -> Vec<(Span, Span)> {
    let mut writer = Writer {
        score,
        track,
        diagnostics,
        open_ties: Vec::new(),
        joined: Vec::new(),
        times_sung: HashMap::new(),
    };
    writer.score.notes.reserve(timeline.sounds.len());
    let (mut swung_start, mut bar) = (None, 0);
    for (index, placed) in timeline.sounds.iter().enumerate() {
        if writer
            .score
            .measures
            .get(bar)
            .is_none_or(|bar| !(bar.start..bar.end()).contains(&placed.start))
        {
            bar = writer.score.measure_index(placed.start);
        }
        let measure = writer.score.measures.get(bar).copied();
        let mut played = Sounding { start: placed.start, duration: placed.sound.length };
        if let Some(start) = swung_start.take() {
            played = Sounding { start, duration: placed.start + placed.sound.length - start };
        } else if let Some(next) = timeline.sounds.get(index + 1)
            && let Some(duration) = feel::swung_length(placed, next, measure.as_ref())
        {
            played.duration = duration;
            swung_start = Some(played.start + duration);
        }
        writer.add_notes(placed, played, feel::velocity(placed, measure.as_ref()));
        writer.add_words_and_signs(placed);
    }
    for ties in mem::take(&mut writer.open_ties) {
        writer.drop_ties(&ties);
    }
    writer.joined
}

/// A note that waits for the one tied to it.
#[derive(Clone, Copy, Debug)]
struct OpenTie {
    /// An index into the score's notes.
    note: usize,
    from: Tone,
}

struct Writer<'s> {
    score: &'s mut Score,
    track: usize,
    diagnostics: &'s mut Diagnostics,
    /// For each layer.
    open_ties: Vec<Vec<OpenTie>>,
    joined: Vec<(Span, Span)>,
    times_sung: HashMap<Span, usize>,
}

impl Writer<'_> {
    fn add_notes(&mut self, placed: &Placed<'_>, mut played: Sounding, velocity: Velocity) {
        let (sound, decorations) = (placed.sound, placed.sound.decorations());
        let (track, channel) = (self.track, sound.context.channel);
        let note = |time: Sounding, tone: &Tone| Note {
            channel,
            ..Note::new(time.start, time.duration, tone.pitch, velocity, track, tone.span)
        };
        if !sound.graces().is_empty() {
            for ((tone, _), time) in sound.graces().iter().zip(feel::graces(sound, &mut played)) {
                if time.duration > Beats::ZERO && self.is_playable(tone) {
                    self.score.extra_notes.push(note(time, tone));
                }
            }
        }
        let written = Sounding { start: placed.start, duration: sound.length };
        played.duration = feel::trimmed(sound, played.duration);

        let mut waiting = self.open_ties.get_mut(placed.layer).map(mem::take).unwrap_or_default();
        let mut opened = Vec::new();
        for tone in &sound.tones {
            let index = if let Some(index) = self.continue_tie(&mut waiting, tone, written, played)
            {
                index
            } else if self.is_playable(tone) {
                let mut note = Note { marks: decorations.marks, ..note(written, tone) };
                if played != written {
                    note.expression_mut().sounding = Some(played);
                }
                if let Some(kind) = decorations.ornament.filter(|_| is_top(tone, &sound.tones)) {
                    let [upper, lower] =
                        [1, -1].map(|steps| sound.context.neighbour(tone.place, steps));
                    note.expression_mut().ornament = Some(Ornament { kind, upper, lower });
                }
                self.score.notes.push(note);
                self.score.notes.len() - 1
            } else {
                continue;
            };
            if tone.tied {
                opened.push(OpenTie { note: index, from: *tone });
            }
        }
        self.drop_ties(&waiting);
        if !opened.is_empty() {
            self.open_ties.resize_with(self.open_ties.len().max(placed.layer + 1), Vec::new);
            self.open_ties[placed.layer] = opened;
        }
    }

    /// Lengthens the waiting note that `tone` continues, and gives its index.
    fn continue_tie(
        &mut self,
        waiting: &mut Vec<OpenTie>,
        tone: &Tone,
        written: Sounding,
        played: Sounding,
    ) -> Option<usize> {
        let notes = &mut self.score.notes;
        let position = waiting.iter().position(|tie| {
            notes.get(tie.note).is_some_and(|held| {
                let is_same_place = tie.from.place == tone.place && !tone.has_accidental;
                (held.pitch == tone.pitch || is_same_place) && held.end() == written.start
            })
        })?;
        let OpenTie { note: index, from } = waiting.remove(position);
        self.joined.push((from.span, tone.span));
        let held = notes.get_mut(index)?;
        let start = held.sounding().start;
        held.duration += written.duration;
        let sounding = Sounding { start, duration: played.start + played.duration - start };
        if sounding != held.sounding() {
            held.expression_mut().sounding = Some(sounding);
        }
        Some(index)
    }

    fn drop_ties(&mut self, ties: &[OpenTie]) {
        for tie in ties {
            self.diagnostics.warn(
                tie.from.span,
                "expected the same note after this tie; the tie is dropped",
                "a tie `-` joins equal notes; slur different ones, as in `(AB)`",
            );
        }
    }

    fn is_playable(&mut self, tone: &Tone) -> bool {
        let is_playable = tone.pitch.key().is_some();
        if !is_playable {
            self.diagnostics.warn(
                tone.span,
                "this note lies outside MIDI's range, C-1 to G9, and is skipped",
                "check its octave marks and any transposition",
            );
        }
        is_playable
    }

    fn add_words_and_signs(&mut self, &Placed { start: at, sound, .. }: &Placed<'_>) {
        let (score, track) = (&mut *self.score, self.track);
        let Some(extras) = &sound.extras else { return };
        if extras.decorations.fermata {
            score.holds.push(Hold { start: at, duration: sound.length });
        }
        if let Some((text, span)) = extras.decorations.chord_symbol {
            score.chord_symbols.push(ChordSymbol { at, text: text.to_owned(), span });
        }
        if let Some(down) = extras.decorations.pedal_down {
            // Pressing the pedal again changes it, as a pianist would.
            score.controls.extend([0, 127].into_iter().take(1 + usize::from(down)).map(|value| {
                let kind = ControlKind::Controller { number: SUSTAIN_PEDAL, value };
                Control { at, track, channel: sound.context.channel, kind }
            }));
        }
        if !extras.syllables.is_empty() {
            let times = self.times_sung.entry(sound.span).or_default();
            let verse = *times % extras.verses.max(1) + 1;
            *times += 1;
            score.lyrics.extend(extras.syllables.iter().map(|syllable| Lyric {
                at,
                track,
                text: syllable.text.clone(),
                continues: syllable.continues,
                verse: syllable.verse,
                sung: syllable.verse == verse,
            }));
        }
    }
}

/// An ornament on a chord belongs to its highest note.
fn is_top(tone: &Tone, chord: &[Tone]) -> bool {
    chord.iter().all(|other| other.pitch <= tone.pitch)
}
