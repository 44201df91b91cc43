//! One part's items, in order of time, to a voice for each staff.

use super::dynamics;
use super::instruments::new_voice;
use super::links::{OpenSlurs, OpenTies, OpenTremolos};
use super::system::{System, first_at_each_moment};
use crate::musicxml::syntax::{Item, ItemKind, PartSyntax};
use crate::score::limits::Counter;
use crate::score::{Beats, Diagnostic, Note, Span};
use crate::theory::{Program, Velocity};
use crate::written::{Instrument, Placed, Voice, WrittenKey};

pub struct PartReader<'a> {
    pub part: &'a PartSyntax,
    /// Those of the measures.
    edges: &'a [Beats],
    system: &'a mut System,
    /// Of the notes that state their own.
    pub velocities: &'a mut Vec<(Span, Velocity)>,
    pub staves: Vec<Voice>,
    dynamics: Vec<Placed<&'a Item>>,
    /// The instrument of the latest note.
    pub instrument: usize,
    /// Room for the notes of a chord.
    pub chord: Vec<Note>,
    pub ties: OpenTies,
    pub slurs: OpenSlurs,
    pub tremolos: OpenTremolos,
}

impl<'a> PartReader<'a> {
    /// `number` counts the parts from 1.
    pub fn new(
        part: &'a PartSyntax,
        number: usize,
        edges: &'a [Beats],
        system: &'a mut System,
        velocities: &'a mut Vec<(Span, Velocity)>,
    ) -> Self {
        let length = edges.last().copied().unwrap_or_default();
        let staves =
            vec![Voice { length, ..new_voice(part, number) }; 1 + usize::from(part.last_staff)];
        let (dynamics, instrument, chord, ties, slurs, tremolos) = Default::default();
        Self {
            part,
            edges,
            system,
            velocities,
            staves,
            dynamics,
            instrument,
            chord,
            ties,
            slurs,
            tremolos,
        }
    }

    /// The error is a limit on the `copies` of what every staff gets.
    pub fn read(
        &mut self,
        items: &[Placed<&'a Item>],
        copies: &mut Counter,
    ) -> Result<(), Diagnostic> {
        let is_struck_with = |earlier: &Placed<&Item>, later: &Placed<&Item>| {
            matches!(&later.value.kind, ItemKind::Note(note) if note.in_chord)
                && matches!(earlier.value.kind, ItemKind::Note(_))
                && earlier.at == later.at
        };
        for together in items.chunk_by(is_struck_with) {
            match *together {
                [item] if !matches!(item.value.kind, ItemKind::Note(_)) => {
                    copies.add(self.staves.len(), item.span)?;
                    self.read_item(item);
                }
                _ => self.read_chord(together, copies)?,
            }
        }
        Ok(())
    }

    fn read_item(&mut self, item: Placed<&'a Item>) {
        let Item { measure, staff, ref kind, .. } = *item.value;
        let system = &mut *self.system;
        match *kind {
            ItemKind::Key(_)
            | ItemKind::Transposition(_)
            | ItemKind::Clef(_)
            | ItemKind::Meter(_) => {
                let named = (0..=u8::MAX).zip(&mut self.staves);
                for (_, voice) in named.filter(|&(index, _)| staff.is_none_or(|it| it == index)) {
                    set_attribute(voice, item.with(kind));
                }
            }
            ItemKind::Program(program) => self.set_program(item.with(program)),
            ItemKind::Pedal(pedal) => {
                self.staves
                    .iter_mut()
                    .for_each(|voice| change(&mut voice.pedals, item.with(pedal)));
            }
            ItemKind::Dynamic(_) | ItemKind::Sforzando | ItemKind::Wedge(_) => {
                self.dynamics.push(item);
            }
            ItemKind::ChordSymbol(ref text) => {
                if let Some(top) = self.staves.first_mut() {
                    top.chord_symbols.push(item.with((text.clone(), item.span)));
                }
            }
            ItemKind::Tempo(tempo) => {
                system.tempos.push(item.with(tempo));
                system.timed_measures.insert(measure);
            }
            ItemKind::TempoWord(tempo) => system.tempo_words.push((measure, item.with(tempo))),
            ItemKind::TempoDirection(words) => system.tempo_directions.push(item.with(words)),
            ItemKind::Rehearsal(ref text) => system.markers.push(item.with(text.clone())),
            ItemKind::BarLine(line) => system.bar_lines.push(item.with(line)),
            ItemKind::Form(ref form) => system.form.push(item.with(form.clone())),
            ItemKind::Note(_) => {}
        }
    }

    pub fn set_program(&mut self, program: Placed<Program>) {
        for voice in &mut self.staves {
            let before = latest(&voice.instruments);
            let instrument = Instrument { program: Some(program.value), ..before };
            if instrument != before {
                change(&mut voice.instruments, program.with(instrument));
            }
        }
    }

    pub fn finish(mut self) -> Vec<Voice> {
        for (staff, voice) in (0..=u8::MAX).zip(&mut self.staves) {
            // A tie may have taken a note into another layer.
            if !voice.notes.is_sorted_by_key(|note| (note.start, note.engraving.layer)) {
                voice.notes.sort_by_key(|note| (note.start, note.engraving.layer));
            }
            voice.fermatas = first_at_each_moment(std::mem::take(&mut voice.fermatas));
            dynamics::write(&self.dynamics, staff, voice);
            count_verses(voice, self.edges);
        }
        self.staves
    }
}

fn set_attribute(voice: &mut Voice, attribute: Placed<&ItemKind>) {
    let (before, clef) = (latest(&voice.keys), latest(&voice.clefs));
    // A written score places the notes of an octave clef as if it were a plain one.
    let key = match *attribute.value {
        ItemKind::Key(signature) => WrittenKey { signature, ..before },
        ItemKind::Transposition(semitones) => {
            WrittenKey { transposition: semitones + 12 * clef.octaves, ..before }
        }
        ItemKind::Clef(new) => {
            change(&mut voice.clefs, attribute.with(new));
            let transposition = before.transposition + 12 * (new.octaves - clef.octaves);
            WrittenKey { transposition, ..before }
        }
        ItemKind::Meter(meter) => return change(&mut voice.meters, attribute.with(meter)),
        _ => return,
    };
    if key != before || matches!(attribute.value, ItemKind::Key(_)) {
        change(&mut voice.keys, attribute.with(key));
    }
}

pub fn latest<T: Copy + Default>(changes: &[Placed<T>]) -> T {
    changes.last().map(|last| last.value).unwrap_or_default()
}

/// Replaces any change at the same moment.
fn change<T>(changes: &mut Vec<Placed<T>>, new: Placed<T>) {
    changes.pop_if(|last| last.at == new.at);
    changes.push(new);
}

/// A refrain has one line of words under the same repeat as the verses, so each measure counts
/// its own.
fn count_verses(voice: &mut Voice, edges: &[Beats]) {
    let measure_of = |at: Beats| edges.partition_point(|&edge| edge <= at);
    for measure in voice.syllables.chunk_by_mut(|a, b| measure_of(a.at) == measure_of(b.at)) {
        let verses = measure.iter().map(|syllable| syllable.value.verse).max().unwrap_or(1);
        measure.iter_mut().for_each(|syllable| syllable.value.verses = verses);
    }
}
