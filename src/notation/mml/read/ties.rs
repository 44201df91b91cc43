//! Joins the notes that `Tie` and `EndTie` have marked.

use std::collections::BTreeSet;

use super::event::{PhraseEvent, PlayedTone};
use crate::score::{Beats, Diagnostics, Span};

/// Makes one note of each chain, and gives the span of its first note with that of each other.
pub fn join(events: &mut Vec<PhraseEvent>, diagnostics: &mut Diagnostics) -> Vec<(Span, Span)> {
    let is_marked =
        |event: &PhraseEvent| event.tone().is_some_and(|tone| tone.starts_tie || tone.ends_tie);
    let place = |event: &PhraseEvent, tone: &PlayedTone, at: Beats| {
        (event.track, event.channel, tone.pitch.number, at)
    };
    let mut marked: Vec<(Beats, usize)> = events
        .iter()
        .zip(0..)
        .filter(|(event, _)| is_marked(event))
        .map(|(event, index)| (event.at, index))
        .collect();
    if marked.is_empty() {
        return Vec::new();
    }
    marked.sort_unstable();
    let mut ends: BTreeSet<_> = (events.iter().zip(0_usize..))
        .filter_map(|(event, index)| {
            let tone = event.tone().filter(|tone| tone.ends_tie)?;
            Some((place(event, tone, event.at), index))
        })
        .collect();

    let mut links = Vec::new();
    let mut absorbed = BTreeSet::new();
    for (_, index) in marked {
        let Some(mut note) = events.get(index).filter(|_| !absorbed.contains(&index)).cloned()
        else {
            continue;
        };
        let Some(&tone) = note.tone() else { continue };
        if ends.remove(&(place(&note, &tone, note.at), index)) {
            let help = "the note before needs `|Tie()`, and the same pitch, track and channel";
            diagnostics.warn(note.span, "no tie arrives at this `EndTie`", help);
        }
        let mut open = tone.starts_tie.then_some(note.span);
        while let Some(span) = open.take() {
            let wanted = place(&note, &tone, note.end());
            let found = ends.range((wanted, 0)..=(wanted, usize::MAX)).next().copied();
            let Some((end, next)) = found.and_then(|end| Some((end, events.get(end.1)?))) else {
                let help = "the next note needs `|EndTie()`, and the same pitch, track and channel";
                diagnostics.warn(span, "this `Tie` finds no note to join", help);
                break;
            };
            ends.remove(&end);
            absorbed.insert(end.1);
            links.push((note.span, next.span));
            (note.length, note.sounding) = (note.length + next.length, note.length + next.sounding);
            open = next.tone().is_some_and(|tone| tone.starts_tie).then_some(next.span);
        }
        if let Some(event) = events.get_mut(index) {
            *event = note;
        }
    }
    let mut indices = 0..;
    events.retain(|_| indices.next().is_some_and(|index| !absorbed.contains(&index)));
    links
}
