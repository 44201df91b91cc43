//! One layer's notes as chords and rests that fill the bars.

use super::notes::{LayerNotes, SpelledNote};
use super::rhythm::{Slice, Splitting, rhythm};
use super::{Bar, Event, Grace, Layer, NoteValue, Tone};
use crate::score::limits::Counter;
use crate::score::{Beats, NoteSigns, Span};

/// An event starts at each of the `cuts`. Notes that overlap become tied chords. `None` if
/// there are more events and tones than `size` allows.
pub(super) fn layer(
    LayerNotes { notes, graces }: &LayerNotes<'_>,
    mut cuts: Vec<Beats>,
    bars: &[Bar],
    splitting: Splitting,
    size: &mut Counter,
) -> Option<Layer> {
    cuts.extend(notes.iter().flat_map(|it| [it.note.start, it.note.end()]));
    cuts.extend(graces.iter().map(|it| it.note.start));
    cuts.extend(bars.iter().map(Bar::end));
    cuts.sort();
    cuts.dedup();
    let slices = slices(notes, &cuts);

    let mut slices = slices.as_slice();
    let mut filler = Filler { coming: notes, graces, sounding: Vec::new(), is_in_slur: false };
    let mut layer = Layer::default();
    for bar in bars {
        let mut events = rhythm(bar, take_while(&mut slices, |it| it.end <= bar.end()), splitting);
        for event in &mut events {
            filler.fill(event);
            size.add(event.tones.len().max(1), Span::default()).ok()?;
        }
        events.shrink_to_fit();
        layer.bars.push(events);
    }
    Some(layer)
}

fn take_while<'a, T>(list: &mut &'a [T], wanted: impl Fn(&T) -> bool) -> &'a [T] {
    let taken;
    (taken, *list) = list.split_at(list.iter().take_while(|item| wanted(item)).count());
    taken
}

fn slices(mut notes: &[SpelledNote<'_>], cuts: &[Beats]) -> Vec<Slice> {
    let (mut start, mut sounds_until) = (Beats::ZERO, Beats::ZERO);
    let slice = |&end: &Beats| {
        let begun = take_while(&mut notes, |it| it.note.start < end);
        sounds_until = begun.iter().map(|it| it.note.end()).fold(sounds_until, Ord::max);
        Slice { is_rest: sounds_until <= start, start: std::mem::replace(&mut start, end), end }
    };
    cuts.iter().filter(|&&cut| cut > Beats::ZERO).map(slice).collect()
}

/// Gives the events their notes, in order of time.
struct Filler<'a> {
    coming: &'a [SpelledNote<'a>],
    graces: &'a [SpelledNote<'a>],
    sounding: Vec<SpelledNote<'a>>,
    is_in_slur: bool,
}

impl Filler<'_> {
    fn fill(&mut self, event: &mut Event) {
        let (start, end) = (event.start, event.end());
        self.sounding.retain(|it| it.note.end() > start);
        self.sounding.extend(take_while(&mut self.coming, |it| it.note.start <= start));
        self.sounding.sort_by(|a, b| a.tone.pitch.midi().total_cmp(&b.tone.pitch.midi()));
        event.graces = graces(take_while(&mut self.graces, |it| it.note.start <= start));
        event.tones.reserve_exact(self.sounding.len());
        for &SpelledNote { note, tone } in &self.sounding {
            let (starts, ends) = (note.start == start, note.end() <= end);
            let (is_tied, is_held) = (tone.is_tied || !ends, tone.is_held || !starts);
            event.tones.push(Tone { is_tied, is_held, ..tone });
            event.marks.accent |= note.marks.accent && starts;
            event.marks.staccato |= note.marks.staccato && ends;
            let Some(expression) = &note.expression else { continue };
            event.is_staccatissimo |= expression.staccatissimo && ends;
            event.ornament = expression.ornament.filter(|_| starts).or(event.ornament);
            event.arpeggio = expression.arpeggio.filter(|_| starts).or(event.arpeggio);
            let alternates = event.tremolo.iter().flat_map(|it| &it.alternates_with).flatten();
            if alternates.count() == 0 && expression.tremolo.is_some() {
                event.tremolo.clone_from(&expression.tremolo);
            }
        }
        if !event.is_rest() {
            self.add_slur(event);
        }
    }

    fn add_slur(&mut self, event: &mut Event) {
        let goes_on = self.sounding.iter().any(|it| it.note.end() > event.end());
        let is_slurred = self.sounding.iter().any(|it| it.note.has(NoteSigns::SLURRED));
        let leads_on = is_slurred && !self.coming.is_empty() || self.is_in_slur && goes_on;
        (event.starts_slur, event.ends_slur) =
            (leads_on && !self.is_in_slur, self.is_in_slur && !leads_on);
        self.is_in_slur = leads_on;
    }
}

fn graces(notes: &[SpelledNote<'_>]) -> Vec<Grace> {
    let chords = notes.chunk_by(|_, next| next.note.has(NoteSigns::IN_CHORD));
    let grace = |chord: &[SpelledNote<'_>]| {
        let length = chord.iter().map(|it| it.note.duration).max().unwrap_or_default();
        let value = NoteValue::of(length).unwrap_or_else(|| NoteValue::covering(length));
        Grace { tones: chord.iter().map(|it| it.tone).collect(), value }
    };
    chords.map(grace).collect()
}
