//! The `K:` fields of a transposed tune. Those that are there move, and an inline one is added
//! wherever a voice would have the wrong signature: around a passage, or before drums.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::outline::{KeyField, TuneOutline};
use super::speller::SignatureChange;
use crate::notation::abc::read::{Context, Tune, VoiceDetails};
use crate::notation::abc::write::{accidental, key, letter};
use crate::notation::rewrite::{KeyChange, Replacement};
use crate::score::Span;
use crate::theory::{KeySignature, Letter, StaffPosition};
use crate::written::Voice;

pub(super) struct KeyFields<'a> {
    text: &'a str,
    outline: &'a TuneOutline<'a>,
    chosen: &'a HashSet<Span>,
    change: KeyChange,
    /// The offsets of the fields that move.
    moving: HashSet<usize>,
    /// `K:none` stays, unless ornaments need a key for their neighbour notes.
    has_ornaments: bool,
    /// Several voices may share a field.
    rewritten: BTreeMap<Span, String>,
}

impl<'a> KeyFields<'a> {
    pub fn new(
        text: &'a str,
        tune: &Tune,
        outline: &'a TuneOutline<'a>,
        chosen: &'a HashSet<Span>,
        change: KeyChange,
        tune_start: usize,
    ) -> Self {
        // For each field, whether the first pitch under it moves, in each voice that has a note.
        let mut firsts = HashMap::<usize, Vec<Option<bool>>>::new();
        for (voice, details) in tune.written.voices.iter().zip(&tune.details) {
            for (offset, _) in fields_of(details, outline) {
                let next = voice.notes.partition_point(|note| note.span.start < offset);
                firsts.entry(offset).or_default().extend(voice.notes.get(next).map(|note| {
                    let is_drum = details.context_of(note.span).is_some_and(Context::is_unpitched);
                    (!is_drum).then(|| chosen.contains(&note.span))
                }));
            }
        }
        let moves = |(offset, field): &(&usize, &KeyField)| match firsts.get(offset) {
            Some(all) if !all.is_empty() => {
                all.contains(&Some(true)) && !all.contains(&Some(false))
            }
            _ => change.covers(field.value),
        };
        let moving = outline.keys.range(tune_start..).filter(moves).map(|(&at, _)| at).collect();
        let has_ornaments = tune.written.has_ornaments();
        Self { text, outline, chosen, change, moving, has_ornaments, rewritten: BTreeMap::new() }
    }

    /// Writes a voice's fields, and gives the signatures that it then has.
    pub fn follow(&mut self, voice: &Voice, details: &VoiceDetails) -> Vec<SignatureChange> {
        let mut fields = fields_of(details, self.outline).peekable();
        let (mut old, mut new) = (KeySignature::default(), KeySignature::default());
        let (mut changes, mut is_keyless) = (Vec::new(), false);
        for note in voice.notes.iter().map(Some).chain([None]) {
            let reached = note.map_or(usize::MAX, |note| note.span.start);
            while let Some((offset, field)) = fields.next_if(|&(offset, _)| offset < reached) {
                if let Some(tonic) = field.parameters.tonic {
                    is_keyless =
                        self.slice(tonic).eq_ignore_ascii_case("none") && !self.has_ornaments;
                }
                old = field.parameters.signature_after(old);
                new = match self.moving.contains(&offset) && !is_keyless {
                    true => self.rewrite(field, old, new),
                    false => field.parameters.signature_after(new),
                };
                changes.push(SignatureChange { offset, signature: new });
            }
            let Some(note) = note else { break };
            let moves = self.chosen.contains(&note.span) && !is_keyless;
            let wanted = if moves { self.change.interval.signature(old) } else { old };
            if !wanted.is_like(&new) {
                let offset = self.outline.group_of(note.span).start;
                self.rewritten.insert(Span::new(offset, offset), format!("[K:{}]", key(wanted)));
                new = wanted;
                changes.push(SignatureChange { offset, signature: new });
            }
        }
        changes
    }

    /// Moves a field that gave the signature `old` and now follows `previous`. Gives its new one.
    fn rewrite(
        &mut self,
        KeyField { parameters, value }: &KeyField,
        old: KeySignature,
        previous: KeySignature,
    ) -> KeySignature {
        let (interval, wanted) =
            (self.change.interval.in_key(old.key), self.change.interval.signature(old));
        if interval.is_octaves() || !parameters.has_signature() {
            return parameters.signature_after(previous);
        }
        if let Some(tonic) = parameters.tonic {
            let has_mode_apart =
                self.slice(tonic).starts_with(|it| Letter::from_char(it).is_some());
            let name =
                if has_mode_apart { wanted.key.tonic_name() } else { wanted.key.short_name() };
            self.rewritten.insert(tonic, name);
        }
        let moved = parameters.transposed(interval);
        for &(span, position, alteration) in &moved.accidentals {
            self.rewritten.insert(span, accidental(alteration) + &letter(position));
        }
        // A letter that `exp` left natural may now need a sign.
        let mut new = moved.signature_after(previous);
        let mut added = String::new();
        for name in
            Letter::ALL.into_iter().filter(|&it| new.alteration(it) != wanted.alteration(it))
        {
            let position = StaffPosition { letter: name, octave: 5 };
            added += &format!(" {}{}", accidental(wanted.alteration(name)), letter(position));
        }
        self.rewritten.insert(Span::new(value.end, value.end), added);
        Letter::ALL.into_iter().for_each(|name| new.alter(name, wanted.alteration(name)));
        new
    }

    pub fn into_replacements(self) -> impl Iterator<Item = Replacement> {
        self.rewritten.into_iter().map(|(span, text)| Replacement { span, text })
    }

    fn slice(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }
}

/// Those that hold for a voice, with their offsets.
fn fields_of<'a>(
    details: &VoiceDetails,
    outline: &'a TuneOutline<'_>,
) -> impl Iterator<Item = (usize, &'a KeyField)> {
    let barriers = details.accidental_barriers.iter();
    barriers.filter_map(|&offset| Some((offset, outline.keys.get(&offset)?)))
}
