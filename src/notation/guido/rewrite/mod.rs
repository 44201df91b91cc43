//! Musical edits, written as a person would write them.

mod plan;
mod spelling;

use std::collections::{BTreeMap, HashMap, HashSet};

use self::plan::Plan;
use self::spelling::{Names, Wording};
use super::lay_out;
use super::parse::{self, Variables};
use super::read::{self, Music};
use super::syntax::{Element, Item};
use crate::notation::NoteEdit;
use crate::notation::rewrite::{Replacement, Rewrite, linked};
use crate::score::{Diagnostics, Span};
use crate::theory::Key;

pub fn edit(text: &str, targets: &[Span], edit: NoteEdit) -> Result<Rewrite, String> {
    let ignored = &mut Diagnostics::default();
    let variables = Variables::declared_in(text);
    let voices = parse::voices(text, &variables, ignored);
    let music = read::music(&voices, ignored);
    let mut links = lay_out::ties(&music);
    if !matches!(edit, NoteEdit::Transpose(_)) {
        links.extend(tied_chords(&voices, &links));
    }
    let chosen = linked(targets, &links);
    let keys = keys_of(&music, &chosen, edit)?;

    let mut plans = BTreeMap::<Span, Plan>::new();
    for items in &voices {
        plan::voice(items, &chosen, &keys, edit, &mut plans)?;
    }
    let names = Names::used_in(plans.values().map(|plan| plan.event.head));
    let mut replacements = Vec::new();
    for (&span, plan) in &plans {
        let wording = plan.wording()?;
        if wording == Wording::default() {
            continue;
        }
        if plan.event.is_scattered {
            return Err("a note is written in pieces here; join its parts first".to_owned());
        }
        let text = wording.applied(text, span, plan.event.head, &names);
        replacements.push(Replacement { span, text });
    }
    spelling::keep_apart(text, &mut replacements);
    Ok(Rewrite { replacements, companions: chosen.into_iter().collect() })
}

/// Links the members of each chord that has a tied note: the tie holds only while that note
/// lasts as long as its chord.
fn tied_chords(voices: &[Vec<Item<'_>>], ties: &[(Span, Span)]) -> Vec<(Span, Span)> {
    let tied: HashSet<Span> = ties.iter().map(|&(from, _)| from).collect();
    let (mut links, mut members) = (Vec::new(), Vec::new());
    for item in voices.iter().flatten() {
        match item.element {
            Element::ChordStart => members.clear(),
            Element::Event(_) => members.push(item.span),
            Element::ChordEnd if members.iter().any(|member| tied.contains(member)) => {
                links.extend(members.iter().copied().zip(members.iter().copied().skip(1)));
            }
            _ => {}
        }
    }
    links
}

/// The key in which each chosen note first stands.
fn keys_of(
    music: &Music,
    chosen: &HashSet<Span>,
    edit: NoteEdit,
) -> Result<HashMap<Span, Key>, String> {
    let mut keys = HashMap::new();
    for voice in &music.voices {
        for tone in voice.tones.iter().filter(|tone| chosen.contains(&tone.value.span)) {
            if tone.value.grace.is_some() && !matches!(edit, NoteEdit::Transpose(_)) {
                return Err("a grace note always has the same length".to_owned());
            }
            keys.entry(tone.value.span).or_insert(music.signature(voice, tone.at).key);
        }
    }
    Ok(keys)
}
