//! Musical edits, written as a person would write them.

use std::collections::{HashMap, HashSet};

use super::read::step::{Sound, Step, Tone};
use super::read::voice::Voice;
use super::syntax::{Element, Item, Place};
use super::{lay_out, parse, read};
use crate::notation::rewrite::{Replacement, Rewrite, linked};
use crate::notation::scan::Scanner;
use crate::notation::{NoteEdit, Source};
use crate::score::{Diagnostics, Fraction, Span};
use crate::theory::{Pitch, Spelling};

pub(super) fn edit(
    source: Source<'_>,
    targets: &[Span],
    edit: NoteEdit,
) -> Result<Rewrite, String> {
    let ignored = &mut Diagnostics::default();
    let tune = read::tune(source.text, source.piece, ignored);
    let ties = lay_out::ties(&tune);
    let (replacements, chosen) = match edit {
        NoteEdit::Transpose(semitones) => {
            let (chosen, tied_from) =
                (linked(targets, &ties), ties.iter().map(|&(from, to)| (to, from)).collect());
            let mut speller =
                Speller { text: source.text, chosen, tied_from, semitones, ..Speller::default() };
            tune.voices.iter().try_for_each(|voice| speller.respell(voice))?;
            (speller.replacements, speller.chosen)
        }
        NoteEdit::Halve | NoteEdit::Double => {
            let mut items = Vec::new();
            parse::tune(source.text, source.piece.span, ignored, &mut |item, _| {
                items.push(item.clone())
            });
            let chosen = linked(targets, &[ties, chord_links(&items)].concat());
            let factor =
                if edit == NoteEdit::Halve { Fraction::new(1, 2) } else { Fraction::from(2) };
            (
                items
                    .iter()
                    .filter_map(|item| resized(source.text, item, &chosen, factor))
                    .collect(),
                chosen,
            )
        }
    };
    Ok(Rewrite { replacements, companions: chosen.into_iter().collect() })
}

/// The notes of a chord have one length.
fn chord_links(items: &[Item<'_>]) -> Vec<(Span, Span)> {
    let chords = items.iter().filter_map(|item| match &item.element {
        Element::Chord { notes, .. } => Some(notes),
        _ => None,
    });
    chords
        .flat_map(|notes| notes.iter().zip(notes.iter().skip(1)).map(|(a, b)| (a.span, b.span)))
        .collect()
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

fn multiplier(value: Fraction) -> String {
    match (*value.numer(), *value.denom()) {
        (1, 1) => String::new(),
        (whole, 1) => whole.to_string(),
        (1, 2) => "/".to_owned(),
        (1, denominator) => format!("/{denominator}"),
        _ => value.to_string(),
    }
}

/// The signs in force in a bar, the latest last.
#[derive(Clone, Debug, Default)]
struct Signs(Vec<(Place, f64)>);

impl Signs {
    fn alteration(&self, place: Place, sound: &Sound<'_>) -> f64 {
        let carried =
            self.0.iter().rev().find(|&&(from, _)| sound.context.carry.reaches(from, place));
        carried.map_or_else(
            || sound.context.signature.alteration(place.letter),
            |&(_, alteration)| alteration,
        )
    }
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
    /// Each note's place and alteration, before and after.
    spelled: HashMap<Span, [(Place, f64); 2]>,
    old_signs: Signs,
    new_signs: Signs,
    replacements: Vec<Replacement>,
}

impl Speller<'_> {
    fn respell(&mut self, voice: &Voice<'_>) -> Result<(), String> {
        let mut signs_since = None;
        for sound in voice.steps.iter().filter_map(Step::sound) {
            let graces = sound.graces().iter().map(|(tone, _)| tone);
            for tone in graces.chain(&sound.tones) {
                if signs_since.replace(tone.signs_since) != Some(tone.signs_since) {
                    (self.old_signs, self.new_signs) = Default::default();
                }
                self.respell_tone(tone, sound)?;
            }
        }
        Ok(())
    }

    fn respell_tone(&mut self, tone: &Tone, sound: &Sound<'_>) -> Result<(), String> {
        let mut rest = Scanner::over(self.text, tone.span);
        let Ok((old_sign, old_place)) = parse::pitch(&mut rest) else { return Ok(()) };
        let held = self.tied_from.get(&tone.span).and_then(|from| self.spelled.get(from)).copied();
        let implied = |signs: &Signs, held: Option<(Place, f64)>, place| match held {
            Some((from, alteration)) if from == place => alteration,
            _ => signs.alteration(place, sound),
        };
        let old_implied = implied(&self.old_signs, held.map(|[old, _]| old), old_place);
        let old = (old_place, old_sign.unwrap_or(old_implied));

        let is_chosen = self.chosen.contains(&tone.span);
        if is_chosen && sound.context.is_percussion() && !sound.context.drum_map.is_empty() {
            return Err("`%%MIDI drummap` chooses this note's drum".to_owned());
        }
        let (place, alteration) = match held {
            Some([_, new]) if is_chosen => new,
            _ if is_chosen => self.moved(old, sound),
            _ => old,
        };
        let is_needed = implied(&self.new_signs, held.map(|[_, new]| new), place) != alteration;
        // A sign that was a mere reminder stays, and one that was needed goes when it no longer is.
        let is_reminder = old_sign == Some(old_implied) && (!is_chosen || self.semitones % 12 == 0);
        let sign = (is_needed || is_reminder).then_some(alteration);

        self.old_signs.0.extend(old_sign.map(|sign| (old_place, sign)));
        self.new_signs.0.extend(sign.map(|sign| (place, sign)));
        self.spelled.insert(tone.span, [old, (place, alteration)]);
        if (sign, place) != (old_sign, old_place) {
            let text = sign.map(accidental).unwrap_or_default() + &letter(place);
            self.replacements.push(Replacement { span: rest.span_from(tone.span.start), text });
        }
        Ok(())
    }

    fn moved(&self, (place, alteration): (Place, f64), sound: &Sound<'_>) -> (Place, f64) {
        if self.semitones % 12 == 0 {
            return (Place { octave: place.octave + self.semitones / 12, ..place }, alteration);
        }
        let number = Pitch::natural(place.letter, place.octave).midi()
            + alteration
            + f64::from(self.semitones);
        let Spelling { letter, alteration, octave } =
            sound.context.signature.key.spell(number.floor() as i32, self.semitones > 0);
        (Place { letter, octave }, f64::from(alteration) + number - number.floor())
    }
}

fn accidental(alteration: f64) -> String {
    const FINEST: i64 = 720_720;
    let sign = if alteration < 0.0 { "_" } else { "^" };
    let size = Fraction::new((alteration.abs() * FINEST as f64).round() as i64, FINEST);
    match (*size.numer(), *size.denom()) {
        (0, _) => "=".to_owned(),
        (2, 1) => sign.repeat(2),
        _ => format!("{sign}{}", multiplier(size)),
    }
}

fn letter(Place { letter, octave }: Place) -> String {
    match usize::try_from(octave - 5) {
        Ok(marks) => letter.to_string().to_lowercase() + &"'".repeat(marks),
        Err(_) => letter.to_string() + &",".repeat(octave.abs_diff(4) as usize),
    }
}

#[cfg(test)]
mod tests {
    use crate::notation::NoteEdit::{Double, Halve, Transpose};
    use crate::notation::testing::{EVERY_EDIT, assert_edits_hold, rewritten};

    #[test]
    fn edits_read_as_a_person_would_write_them() {
        for (before, edit, after) in [
            ("«C»2 C c|C", Transpose(1), "^C2 =C c|C"),
            ("«^C» =C", Transpose(-1), "C C"),
            ("«^F» F", Transpose(1), "G ^F"),
            ("K:F\n«A» B", Transpose(1), "K:F\nB B"),
            ("«B, B» b", Transpose(12), "B b b"),
            ("«A»-|A A", Transpose(-1), "_A-|A A"),
            ("[C«E»G]2", Transpose(-1), "[C_EG]2"),
            ("«^/A»", Transpose(-1), "_/A"),
            ("«A B2 c3» d", Halve, "A/ B c3/2 d"),
            ("«A/»-A>B", Double, "A-A2>B"),
            ("[C«E»G] A", Double, "[CEG]2 A"),
        ] {
            assert_eq!(rewritten("abc", before, edit).as_deref(), Ok(after), "{before}");
        }
    }

    #[test]
    fn edits_leave_all_other_notes_as_they_were() {
        let pieces = [
            "C",
            "^C",
            "c",
            "_D/",
            "=D",
            "F2",
            "^^F,",
            "=f'",
            "B-B",
            "^G-|G",
            "[CE^G]",
            "[F2A2]-[FA]",
            "{^f}g",
            "A>_B",
            "(3FGF",
            "z",
            "|",
            "[K:Eb]",
            "[K:A transpose=2]",
            "^/E",
            "|:c:|",
            "|E&_E|",
        ];
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let body: Vec<&str> = (0..14).map(|_| random.choice(pieces).unwrap()).collect();
            assert_edits_hold(
                "abc",
                &format!("K:D\nF {}", body.join(" ")),
                &EVERY_EDIT,
                &mut random,
            );
        }
    }
}
