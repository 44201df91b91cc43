//! The notes that an ornament stands for.

use crate::score::{Beats, Ornament, OrnamentKind};
use crate::theory::Pitch;

/// The length of an ornament's quick notes.
const QUICK: Beats = Beats::note_value(32);
const MOST_TRILL_NOTES: u32 = 1024;

/// Each note's start within `length`, and its pitch. The last is the main note, held to the end.
/// If that `is_sounding` already, through a tie, a quick figure starts with its neighbour.
pub(super) fn onsets(
    main: Pitch,
    length: Beats,
    ornament: Ornament,
    is_sounding: bool,
) -> Vec<(Beats, Pitch)> {
    let Ornament { kind, upper, lower } = ornament;
    let quickly = |pitches: &[Pitch]| {
        let step = QUICK.min(length.part(1, pitches.len().max(4) as u32));
        let pitches = pitches.strip_prefix(&[main]).filter(|_| is_sounding).unwrap_or(pitches);
        (0..).zip(pitches).map(|(index, &pitch)| (step.part(index, 1), pitch)).collect()
    };
    match kind {
        OrnamentKind::UpperMordent => quickly(&[main, upper, main]),
        OrnamentKind::LowerMordent => quickly(&[main, lower, main]),
        OrnamentKind::LongUpperMordent => quickly(&[main, upper, main, upper, main]),
        OrnamentKind::LongLowerMordent => quickly(&[main, lower, main, lower, main]),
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
