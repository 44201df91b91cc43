//! Musical edits, written as a person would write them.

use std::collections::{HashMap, HashSet};

use super::read::{self, Accidentals, Context, Tune, VoiceDetails};
use super::syntax::{Element, Item};
use super::write::{accidental, letter, multiplier};
use super::{build, parse};
use crate::notation::rewrite::{Replacement, Rewrite, linked};
use crate::notation::scan::Scanner;
use crate::notation::{NoteEdit, Source};
use crate::score::{Diagnostics, Fraction, Note, NoteSigns, Span};
use crate::theory::{Spelling, StaffPosition};
use crate::written::Voice;

pub(super) fn edit(
    Source { text, piece, .. }: Source<'_>,
    targets: &[Span],
    edit: NoteEdit,
) -> Result<Rewrite, String> {
    let ignored = &mut Diagnostics::default();
    let tune = read::tune(text, piece, ignored);
    let mut ties = build::ties(&tune);
    let (replacements, chosen) = match edit {
        NoteEdit::Transpose(semitones) => {
            let (chosen, tied_from) =
                (linked(targets, &ties), ties.iter().map(|&(from, to)| (to, from)).collect());
            let mut speller = Speller { text, chosen, tied_from, semitones, ..Speller::default() };
            let mut voices = tune.written.voices.iter().zip(&tune.details);
            voices.try_for_each(|(voice, details)| speller.respell(voice, details))?;
            (speller.replacements, speller.chosen)
        }
        NoteEdit::Halve | NoteEdit::Double => {
            ties.extend(chord_links(&tune));
            let chosen = linked(targets, &ties);
            let factor =
                if edit == NoteEdit::Halve { Fraction::new(1, 2) } else { Fraction::from(2) };
            let mut replacements = Vec::new();
            let mut add =
                |item: &Item<'_>| replacements.extend(resized(text, item, &chosen, factor));
            let _ = parse::tune(text, piece.span, ignored, &mut add);
            (replacements, chosen)
        }
    };
    Ok(Rewrite { replacements, companions: chosen.into_iter().collect() })
}

/// The notes of a chord have one length.
fn chord_links(tune: &Tune) -> impl Iterator<Item = (Span, Span)> {
    let place = |note: &Note| (note.start, note.engraving.layer, note.has(NoteSigns::GRACE));
    let voices = tune.written.voices.iter();
    let neighbours = voices.flat_map(|voice| voice.notes.iter().zip(voice.notes.iter().skip(1)));
    neighbours.filter(move |(a, b)| place(a) == place(b)).map(|(a, b)| (a.span, b.span))
}

fn resized(
    text: &str,
    item: &Item<'_>,
    chosen: &HashSet<Span>,
    factor: Fraction,
) -> Option<Replacement> {
    let length = match &item.element {
        Element::Note(note) if chosen.contains(&note.span) => note.length,
        Element::Chord { notes, length } if chosen.contains(&notes.first()?.span) => *length,
        _ => return None,
    };
    let head = text
        .get(item.span.range())?
        .trim_end_matches(|last: char| last.is_ascii_digit() || last == '/');
    let span = Span::new(item.span.start + head.len(), item.span.end);
    Some(Replacement { span, text: multiplier(length * factor) })
}

/// Walks a voice with two sets of signs, as they were and as they now are, and gives a note a
/// sign exactly where it needs one.
#[derive(Default)]
struct Speller<'a> {
    text: &'a str,
    chosen: HashSet<Span>,
    semitones: i32,
    /// For each note that a tie leads to, the note that it leads from.
    tied_from: HashMap<Span, Span>,
    /// Each tied note's position and alteration, before and after.
    spelled: HashMap<Span, [(StaffPosition, f64); 2]>,
    old_signs: Accidentals,
    new_signs: Accidentals,
    replacements: Vec<Replacement>,
}

impl Speller<'_> {
    fn respell(&mut self, voice: &Voice, details: &VoiceDetails) -> Result<(), String> {
        let mut barriers = details.accidental_barriers.iter().peekable();
        (self.old_signs, self.new_signs) = Default::default();
        for note in &voice.notes {
            while barriers.next_if(|&&offset| offset <= note.span.start).is_some() {
                self.old_signs.clear();
                self.new_signs.clear();
            }
            if let Some(context) = details.context_of(note.span) {
                self.respell_note(note, context, details)?;
            }
        }
        Ok(())
    }

    fn respell_note(
        &mut self,
        note: &Note,
        context: &Context,
        details: &VoiceDetails,
    ) -> Result<(), String> {
        let mut rest = Scanner::over(self.text, note.span);
        let Ok((old_sign, old_position)) = parse::pitch(&mut rest) else { return Ok(()) };
        let is_split = old_sign.is_none() && note.has(NoteSigns::OWN_ACCIDENTAL);
        let split = details.split_accidental_before(note.span).filter(|_| is_split);
        let split_sign = |span| parse::accidental(&mut Scanner::over(self.text, span)).ok();
        let old_sign = old_sign.or_else(|| split_sign(split?));
        let held = self.tied_from.get(&note.span).and_then(|from| self.spelled.get(from)).copied();
        let implied = |signs: &Accidentals, held: Option<(StaffPosition, f64)>, position| match held
        {
            Some((from, alteration)) if from == position => alteration,
            _ => (signs.carried_to(position, context.accidental_reach))
                .unwrap_or_else(|| context.signature.alteration(position.letter)),
        };
        let old_implied = implied(&self.old_signs, held.map(|[old, _]| old), old_position);
        let old = (old_position, old_sign.unwrap_or(old_implied));

        let is_chosen = self.chosen.contains(&note.span);
        if is_chosen && context.is_percussion() && !context.drum_map.is_empty() {
            return Err("`%%MIDI drummap` chooses this note's drum".to_owned());
        }
        let (position, alteration) = match held {
            Some([_, new]) if is_chosen => new,
            _ if is_chosen => self.moved(old, context),
            _ => old,
        };
        let is_needed = implied(&self.new_signs, held.map(|[_, new]| new), position) != alteration;
        // A sign that was a mere reminder stays, and one that was needed goes when it no longer is.
        let is_reminder = old_sign == Some(old_implied) && (!is_chosen || self.semitones % 12 == 0);
        let sign = (is_needed || is_reminder).then_some(alteration);

        if let Some(sign) = old_sign {
            self.old_signs.add(old_position, sign);
        }
        if let Some(sign) = sign {
            self.new_signs.add(position, sign);
        }
        if note.has(NoteSigns::TIED) {
            self.spelled.insert(note.span, [old, (position, alteration)]);
        }
        if (sign, position) != (old_sign, old_position) {
            self.replacements.extend(split.map(|span| Replacement { span, text: String::new() }));
            let text = sign.map(accidental).unwrap_or_default() + &letter(position);
            self.replacements.push(Replacement { span: rest.span_from(note.span.start), text });
        }
        Ok(())
    }

    fn moved(
        &self,
        (position, alteration): (StaffPosition, f64),
        context: &Context,
    ) -> (StaffPosition, f64) {
        if self.semitones % 12 == 0 {
            return (
                StaffPosition { octave: position.octave + self.semitones / 12, ..position },
                alteration,
            );
        }
        let number = position.natural().midi() + alteration + f64::from(self.semitones);
        let Spelling { letter, alteration, octave } =
            context.signature.key.spell(number.floor() as i32, self.semitones > 0);
        (StaffPosition { letter, octave }, f64::from(alteration) + number - number.floor())
    }
}
