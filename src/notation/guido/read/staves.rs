//! Staves and braces, through which voices share dynamics, an instrument and its pedal.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::dynamics::Dynamics;
use crate::score::limits::Counter;
use crate::score::{Diagnostic, NoteSigns, Span};
use crate::written::{Pedal, Placed, Voice, followed_dynamics};

/// Counted from 1, at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StaffNumber(pub usize);

/// What a voice writes that bears on its neighbours.
#[derive(Default)]
pub(super) struct VoicePart {
    /// The staff that it starts on, if it says.
    pub staff: Option<StaffNumber>,
    /// The name in its first `\instr`.
    pub instrument: Option<String>,
    pub dynamics: Dynamics,
}

#[derive(Default)]
pub(super) struct Staves {
    /// One for each voice.
    pub parts: Vec<VoicePart>,
    /// The range of each `\accol`.
    pub braces: Vec<RangeInclusive<StaffNumber>>,
}

/// The voices that one may follow, the first choice first.
struct Neighbours {
    voices: Vec<usize>,
    /// The first staff of the narrowest brace around it.
    brace: Option<StaffNumber>,
}

impl Staves {
    /// Gives every voice its dynamics, and what it lacks from its neighbours. The error is a limit.
    pub fn share(self, voices: &mut [Voice]) -> Result<(), Diagnostic> {
        let neighbours: Vec<_> = (0..voices.len()).map(|voice| self.neighbours(voice)).collect();
        let mut copies = Counter::OTHER_EVENTS;
        self.share_dynamics(voices, &neighbours, &mut copies)?;
        self.share_instruments(voices, &neighbours, &mut copies)
    }

    /// Without a `\staff`, each voice has the staff of its own number.
    fn staff_of(&self, voice: usize) -> StaffNumber {
        self.parts.get(voice).and_then(|part| part.staff).unwrap_or(StaffNumber(voice + 1))
    }

    fn voices_on(&self, staff: StaffNumber) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(move |&voice| self.staff_of(voice) == staff)
    }

    /// Those on its staff and, unless that names an instrument, those on the first of its brace.
    fn neighbours(&self, voice: usize) -> Neighbours {
        let staff = self.staff_of(voice);
        let around = self.braces.iter().filter(|brace| brace.contains(&staff));
        let brace =
            around.min_by_key(|brace| brace.end().0 - brace.start().0).map(|it| *it.start());
        let mut voices: Vec<usize> = self.voices_on(staff).collect();
        if let Some(first) = brace
            && self.first_of(&voices, |part| part.instrument.is_some()).is_none()
        {
            voices.extend(self.voices_on(first));
        }
        Neighbours { voices, brace }
    }

    fn first_of(
        &self,
        voices: &[usize],
        wanted: impl Fn(&VoicePart) -> bool,
    ) -> Option<(usize, &VoicePart)> {
        let mut parts = voices.iter().filter_map(|&voice| Some((voice, self.parts.get(voice)?)));
        parts.find(|(_, part)| wanted(part))
    }

    /// The voice's own dynamics, if they name no level, and those of the voice that it follows.
    fn dynamics_to_follow(
        &self,
        voice: usize,
        near: &Neighbours,
    ) -> Option<(&Dynamics, &Dynamics)> {
        let own = &self.parts.get(voice).filter(|part| !part.dynamics.has_level)?.dynamics;
        let (leader, part) = (self.first_of(&near.voices, |part| part.dynamics.has_level))
            .or_else(|| self.first_of(&near.voices, |part| !part.dynamics.is_empty()))?;
        (leader != voice).then_some((own, &part.dynamics))
    }

    fn share_dynamics(
        &self,
        voices: &mut [Voice],
        neighbours: &[Neighbours],
        copies: &mut Counter,
    ) -> Result<(), Diagnostic> {
        for (voice, part) in voices.iter_mut().zip(&self.parts) {
            voice.dynamics = part.dynamics.own_marks(&voice.notes);
        }
        for (index, (voice, near)) in voices.iter_mut().zip(neighbours).enumerate() {
            let Some((own, led)) = self.dynamics_to_follow(index, near) else { continue };
            let span = voice.notes.first().map_or(Span::default(), |note| note.span);
            copies.add(led.marks.len(), span)?;
            voice.notes.sort_by_key(|note| note.start);
            voice.dynamics = followed_dynamics(&led.marks, &own.marks, &voice.notes);
            for note in voice.notes.iter_mut().filter(|note| !note.has(NoteSigns::GRACE)) {
                note.marks.accent |= led.accents.contains(&note.start);
            }
        }
        Ok(())
    }

    /// Voices are one instrument, with one pedal, if they have the same name and the same brace.
    fn share_instruments(
        &self,
        voices: &mut [Voice],
        neighbours: &[Neighbours],
        copies: &mut Counter,
    ) -> Result<(), Diagnostic> {
        let mut instruments = BTreeMap::<_, Vec<usize>>::new();
        for (index, near) in neighbours.iter().enumerate() {
            let is_named = |part: &VoicePart| part.instrument.is_some();
            let leader =
                self.first_of(&[index], is_named).or(self.first_of(&near.voices, is_named));
            let name = leader.and_then(|(_, part)| part.instrument.as_deref());
            instruments.entry((name, near.brace)).or_default().push(index);
            if let Some((leader, _)) = leader
                && let Ok([led, voice]) = voices.get_disjoint_mut([leader, index])
            {
                voice.instruments = copy(&led.instruments, copies)?;
            }
        }
        for members in instruments.values() {
            let pedals = common_pedal(members.iter().filter_map(|&index| voices.get(index)));
            for &index in members {
                if let Some(voice) = voices.get_mut(index) {
                    voice.pedals = copy(&pedals, copies)?;
                }
            }
        }
        Ok(())
    }
}

/// At one moment each voice's last mark counts, and one that lifts comes before one that presses.
fn common_pedal<'a>(voices: impl Iterator<Item = &'a Voice>) -> Vec<Placed<Pedal>> {
    let moments = voices.flat_map(|voice| voice.pedals.chunk_by(|a, b| a.at == b.at));
    let mut marks: Vec<_> = moments.filter_map(<[_]>::last).copied().collect();
    marks.sort_by_key(|mark| mark.value == Pedal::Down);
    Placed::merged(marks)
}

fn copy<T: Clone>(list: &[Placed<T>], copies: &mut Counter) -> Result<Vec<Placed<T>>, Diagnostic> {
    copies.add(list.len(), list.last().map_or(Span::default(), |last| last.span))?;
    Ok(list.to_vec())
}
