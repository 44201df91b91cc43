//! A tune or a passage in another key.

use std::collections::{BTreeMap, HashSet};
use std::iter;

use super::outline::TuneOutline;
use super::signatures::KeyFields;
use super::speller::{Motion, Speller};
use crate::notation::abc::build;
use crate::notation::abc::parse::chord_symbol::is_doubtful;
use crate::notation::abc::parse::field::midi::Directive;
use crate::notation::abc::read::{self, Tune};
use crate::notation::rewrite::{KeyChange, Replacement, Rewrite, linked};
use crate::notation::{Source, Transposer};
use crate::score::{Diagnostics, Span};
use crate::theory::{Interval, Key, Pitch};

pub const TRANSPOSER: Transposer =
    Transposer { stated_key: |_, score, note| score.key_at(note.start), ways: &[rewrite] };

fn rewrite(Source { text, piece, .. }: Source<'_>, change: KeyChange) -> Result<Rewrite, String> {
    let tune = read::tune(text, piece, &mut Diagnostics::default());
    let (outline, ties) = (TuneOutline::of(text, piece), build::ties(&tune));
    let keys = keys_of_pitches(&tune);
    // Grace notes, chords, their symbols and tied notes move together.
    let groups = keys.keys().map(|&note| (note, outline.group_of(note)));
    let links = Vec::from_iter(groups.chain(ties.iter().copied()));
    let covered = Vec::from_iter(outline.groups.iter().copied().filter(|&it| change.covers(it)));
    let reached = linked(&covered, &links);
    let chosen = HashSet::from_iter(keys.keys().copied().filter(|note| reached.contains(note)));

    let mut rewrite = Rewrite::default();
    let mut fields = KeyFields::new(text, &tune, &outline, &chosen, change, piece.span.start);
    let mut speller = Speller::new(text, &chosen, &ties, Motion::Interval(change.interval));
    for (voice, details) in tune.written.voices.iter().zip(&tune.details) {
        speller.respell(voice, details, &fields.follow(voice, details))?;
    }
    rewrite.replacements.extend(fields.into_replacements().chain(speller.replacements));
    rewrite.companions.extend(chosen.iter().filter(|&&note| !change.covers(note)));

    for &span in &outline.quoted {
        let symbol = text.get(span.range()).unwrap_or_default();
        let next = keys.range(span..).next().or(keys.last_key_value());
        let interval = next.map_or(change.interval, |(_, &key)| change.interval.in_key(key));
        if (change.covers(span) || reached.contains(&outline.group_of(span)))
            && (tune.has_chords || !is_doubtful(symbol.trim()))
            && let Some(text) = interval.chord_symbol(symbol, &tune.chord_types)
        {
            rewrite.replacements.push(Replacement { span, text });
            rewrite.companions.push(Span::new(span.start - 1, span.end + 1));
        }
    }
    if change.passage.is_none() {
        rewrite.replacements.extend(drones(text, &tune, &outline, change.interval));
    }
    Ok(rewrite)
}

/// The written key of every note but drums.
fn keys_of_pitches(tune: &Tune) -> BTreeMap<Span, Key> {
    let voices = tune.written.voices.iter().zip(&tune.details);
    let keys = voices.flat_map(|(voice, details)| {
        voice.notes.iter().filter_map(|note| {
            let context = details.context_of(note.span).filter(|it| !it.is_unpitched())?;
            Some((note.span, context.signature.key))
        })
    });
    keys.collect()
}

/// Moves the keys of each `%%MIDI drone`, and writes one out where the usual drone is switched on.
fn drones(text: &str, tune: &Tune, outline: &TuneOutline<'_>, by: Interval) -> Vec<Replacement> {
    let moved = |pitch: Pitch| pitch.transposed(by.semitones.into()).midi();
    let mut contexts = tune.details.iter().flat_map(|details| &details.contexts);
    let mut unwritten = contexts.find(|it| it.value.drone_on).map(|it| it.value.drone_notes());
    let mut replacements = Vec::new();
    for &(ref directive, span, mut value) in &outline.directives {
        match *directive {
            Directive::Drone(_, notes) => {
                unwritten = None;
                let numbers = iter::from_fn(|| {
                    value.take_while(|next| !next.is_ascii_digit());
                    Some(value.split_while(|next| next.is_ascii_digit()).span())
                });
                let keys = numbers.skip(1).zip(notes.map(|(key, _)| moved(key).to_string()));
                replacements.extend(keys.map(|(span, text)| Replacement { span, text }));
            }
            Directive::DroneOn(true) => {
                let Some((program, [first, second])) = unwritten.take() else { continue };
                let opening = text.get(span.start..value.offset()).unwrap_or_default();
                let closing = if opening.starts_with('[') { ']' } else { '\n' };
                let keys = format!("{} {}", moved(first.0), moved(second.0));
                let velocities = format!("{} {}", first.1.get(), second.1.get());
                let program = program.number();
                let directive =
                    format!("{opening}MIDI drone {program} {keys} {velocities}{closing}");
                replacements.push(Replacement::inserting(span.start, directive));
            }
            _ => {}
        }
    }
    replacements
}
