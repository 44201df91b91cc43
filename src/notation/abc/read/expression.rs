//! Gives the written voice what its decorations ask for.

use std::ops::Range;

use super::decoration::{Decorations, TremoloSign};
use super::tune::Sound;
use super::{Context, VoiceDetails};
use crate::notation::abc::parse::text::unescaped;
use crate::score::{Arpeggio, FermataKind, Note, NoteSigns, Ornament, Tremolo};
use crate::written::{DynamicMark, Fermata, TempoDirection, Voice};

/// The sounds come in the order of the text.
pub(super) fn write<'a>(
    voice: &mut Voice,
    details: &mut VoiceDetails,
    decorated: impl Iterator<Item = (Sound, Decorations<'a>)>,
    has_chords: bool,
) {
    let settled = |(sound, found): (Sound, Decorations<'a>)| {
        (sound, if has_chords { found } else { found.with_quoted_dynamic() })
    };
    let mut decorated = decorated.map(settled).peekable();
    while let Some((sound, decorations)) = decorated.next() {
        details.navigation.extend(decorations.navigation.map(|mark| sound.place(mark)));
        let Some(context) = details.context_of(sound.span) else { continue };
        let chord = voice.notes.get_mut(sound.notes.clone()).unwrap_or_default();
        mark_chord(chord, &decorations, context);
        if let Some(sign) = decorations.tremolo {
            add_tremolo(&mut voice.notes, &sound, sign);
        }
        if decorations.fermata {
            let fermata = Fermata { length: sound.length, kind: FermataKind::Normal };
            voice.fermatas.push(sound.place(fermata));
        }
        if let Some((text, span)) = decorations.chord_symbol {
            voice.chord_symbols.push(sound.place((unescaped(text), span)));
        }
        if let Some(pedal) = decorations.pedal {
            voice.pedals.push(sound.place(pedal));
        }
        if let Some(direction) = decorations.tempo_direction.and_then(TempoDirection::in_text) {
            voice.tempo_directions.push(sound.place(direction));
        }
        let Decorations { dynamic: level, hairpin_start: hairpin, hairpin_end, .. } = decorations;
        if level.is_some() || hairpin.is_some() || hairpin_end {
            // A hairpin often closes on its last note, with its goal on the next.
            let next =
                decorated.peek().filter(|(next, _)| next.start == sound.start + sound.length);
            let goal = next.and_then(|(_, next)| next.dynamic);
            let (at, next_note) = (sound.start, sound.first_note);
            voice.dynamics.push(DynamicMark { at, next_note, level, goal, hairpin });
        }
    }
    // Those of `Q:` fields were there first.
    voice.tempo_directions.sort_by_key(|direction| direction.span);
}

fn mark_chord(chord: &mut [Note], decorations: &Decorations<'_>, context: &Context) {
    let top = chord.iter().map(|note| note.pitch.midi()).fold(f64::MIN, f64::max);
    for note in chord {
        note.marks = decorations.marks;
        if decorations.arpeggio {
            note.expression_mut().arpeggio = Some(Arpeggio::Up);
        }
        // An ornament on a chord belongs to its highest note.
        if let Some(kind) = decorations.ornament.filter(|_| note.pitch.midi() == top)
            && let Some(position) = note.engraving.position()
        {
            let in_key = |steps| {
                context
                    .written_pitch(position.step(steps), None)
                    .transposed(context.transposition().into())
            };
            note.expression_mut().ornament = Some(Ornament::new(kind, note.pitch, in_key));
        }
    }
}

fn add_tremolo(notes: &mut [Note], sound: &Sound, sign: TremoloSign) {
    let (TremoloSign::Slashes(slashes) | TremoloSign::Beams(slashes)) = sign;
    let before = match sign {
        TremoloSign::Slashes(_) => 0..0,
        TremoloSign::Beams(_) => chord_before(notes, sound),
    };
    let Ok([first, second]) = notes.get_disjoint_mut([before, sound.notes.clone()]) else { return };
    let Some(lead) = first.first().map(|note| note.duration).filter(|_| !second.is_empty()) else {
        let tremolo = Tremolo::new(slashes, sound.length);
        return second
            .iter_mut()
            .for_each(|note| note.expression_mut().tremolo = Some(tremolo.clone()));
    };
    let tremolo = Tremolo::new(slashes, lead + sound.length);
    // The turns run on through both notes.
    let strokes = lead.checked_div(tremolo.stroke).unwrap_or_default().ceil().to_integer();
    alternate(first, second, &tremolo);
    alternate(second, first, &Tremolo { starts_with_other: strokes % 2 == 0, ..tremolo });
}

/// The notes that end where `sound` starts.
fn chord_before(notes: &[Note], sound: &Sound) -> Range<usize> {
    let leads_to_it = |note: &&Note| {
        (note.end(), note.engraving.layer) == (sound.start, sound.layer)
            && !note.has(NoteSigns::GRACE)
    };
    let count = notes.iter().take(sound.first_note).rev().take_while(leads_to_it).count();
    sound.first_note - count..sound.first_note
}

fn alternate(chord: &mut [Note], other: &[Note], tremolo: &Tremolo) {
    let mut pitches: Vec<_> =
        other.iter().map(|note| note.pitch).filter(|pitch| pitch.key().is_some()).collect();
    for note in chord {
        let alternates_with = Some(std::mem::take(&mut pitches));
        note.expression_mut().tremolo = Some(Tremolo { alternates_with, ..tremolo.clone() });
    }
}
