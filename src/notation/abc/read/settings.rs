//! The meters, keys, clefs, tempos and instruments in a voice's contexts.

use std::rc::Rc;

use super::Context;
use crate::written::{Instrument, Placed, Voice};

/// `opening` is the context of the header.
pub(super) fn write(voice: &mut Voice, contexts: &[Placed<Rc<Context>>], opening: &Context) {
    voice.meters = changes(contexts, |context| Some(context.meter));
    voice.keys = changes(contexts, |context| Some(context.key()));
    voice.clefs = changes(contexts, |context| context.staff().clef);
    voice.instruments = changes(contexts, |&Context { channel, program, .. }| {
        Some(Instrument { channel, program })
    });
    let own_tempo = |context: &Context| context.tempo.filter(|_| context.tempo != opening.tempo);
    voice.tempos =
        changes(contexts, own_tempo).iter().map(|mark| mark.with(mark.value.0)).collect();
    for Placed { at, value: (channel, _), .. } in &mut voice.controls {
        let context = Placed::latest_in_time(contexts, *at).or(contexts.first());
        *channel = channel.or(context.and_then(|context| context.value.channel));
    }
}

/// The places at which one aspect of the context changes.
fn changes<T: PartialEq>(
    contexts: &[Placed<Rc<Context>>],
    aspect: impl Fn(&Context) -> Option<T>,
) -> Vec<Placed<T>> {
    let mut changes: Vec<Placed<T>> = Vec::new();
    for context in contexts {
        let is_new = |value: &T| changes.last().is_none_or(|last| last.value != *value);
        let value = aspect(&context.value).filter(is_new);
        changes.extend(value.map(|value| context.with(value)));
    }
    changes
}
