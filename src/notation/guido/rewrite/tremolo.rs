//! The second pitches of tremolos, which stand in a string and move with the written notes.

use std::collections::{BTreeMap, HashMap};

use super::plan::EventEdit;
use super::spelling::{Names, Revision, Wording};
use crate::notation::guido::parse;
use crate::notation::guido::read::second_notes;
use crate::notation::guido::syntax::{Carry, Element, Head, NoteOrRest};
use crate::notation::guido::tag::{Tag, TagKind, TagValue};
use crate::notation::rewrite::Replacement;
use crate::score::{Diagnostics, Span};
use crate::theory::Key;

/// Transposes `pitch=` in each tremolo whose notes are all `chosen`, each in its key.
pub fn transposed(
    text: &str,
    chosen: &HashMap<Span, Key>,
    edit: EventEdit<'_>,
    names: &Names,
) -> Result<Vec<Replacement>, String> {
    let mut replacements = BTreeMap::new();
    for Alternation { offset, pitches, mut carry, key } in alternations(text, chosen) {
        for (span, name, suffix) in second_notes(pitches).unwrap_or_default() {
            carry = carry.after(suffix);
            let note = NoteOrRest { head: Head::Note(name), suffix, is_scattered: false };
            let (new, spelling) = edit(note, carry, key)?;
            let wording =
                Wording { spelling, octave: Some(Revision::Write(new.octave)), duration: None };
            let span = Span::new(offset + span.start, offset + span.end);
            replacements.insert(span, wording.applied(text, span, note.head, names));
        }
    }
    Ok(replacements.into_iter().map(|(span, text)| Replacement { span, text }).collect())
}

/// The string of a `pitch=`, with what it takes from the tremolo's first note.
struct Alternation<'a> {
    offset: usize,
    pitches: &'a str,
    carry: Carry,
    key: Key,
}

fn alternations<'a>(text: &'a str, chosen: &HashMap<Span, Key>) -> Vec<Alternation<'a>> {
    let (mut found, mut carries) = (Vec::new(), HashMap::<usize, Carry>::new());
    parse::voices(text, &mut Diagnostics::default(), &mut |voice, items, _| {
        let carry = carries.entry(voice).or_default();
        // The index of each note, and its key if it is chosen.
        let mut notes = Vec::new();
        for (index, item) in items.iter().enumerate() {
            match item.element {
                Element::Event(event) => {
                    *carry = carry.after(event.suffix);
                    if matches!(event.head, Head::Note(_) | Head::Tablature(Some(_))) {
                        notes.push((index, *carry, chosen.get(&item.span)));
                    }
                }
                Element::RangeEnd(opener) => {
                    let (_, covered) =
                        notes.split_at(notes.partition_point(|&(at, ..)| at < opener));
                    if let Some(Element::Tag(tag)) = items.get(opener).map(|item| &item.element)
                        && let Some((offset, pitches)) = second_pitches(text, tag)
                        && let Some(&(_, carry, Some(&key))) = covered.first()
                        && covered.iter().all(|(.., key)| key.is_some())
                    {
                        found.push(Alternation { offset, pitches, carry, key });
                    }
                }
                _ => {}
            }
        }
        Ok(())
    });
    found
}

/// Where they start in the text, unless a variable gives them.
fn second_pitches<'a>(text: &'a str, tag: &Tag<'_>) -> Option<(usize, &'a str)> {
    let mut parameters = tag.parameters.iter().filter(|_| tag.kind == TagKind::Tremolo);
    let parameter = parameters.find(|parameter| parameter.key == Some("pitch"))?;
    let TagValue::Text(pitches) = parameter.value else { return None };
    let quoted = text.get(parameter.span.range()).filter(|written| !written.starts_with('$'))?;
    let (place, pitches) = quoted.match_indices(pitches).next()?;
    Some((parameter.span.start + place, pitches))
}
