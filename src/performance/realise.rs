//! What sounds for each written note: articulation and ornaments.

use std::borrow::Cow;
use std::sync::Arc;

use crate::score::{
    Beats, Expression, Marks, Note, Ornament, OrnamentKind, Score, Sounding, limits,
};
use crate::theory::Pitch;

const ACCENT: i32 = 20;
/// The length of an ornament's quick notes.
const QUICK: Beats = Beats::note_value(32);
const MOST_TRILL_NOTES: u32 = 1024;

/// Every note that sounds, in order of time. None keeps a mark or an ornament.
pub(crate) fn performed_notes(score: &Score) -> Cow<'_, [Note]> {
    if score.extra_notes.is_empty() && score.notes.iter().all(sounds_as_written) {
        return Cow::Borrowed(&score.notes);
    }
    let mut performed = Vec::with_capacity(score.notes.len() + score.extra_notes.len());
    for written in score.notes.iter().chain(&score.extra_notes) {
        let Sounding { start, mut duration } = written.sounding();
        let start = start.max(Beats::ZERO);
        if written.marks.staccato {
            duration = duration.part(1, 2);
        }
        if duration <= Beats::ZERO {
            continue;
        }
        let velocity = written.velocity.louder_by(if written.marks.accent { ACCENT } else { 0 });
        let mut note =
            Note { start, duration, velocity, marks: Marks::default(), ..written.clone() };
        let ornament = note.expression.as_mut().map(Arc::make_mut).and_then(|expression| {
            expression.sounding = None;
            expression.ornament.take()
        });
        note.expression.take_if(|expression| **expression == Default::default());
        match ornament.filter(|_| performed.len() < limits::NOTES) {
            Some(ornament) => ornamented(&note, ornament, &mut performed),
            None => performed.push(note),
        }
    }
    performed.sort_by_key(|note| note.start);
    Cow::Owned(performed)
}

fn sounds_as_written(note: &Note) -> bool {
    let is_plain =
        |expression: &Expression| expression.sounding.is_none() && expression.ornament.is_none();
    note.marks == Marks::default()
        && note.expression.as_deref().is_none_or(is_plain)
        && note.start >= Beats::ZERO
        && note.duration > Beats::ZERO
}

fn ornamented(note: &Note, ornament: Ornament, performed: &mut Vec<Note>) {
    let onsets = figure(note.pitch, note.duration, ornament);
    let ends = onsets.iter().skip(1).map(|&(after, _)| after).chain([note.duration]);
    for (&(after, pitch), end) in onsets.iter().zip(ends) {
        let pitch = if pitch.key().is_some() { pitch } else { note.pitch };
        performed.push(Note {
            start: note.start + after,
            duration: end - after,
            pitch,
            ..note.clone()
        });
    }
}

/// Each note's start within `length`, and its pitch. The last is the main note, held to the end.
fn figure(main: Pitch, length: Beats, ornament: Ornament) -> Vec<(Beats, Pitch)> {
    let Ornament { kind, upper, lower } = ornament;
    let quickly = |pitches: &[Pitch]| {
        let step = QUICK.min(length.part(1, 4));
        (0..).zip(pitches).map(|(index, &pitch)| (step.part(index, 1), pitch)).collect()
    };
    match kind {
        OrnamentKind::UpperMordent => quickly(&[main, upper, main]),
        OrnamentKind::LowerMordent => quickly(&[main, lower, main]),
        OrnamentKind::Turn => quickly(&[upper, main, lower, main]),
        OrnamentKind::InvertedTurn => quickly(&[lower, main, upper, main]),
        OrnamentKind::Trill => {
            let room = ((length.to_f64() / QUICK.to_f64()) as u32).clamp(4, MOST_TRILL_NOTES);
            let count = room - 1 + room % 2;
            quickly(&Vec::from_iter([main, upper].into_iter().cycle().take(count as usize)))
        }
        OrnamentKind::Roll => {
            let flicks: &[Pitch] =
                if length < Beats::whole(1) { &[upper] } else { &[upper, lower] };
            let parts = flicks.len() as u32 + 1;
            let flick = QUICK.min(length.part(1, 4 * parts));
            let broken = (1..).zip(flicks).flat_map(|(part, &pitch)| {
                let at = length.part(part, parts);
                [(at, pitch), (at + flick, main)]
            });
            [(Beats::ZERO, main)].into_iter().chain(broken).collect()
        }
    }
}
