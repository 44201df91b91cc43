//! Da capo, dal segno, Fine and coda: the marks of all voices, as signs in each.

use super::{Tune, place};
use crate::score::{Beats, Diagnostic, Diagnostics, Span};
use crate::written::Navigation::{self, Coda, Fine, Return, Segno, ToCoda};
use crate::written::{Placed, Sign, Voice};

/// Far more than a piece has. Each is looked for in every voice.
const MOST_MARKS: usize = 100;

type JumpMark = Placed<Navigation>;

/// The tune's text ends at `end`.
pub(super) fn add(tune: &mut Tune, end: usize, diagnostics: &mut Diagnostics) {
    let marks = followed(gathered(tune), diagnostics);
    if let Some(mark) = marks.get(MOST_MARKS) {
        let message = format!("expected at most {MOST_MARKS} marks of jumps; none is followed");
        return diagnostics.warn(mark.span, message, "give the order with `P:`");
    }
    let length = tune.written.voices.iter().map(|voice| voice.length).max().unwrap_or_default();
    if let Some(warning) = unplayed(&marks, length) {
        diagnostics.push(warning);
    }
    for voice in &mut tune.written.voices {
        marks.iter().for_each(|mark| insert(voice, mark, end));
    }
}

fn is_return(mark: &JumpMark) -> bool {
    matches!(mark.value, Return { .. })
}

/// The marks of all voices, each at the time when it acts, and in that order.
fn gathered(tune: &Tune) -> Vec<JumpMark> {
    let mut written = Vec::new();
    for (voice, details) in tune.written.voices.iter().zip(&tune.details) {
        written.extend(details.navigation.iter().map(|mark| (mark, BarTime::around(mark, voice))));
    }
    let jumps = written.iter().filter(|(mark, _)| is_return(mark));
    let mut jump_times: Vec<Beats> = jumps.map(|(_, bar)| bar.end).collect();
    jump_times.sort();
    let Some(&first_jump) = jump_times.first() else { return Vec::new() };
    let segnos = written.iter().filter(|(mark, _)| mark.value == Segno);
    let first_segno = segnos.map(|(mark, _)| mark.at).min();
    let says_to_coda = written.iter().any(|(mark, _)| mark.value == ToCoda);

    let acting = written.iter().filter_map(|&(mark, bar)| {
        let (at, value) = match mark.value {
            // A second sign beside the jump only says where that leads.
            Segno if Some(mark.at) > first_segno && jump_times.binary_search(&bar.end).is_ok() => {
                return None;
            }
            // The same sign marks the way to the coda and the coda itself.
            Coda if mark.at < first_jump && !says_to_coda => {
                (if mark.at == bar.start { bar.start } else { bar.end }, ToCoda)
            }
            Segno | Coda => (mark.at, mark.value),
            Fine | ToCoda | Return { .. } => (bar.end, mark.value),
        };
        Some(Placed { at, span: mark.span, value })
    });
    let mut marks: Vec<JumpMark> = acting.collect();
    // Of several jumps at one place, one that says `al Fine` counts.
    marks.sort_by_key(|mark| (mark.at, mark.value));
    marks.reverse();
    marks.dedup_by(|a, b| a.at == b.at && (a.value == b.value || is_return(a) && is_return(b)));
    marks.reverse();
    marks
}

/// The written time of the bar in which a mark stands.
#[derive(Clone, Copy)]
struct BarTime {
    start: Beats,
    end: Beats,
}

impl BarTime {
    fn around(mark: &JumpMark, voice: &Voice) -> Self {
        let lines = &voice.bar_lines;
        let (earlier, later) = lines.split_at(lines.partition_point(|line| line.span < mark.span));
        Self {
            start: earlier.last().map_or(Beats::ZERO, |line| line.at),
            end: later.first().map_or(voice.length, |line| line.at),
        }
    }
}

/// Leaves out the jumps that have no Fine or coda: in a dance book they mean "as often as needed".
fn followed(mut marks: Vec<JumpMark>, diagnostics: &mut Diagnostics) -> Vec<JumpMark> {
    let first = |wanted| marks.iter().find(|mark| mark.value == wanted).map(|mark| mark.at);
    let (has_fine, segno, to_coda) = (first(Fine).is_some(), first(Segno), first(ToCoda));
    let coda = marks.iter().rfind(|mark| mark.value == Coda).map(|mark| mark.at);
    let last_jump = marks.iter().rfind(|mark| is_return(mark)).map(|mark| mark.at);
    let leaves_for_coda = to_coda.is_some() && to_coda < coda;
    marks.retain_mut(|Placed { at, span, value }| {
        let Return { to_segno, al_fine } = value else { return true };
        let has_goal = has_fine || coda >= Some(*at);
        let missing = match () {
            () if *al_fine && !has_fine => Some(("Fine", "put `!fine!` where the tune ends")),
            () if *to_segno && has_goal && segno.is_none_or(|segno| segno >= *at) => {
                Some(("segno", "put `!segno!` where the music goes back to"))
            }
            () => None,
        };
        if let Some((sign, help)) = missing {
            diagnostics.warn(*span, format!("this jump has no {sign}, and is not followed"), help);
        }
        *al_fine |= has_fine && !leaves_for_coda && Some(*at) == last_jump;
        has_goal && missing.is_none() && *at > Beats::ZERO
    });
    if marks.iter().any(is_return) { marks } else { Vec::new() }
}

/// The warning for music that is written after the tune's last way back to its Fine.
fn unplayed(marks: &[JumpMark], length: Beats) -> Option<Diagnostic> {
    let jump = marks.iter().find(|mark| matches!(mark.value, Return { al_fine: true, .. }))?;
    let exit = marks.iter().find(|mark| matches!(mark.value, Fine | ToCoda))?;
    (exit.value == Fine && exit.at <= jump.at && jump.at < length).then(|| {
        Diagnostic::warning(
            jump.span,
            "this jump ends the tune at its Fine, so the music after it is not played",
            "make that music a tune of its own, or give the order with `P:`",
        )
    })
}

/// Puts a mark among the signs of the repeats at its moment. A voice that is too short waits for it.
fn insert(voice: &mut Voice, &Placed { at, value, .. }: &JumpMark, end: usize) {
    let first = voice.signs.partition_point(|sign| sign.at < at);
    let here = || voice.signs.iter().skip(first).take_while(|sign| sign.at == at);
    let is_in_ending = here().any(|sign| sign.value == Sign::EndingEnd);
    let comes_before = |sign: &&Placed<Sign>| match sign.value {
        _ if matches!(value, Segno | Coda) => true,
        Sign::Navigation(_) => true,
        // A section is repeated before it is left, but a mark in an ending acts in that ending.
        Sign::RepeatEnd { .. } => !is_in_ending,
        _ => false,
    };
    let index = first + here().take_while(comes_before).count();
    let span = place::at_or_after(voice, at).map_or(Span::new(end, end), |place| place.span);
    voice.signs.insert(index, Placed { at, span, value: Sign::Navigation(value) });
    voice.length = voice.length.max(at);
}
