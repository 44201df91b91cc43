//! Tied notes, joined in playing order.

use std::collections::BTreeMap;

use super::arpeggio::roll_chords;
use crate::score::{Beats, Note, NoteSigns, NoteSummary, ScoreBuilder, Sounding, Span, TiedFigure};

/// The open ties that a note is compared with: more than a chord has keys.
const MOST_COMPARED: usize = 256;

/// What became of the ties.
#[derive(Debug, Default)]
pub struct Ties {
    /// Each two notes that were joined, on any playing.
    pub joined: Vec<(Span, Span)>,
    /// Notes whose tie met no equal note, on some playing.
    pub dropped: Vec<Span>,
}

/// Adds one voice's played notes to a score, with each chain of tied notes as one, and each
/// arpeggio rolled.
pub fn add_notes(mut notes: Vec<Note>, builder: &mut ScoreBuilder, ties: &mut Ties) {
    // Joining and rolling change no start and no pitch.
    let summary = NoteSummary::of(&notes);
    if summary.signs.contains(NoteSigns::TIED) {
        notes.retain(|note| builder.check_range(note.pitch, note.span));
        join(&mut notes, ties);
    }
    if summary.has_expression {
        roll_chords(&mut notes);
    }
    let outcome = builder.add_notes(notes, summary);
    builder.diagnostics.accept(outcome);
}

fn join(notes: &mut Vec<Note>, ties: &mut Ties) {
    // By the layer and time at which it should go on, and by its index: the latest note of a chain.
    let mut open = BTreeMap::<(u8, Beats, usize), Note>::new();
    let mut kept = 0;
    for index in 0..notes.len() {
        let Some((joined, [note, ..])) = notes.split_at_mut_checked(index) else { break };
        let (layer, start) = (note.engraving.layer, note.start);
        let waiting = open.range((layer, start, 0)..=(layer, start, usize::MAX));
        let continued = waiting.take(MOST_COMPARED).find(|&(&(.., held), latest)| {
            joined.get(held).is_some_and(|held| continues(note, held, latest))
        });
        let continued = continued.map(|(&key, _)| key).and_then(|key| open.remove_entry(&key));
        let held = continued.as_ref().map_or(kept, |&((.., held), _)| held);
        if note.has(NoteSigns::TIED) {
            note.engraving.signs.remove(NoteSigns::TIED);
            open.insert((layer, note.end(), held), note.clone());
        }
        if let (Some((_, latest)), Some(held)) = (continued, joined.get_mut(held)) {
            ties.joined.push((latest.span, note.span));
            change_figure(held, &latest, note);
            lengthen(held, note);
        } else {
            notes.swap(kept, index);
            kept += 1;
        }
    }
    notes.truncate(kept);
    ties.dropped.extend(open.values().map(|note| note.span));
}

/// A tie carries an accidental over a bar line, to a note that has none of its own.
fn continues(note: &Note, held: &Note, latest: &Note) -> bool {
    let position = note.engraving.position();
    let is_same = note.pitch == held.pitch
        || !note.has(NoteSigns::OWN_ACCIDENTAL) && position == latest.engraving.position();
    is_same && !note.has(NoteSigns::STRUCK)
}

/// An ornament or a tremolo starts at its own note of the chain. An ornament runs on through
/// plain notes, and a tremolo does not.
fn change_figure(held: &mut Note, latest: &Note, next: &Note) {
    let figure = |note: &Note| {
        note.expression.as_ref().map(|it| (it.ornament, it.tremolo.clone())).unwrap_or_default()
    };
    let (before, now) = (figure(latest), figure(next));
    if before != now && !matches!((before, &now), ((_, None), (None, None))) {
        let (after, (ornament, tremolo)) = (next.sounding().start - held.start, now);
        held.expression_mut().tied_figures.push(TiedFigure { after, ornament, tremolo });
    }
}

fn lengthen(held: &mut Note, next: &Note) {
    let (start, last) = (held.sounding().start, next.sounding());
    held.duration += next.duration;
    let sounding = Sounding { start, duration: last.start + last.duration - start };
    if sounding != held.sounding() {
        held.expression_mut().sounding = Some(sounding);
    }
}
