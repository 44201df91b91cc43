//! How a player departs from the written times: swing, grace notes and gaps between notes.

use crate::notation::abc::parse::field::midi::GraceLength;
use crate::notation::abc::read::{Context, VoiceDetails};
use crate::score::{Beats, Fraction, Measure, Meter, Note, NoteSigns, Sounding, Span};
use crate::written::{Placed, Rest, Voice};

/// One playing of a note, a chord or a rest.
struct PlayedSound {
    layer: u8,
    span: Span,
    written: Sounding,
    swung: Sounding,
}

/// Gives the notes the times at which they sound, and takes the grace notes out of them.
pub(super) fn apply<'a>(
    notes: &mut Vec<Note>,
    rests: impl Iterator<Item = (Beats, &'a Placed<Rest>)>,
    voice: &Voice,
    details: &VoiceDetails,
    measures: &[Measure],
) -> Vec<Note> {
    let is_grace = |note: &Note| note.has(NoteSigns::GRACE);
    let is_strict = |context: &Context| {
        !context.hornpipe && context.broken_share.is_none() && *context.trim.numer() == 0
    };
    if details.contexts.iter().all(|context| is_strict(&context.value))
        && !notes.iter().any(is_grace)
    {
        return Vec::new();
    }
    let mut sounds = sounds(notes, rests);
    swing(&mut sounds, voice, details, measures);

    let place = |note: &Note| (note.engraving.layer, note.start);
    for chord in notes.chunk_by_mut(|a, b| place(a) == place(b)) {
        let found = chord.first().and_then(|note| {
            sounds.get(
                sounds.partition_point(|sound| (sound.layer, sound.written.start) < place(note)),
            )
        });
        let Some(sound) = found else { continue };
        let Some(context) = details.context_of(sound.span) else { continue };
        let (graces, main) =
            chord.split_at_mut(chord.iter().take_while(|note| is_grace(note)).count());
        let time = place_graces(graces, sound.swung, context);
        for note in main {
            let duration = if note.has(NoteSigns::SLURRED) {
                time.duration
            } else {
                trimmed(time.duration, context)
            };
            if (Sounding { duration, ..time }) != sound.written {
                note.expression_mut().sounding = Some(Sounding { duration, ..time });
            }
        }
    }
    notes
        .extract_if(.., |note| is_grace(note))
        .filter(|grace| grace.duration > Beats::ZERO)
        .collect()
}

/// In order of layer and time.
fn sounds<'a>(
    notes: &[Note],
    rests: impl Iterator<Item = (Beats, &'a Placed<Rest>)>,
) -> Vec<PlayedSound> {
    let notes = notes.iter().filter(|note| !note.has(NoteSigns::GRACE));
    let all = (notes.map(|note| (note.engraving.layer, note.span, note.start, note.duration)))
        .chain(rests.map(|(at, rest)| (rest.value.layer, rest.span, at, rest.value.length)));
    let mut sounds: Vec<PlayedSound> = all
        .map(|(layer, span, start, duration)| {
            let written = Sounding { start, duration };
            PlayedSound { layer, span, written, swung: written }
        })
        .collect();
    let place = |sound: &PlayedSound| (sound.layer, sound.written.start);
    sounds.sort_by_key(place);
    sounds.dedup_by_key(|sound| place(sound));
    sounds
}

fn swing(
    mut sounds: &mut [PlayedSound],
    voice: &Voice,
    details: &VoiceDetails,
    measures: &[Measure],
) {
    while let Some(first) = sounds.split_off_first_mut() {
        if let Some(share) =
            sounds.first().and_then(|second| share(first, second, voice, details, measures))
            && let Some(second) = sounds.split_off_first_mut()
        {
            let both = first.written.duration + second.written.duration;
            let duration = both * share;
            first.swung.duration = duration;
            second.swung =
                Sounding { start: first.written.start + duration, duration: both - duration };
        }
    }
}

/// The share of their time that the first of two sounds takes, if they are not played as written.
fn share(
    first: &PlayedSound,
    second: &PlayedSound,
    voice: &Voice,
    details: &VoiceDetails,
    measures: &[Measure],
) -> Option<Fraction> {
    let (a, b) = (first.written, second.written);
    let is_pair = first.layer == second.layer && b.start == a.start + a.duration;
    let context = details.context_of(first.span).filter(|_| is_pair)?;
    let broken = |share| {
        let signs = Placed::latest_in_text(&details.broken_rhythms, first.span.start)?;
        (signs.span == first.span).then_some((share, signs.value))
    };
    match context.broken_share.and_then(broken) {
        Some((share, 1)) if a.duration == b.duration.part(3, 1) => Some(share),
        Some((share, -1)) if b.duration == a.duration.part(3, 1) => Some(Fraction::from(1) - share),
        _ if context.hornpipe => {
            let meter = context.meter.unwrap_or_default();
            let half = Beats::note_value(if Some(meter) == Meter::new(2, 4) { 16 } else { 8 });
            let is_even = |sound: &PlayedSound| {
                let tuplet = Placed::latest_in_text(&voice.tuplets, sound.span.start);
                sound.written.duration == half
                    && tuplet.is_none_or(|tuplet| tuplet.span.end <= sound.span.start)
            };
            let bar = measures
                .get(measures.partition_point(|bar| bar.start <= a.start).checked_sub(1)?)?;
            let is_on_beat = (a.start - bar.downbeat()).is_multiple_of(half + half);
            (is_even(first) && is_even(second) && is_on_beat && !meter.is_compound())
                .then_some(Fraction::new_raw(2, 3))
        }
        _ => None,
    }
}

/// Grace notes take their time from the front of `main`. Gives what is left of it.
fn place_graces(graces: &mut [Note], mut main: Sounding, context: &Context) -> Sounding {
    if graces.is_empty() {
        return main;
    }
    let written = graces.iter().fold(Beats::ZERO, |sum, grace| sum + grace.duration);
    let total = match context.grace.unwrap_or(GraceLength::OfUnit(Fraction::new_raw(1, 4))) {
        GraceLength::OfUnit(share) => (written * share).min(main.duration.part(1, 2)),
        GraceLength::OfNote(share) => (main.duration * share).min(main.duration.part(7, 8)),
    };
    let scale = total.checked_div(written).unwrap_or_default();
    for grace in graces {
        (grace.start, grace.duration) = (main.start, grace.duration * scale);
        main = Sounding { start: grace.end(), duration: main.duration - grace.duration };
    }
    main
}

/// What is left of `duration` after the gap that `%%MIDI trim` asks for.
fn trimmed(duration: Beats, context: &Context) -> Beats {
    let left = duration - context.unit() * context.trim;
    if left > Beats::ZERO { left } else { duration }
}
