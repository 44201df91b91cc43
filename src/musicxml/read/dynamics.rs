//! The dynamics of a part, dealt out to its staves.

use std::collections::HashMap;

use crate::musicxml::syntax::{Item, ItemKind};
use crate::score::{NoteSigns, Span};
use crate::theory::Velocity;
use crate::written::{DynamicLevel, DynamicMark, Placed, Voice};

/// A mark reaches every staff of its part, unless the staff has its own level at that moment.
/// Both the `items` and the voice's notes are in order of time.
pub fn write(items: &[Placed<&Item>], staff: u8, voice: &mut Voice) {
    for together in items.chunk_by(|a, b| a.at == b.at) {
        let Some(&Placed { at, .. }) = together.first() else { continue };
        let kinds = || together.iter().map(|item| &item.value.kind);
        let next_note = voice.notes.partition_point(|note| note.start < at);
        let is_accent = kinds().any(|kind| matches!(kind, ItemKind::Sforzando));
        if is_accent {
            let struck = voice.notes.iter_mut().skip(next_note).take_while(|note| note.start == at);
            struck.filter(|note| !note.has(NoteSigns::GRACE)).for_each(|it| it.marks.accent = true);
        }
        // A printed mark outranks its `sound`, which for a sforzando is no lasting level.
        let levels = together.iter().filter_map(|item| match item.value.kind {
            ItemKind::Dynamic(DynamicLevel::Exact(_)) if is_accent => None,
            ItemKind::Dynamic(level) => Some((item.value.staff.unwrap_or(0) == staff, level)),
            _ => None,
        });
        let best =
            levels.max_by_key(|&(own, level)| (own, matches!(level, DynamicLevel::Named(_))));
        let level = best.map(|(_, level)| level);
        let wedges = kinds().filter_map(|kind| match *kind {
            ItemKind::Wedge(hairpin) => Some(hairpin),
            _ => None,
        });
        let wedge = wedges.reduce(|earlier, later| later.or(earlier));
        if level.is_none() && wedge.is_none() {
            continue;
        }
        if let Some(last) = voice.dynamics.last_mut().filter(|last| last.next_note == next_note) {
            last.goal = level;
        }
        let hairpin = wedge.flatten();
        voice.dynamics.push(DynamicMark { at, next_note, level, goal: None, hairpin });
    }
}

/// Overrules the dynamics for the notes at these spans.
pub fn set_own_velocities(velocities: Vec<(Span, Velocity)>, voices: &mut [Voice]) {
    if velocities.is_empty() {
        return;
    }
    let velocities: HashMap<Span, Velocity> = velocities.into_iter().collect();
    for note in voices.iter_mut().flat_map(|voice| &mut voice.notes) {
        note.velocity = velocities.get(&note.span).copied().unwrap_or(note.velocity);
    }
}
