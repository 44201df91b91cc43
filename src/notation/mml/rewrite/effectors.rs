//! Transposing a text whose pitches are computed: each item that plays some gets `|Transpose( )`.

use std::collections::BTreeSet;

use super::parts::StatementParts;
use super::pitch::respelled;
use crate::notation::Source;
use crate::notation::mml::read::{ItemSounds, Trace};
use crate::notation::mml::syntax::{Body, Expr, Item, ItemSign, Statement, StatementKind, Term};
use crate::notation::rewrite::{KeyChange, Replacement, Rewrite};
use crate::score::Span;

pub(super) fn rewrite(
    Source { text, .. }: Source<'_>,
    change: KeyChange,
) -> Result<Rewrite, String> {
    let trace = Trace::of(text);
    ensure_is_written(&trace, &trace.statements, change)?;
    let (mut notes, mut effectors) = (BTreeSet::new(), Vec::new());
    let mut unvisited = Vec::from_iter(&trace.statements);
    while let Some(statement) = unvisited.pop() {
        let (span, sounds) = (statement.span, trace.sounds_of(statement.span));
        match &statement.kind {
            _ if !change.covers(span) => {}
            StatementKind::Item(item) if is_plain_note(item) => _ = notes.insert(span),
            StatementKind::Item(_) if !sounds.has_pitches && sounds.key.is_none() => {}
            StatementKind::Item(item) if !sounds.has_drums && change.contains(span) => {
                effectors.push(transposed(item, span, change.interval.semitones));
            }
            StatementKind::Item(Item { body: Body::Value(_), .. }) if sounds.has_pitches => {
                return Err("one call plays both drums and computed pitches; part them".to_owned());
            }
            StatementKind::Item(_) | StatementKind::If(_) | StatementKind::For(_) => {
                unvisited.extend(StatementParts::of(statement).blocks.into_iter().flatten());
            }
            _ => {}
        }
    }
    let notes = respelled(text, &trace, &notes, change, |span| Some(trace.note(span)?.key));
    Ok(Rewrite { replacements: [notes, effectors].concat(), companions: Vec::new() })
}

/// A passage cannot move the notes that it takes from elsewhere in the text.
pub(super) fn ensure_is_written(
    trace: &Trace,
    block: &[Statement],
    change: KeyChange,
) -> Result<(), String> {
    let mut covered = block.iter().filter(|it| change.passage.is_some() && change.covers(it.span));
    covered.try_for_each(|statement| match (&statement.kind, trace.sounds_of(statement.span)) {
        (
            StatementKind::Item(Item { body: Body::Value(_), .. }),
            ItemSounds { has_pitches: true, .. },
        ) => Err("the selection has a macro or a call; transpose the whole piece".to_owned()),
        _ => (StatementParts::of(statement).blocks.into_iter())
            .try_for_each(|block| ensure_is_written(trace, block, change)),
    })
}

fn is_plain_note(item: &Item) -> bool {
    matches!(item.body, Body::Note { .. })
        && !item.suffixes.iter().any(|suffix| matches!(suffix.sign, ItemSign::Effector(_)))
}

/// A `Transpose` that already ends the item takes the semitones in.
fn transposed(item: &Item, span: Span, semitones: i32) -> Replacement {
    let end = item.suffixes.iter().map(|suffix| suffix.span.end).fold(span.end, usize::max);
    let earlier = item.suffixes.last().and_then(|last| {
        let ItemSign::Effector(call) = &last.sign else { return None };
        let Term::Call(name, arguments) = &call.term else { return None };
        let ("Transpose", [only]) = (&**name, &arguments[..]) else { return None };
        Some((last.span, literal_number(&only.value)?))
    });
    let (span, already) = earlier.unwrap_or((Span::new(end, end), 0));
    match already.saturating_add(semitones) {
        0 => Replacement { span, text: String::new() },
        sum => Replacement { span, text: format!("|Transpose({sum})") },
    }
}

/// A whole number, with any minus sign.
pub(super) fn literal_number(value: &Expr) -> Option<i32> {
    match &value.term {
        Term::Number(number) => number.whole()?.try_into().ok(),
        Term::Negative(inner) => literal_number(inner)?.checked_neg(),
        _ => None,
    }
}
