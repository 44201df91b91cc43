//! Voices to a score, in playing order.

mod accompaniment;
mod chord_symbol;
mod feel;
mod notes;
mod repeats;
mod timeline;

use std::cmp::Reverse;
use std::rc::Rc;

use self::timeline::Timeline;
use super::read::Tune;
use super::read::context::Context;
use super::read::voice::Voice;
use crate::score::{
    self, Beats, Change, Control, ControlKind, Diagnostic, Diagnostics, Score, Span, TempoChange,
    Track, limits,
};

pub(super) fn score(tune: Tune<'_>, diagnostics: &mut Diagnostics) -> Score {
    let mut played = timeline::play(&tune, diagnostics);
    let mut score = Score { length: played.length, ..Score::default() };

    // Bars and the key follow the first voice that has any music.
    let header = [Change { at: Beats::ZERO, value: Rc::clone(&tune.opening) }];
    let contexts = || played.voices.iter().map(|voice| voice.contexts.as_slice());
    let lead = contexts().find(|contexts| !contexts.is_empty()).unwrap_or(&header);
    score.meters = changes(lead, |context| context.meter);
    score.keys = changes(lead, |context| context.signature.key.transposed(context.transposition()));
    score.measures = score::measures(&score.meters, &played.bar_lines, score.length);
    score.tempos = tempos(&tune.opening, contexts());

    for (track, (voice, timeline)) in tune.voices.iter().zip(&mut played.voices).enumerate() {
        add_track(&mut score, track, voice, timeline);
        notes::add(&mut score, track, timeline, diagnostics);
    }
    diagnostics.accept(accompaniment::add(&mut score, &played.voices, &tune.chord_types));

    score.sort();
    score.markers.dedup();
    drop(played);
    Score { title: tune.title, metadata: tune.metadata, ..score }
}

/// The spans of each two notes that a tie joins, on any playing.
pub(super) fn ties(tune: &Tune<'_>) -> Vec<(Span, Span)> {
    let ignored = &mut Diagnostics::default();
    let voices = timeline::play(tune, ignored).voices;
    voices.iter().flat_map(|voice| notes::add(&mut Score::default(), 0, voice, ignored)).collect()
}

fn add_track(score: &mut Score, track: usize, voice: &Voice<'_>, timeline: &mut Timeline<'_>) {
    let is_numbered = voice.id.bytes().all(|byte| byte.is_ascii_digit());
    let by_id = || if is_numbered { format!("Voice {}", voice.id) } else { voice.id.to_owned() };
    let clefs = changes(&timeline.contexts, |context| context.staff().clef);
    score.tracks.push(Track {
        name: voice.name.clone().filter(|name| !name.is_empty()).unwrap_or_else(by_id),
        accompaniment: false,
        clefs: clefs
            .iter()
            .filter_map(|clef| Some(Change { at: clef.at, value: clef.value?.0 }))
            .collect(),
    });
    score.markers.append(&mut timeline.markers);

    let programs = changes(&timeline.contexts, |context| (context.channel, context.program));
    // Until a voice names an instrument it leaves its channel's alone, which `program c n` may set.
    let programs = programs.iter().skip_while(|change| change.value.1.is_none());
    score.controls.extend(programs.map(|&Change { at, value: (channel, program) }| Control {
        at,
        track,
        channel,
        kind: ControlKind::Program(program.unwrap_or_default()),
    }));
    score.controls.extend(timeline.controls.iter().map(
        |&Change { at, value: (channel, kind) }| Control {
            at,
            track,
            channel: channel.or_else(|| timeline.context_at(at)?.channel),
            kind,
        },
    ));
}

/// The tempo is everyone's, whichever voice changes it.
fn tempos<'c>(
    opening: &Context,
    voices: impl Iterator<Item = &'c [Change<Rc<Context>>]>,
) -> Vec<TempoChange> {
    let mut marks = vec![Change { at: Beats::ZERO, value: opening.tempo }];
    for contexts in voices {
        let changes = changes(contexts, |context| context.tempo);
        marks.extend(changes.into_iter().skip_while(|change| change.value == opening.tempo));
    }
    // Of several at one moment, the one written last wins.
    marks.sort_by_key(|mark| (mark.at, Reverse(mark.value.map(|(_, span)| span))));
    marks.dedup_by_key(|mark| mark.at);
    let tempos = marks.into_iter().map(|Change { at, value }| TempoChange {
        at,
        tempo: value.map(|(tempo, _)| tempo).unwrap_or_default(),
        gradual: false,
    });
    let mut tempos: Vec<_> = tempos.collect();
    tempos.dedup_by(|later, earlier| later.tempo == earlier.tempo);
    tempos
}

/// The moments at which one aspect of a voice's context changes.
fn changes<T: PartialEq>(
    contexts: &[Change<Rc<Context>>],
    aspect: impl Fn(&Context) -> T,
) -> Vec<Change<T>> {
    let mut changes: Vec<_> = contexts
        .iter()
        .map(|change| Change { at: change.at, value: aspect(&change.value) })
        .collect();
    changes.dedup_by(|later, earlier| later.value == earlier.value);
    changes
}

fn too_many_notes(span: Span) -> Diagnostic {
    Diagnostic::error(
        span,
        format!("the tune stops here: played out, it has more than {} notes", limits::NOTES),
        "use fewer repeats, or split the tune",
    )
}
