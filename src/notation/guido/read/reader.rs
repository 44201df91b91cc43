//! One voice's notes, chords and rests, each placed in time.

use std::collections::BTreeMap;
use std::mem;

use super::dynamics::Dynamics;
use super::lyrics::Lyrics;
use super::ornament::{self, OrnamentSign};
use super::ties::Ties;
use super::{Grace, Shared, Tone, Voice};
use crate::notation::guido::syntax::{Carry, Element, Event, Head, Item, Name, Suffix};
use crate::notation::guido::tag::Unplayed;
use crate::score::{Beats, Change, Diagnostic, Diagnostics, Marks, Span, limits};

pub(super) fn voice(
    items: &[Item<'_>],
    shared: &mut Shared,
    diagnostics: &mut Diagnostics,
) -> Voice {
    let mut reader = Reader {
        shared,
        diagnostics,
        voice: Voice::default(),
        now: Beats::ZERO,
        carry: Carry::OPENING,
        carried_length: Carry::OPENING.duration.beats(),
        in_chord: false,
        moment: Moment::default(),
        latest: None,
        graces: GraceGroup::default(),
        open: Open::default(),
        detune: 0.0,
        accents_next: false,
        holds_next: false,
        ties: Ties::default(),
        dynamics: Dynamics::default(),
        lyrics: Lyrics::default(),
    };
    let outcome = (0..).zip(items).try_for_each(|(index, item)| reader.take(index, item, items));
    reader.diagnostics.accept(outcome);
    reader.end_graces();
    reader.hold_latest();
    reader.dynamics.apply(&mut reader.voice.tones);
    reader.voice
}

pub(super) struct Reader<'r> {
    pub shared: &'r mut Shared,
    pub diagnostics: &'r mut Diagnostics,
    pub voice: Voice,
    pub now: Beats,
    carry: Carry,
    carried_length: Beats,
    pub in_chord: bool,
    pub moment: Moment,
    /// The start and end of the latest note, chord or rest that took time.
    latest: Option<(Beats, Beats)>,
    graces: GraceGroup,
    pub open: Open,
    /// Semitones added outside any `\alter` range.
    pub detune: f64,
    pub accents_next: bool,
    pub holds_next: bool,
    pub ties: Ties,
    pub dynamics: Dynamics,
    pub lyrics: Lyrics,
}

/// The ranges that are open: counted, or by the index of their tags.
#[derive(Default)]
pub(super) struct Open {
    pub grace: usize,
    pub staccato: usize,
    pub accent: usize,
    pub fermata: usize,
    pub detunes: BTreeMap<usize, f64>,
    pub ornaments: BTreeMap<usize, OrnamentSign>,
    /// Where the voice goes on after each cue, and where its chord ended so far.
    pub cues: BTreeMap<usize, (Beats, Option<Beats>)>,
    /// Where each ending starts.
    pub endings: BTreeMap<usize, Beats>,
}

/// The note, chord or rest being read.
#[derive(Default)]
pub(super) struct Moment {
    first_tone: usize,
    /// Where its longest member ends, if any takes time.
    pub end: Option<Beats>,
    has_grace: bool,
    is_held: bool,
    is_counted_for_lyrics: bool,
}

#[derive(Default)]
struct GraceGroup {
    first_tone: usize,
    count: u32,
}

impl Reader<'_> {
    /// The error is a limit, at which the voice stops.
    fn take(&mut self, index: usize, item: &Item<'_>, all: &[Item<'_>]) -> Result<(), Diagnostic> {
        match &item.element {
            Element::Event(event) => {
                self.add_event(event, item.span)?;
                if !self.in_chord {
                    self.end_moment();
                }
            }
            Element::ChordStart => self.in_chord = true,
            Element::ChordEnd => {
                self.in_chord = false;
                self.end_moment();
            }
            Element::MissingComma => {}
            Element::Tag(tag) => self.direct(index, tag, item.span),
            &Element::RangeEnd(opener) => {
                if let Some(Item { span, element: Element::Tag(tag) }) = all.get(opener) {
                    self.close_range(opener, tag, *span);
                }
            }
        }
        Ok(())
    }

    fn add_event(&mut self, event: &Event, span: Span) -> Result<(), Diagnostic> {
        let inherited = self.carry.duration;
        self.carry = self.carry.after(event.suffix);
        if self.carry.duration != inherited {
            self.carried_length = self.carry.duration.beats();
        }
        let is_grace = self.open.grace > 0;
        let length = if is_grace { Grace::LENGTH } else { self.carried_length };
        if !is_grace && length > Beats::ZERO {
            let end = checked_end(self.now, length, span)?;
            self.shared.music.length = self.shared.music.length.max(end);
            self.moment.end = self.moment.end.max(Some(end));
        }
        self.moment.is_held |= self.open.fermata > 0;
        if self.lyrics.is_open() && !mem::replace(&mut self.moment.is_counted_for_lyrics, true) {
            self.lyrics.count_event(self.now);
        }
        match event.head {
            Head::Note(name) if length > Beats::ZERO => {
                self.add_tone(name, event.suffix, length, span);
            }
            Head::Tablature => self.notice(Unplayed::Tablature, span),
            Head::Note(_) | Head::Rest | Head::Empty => {}
        }
        Ok(())
    }

    fn add_tone(&mut self, name: &Name, suffix: Suffix, length: Beats, span: Span) {
        let detune = self.open.detunes.values().next_back().copied().unwrap_or(self.detune);
        let natural = self.carry.octave.natural(name.letter).transposed(detune);
        let pitch = natural.transposed(name.alteration(suffix));
        let index = self.voice.tones.len();
        let tied_since = self.ties.cover(pitch, index);
        if pitch.key().is_none() {
            return self.diagnostics.warn(
                span,
                "this note lies outside MIDI's range, `c-4` to `g6`, and is skipped",
                "check its octave: middle C is `c1`, and an octave carries on to later notes",
            );
        }
        let grace = (self.open.grace > 0).then(|| {
            if self.graces.count == 0 {
                self.graces.first_tone = self.moment.first_tone;
            }
            self.moment.has_grace = true;
            Grace { place: self.graces.count, of: 0 }
        });
        let sign = self.open.ornaments.values().next_back().filter(|_| grace.is_none());
        let accent = self.open.accent > 0 || self.accents_next && grace.is_none();
        let tone = Tone {
            span,
            index,
            pitch,
            length,
            velocity: Dynamics::opening(),
            marks: Marks { staccato: self.open.staccato > 0, accent },
            figure: sign.map(|sign| Box::new(sign.on(name.letter, natural))),
            grace,
            tied_since,
            is_cue: !self.open.cues.is_empty(),
        };
        self.voice.tones.push(Change { at: self.now, value: tone });
    }

    fn end_moment(&mut self) {
        let next = Moment { first_tone: self.voice.tones.len(), ..Moment::default() };
        let moment = mem::replace(&mut self.moment, next);
        let tones = self.voice.tones.get_mut(moment.first_tone..).unwrap_or_default();
        ornament::keep_highest(tones);
        let sounds = !tones.is_empty();
        self.graces.count += u32::from(moment.has_grace);
        if let Some(end) = moment.end.filter(|&end| end > self.now) {
            self.end_graces();
            self.accents_next &= !sounds;
            self.latest = Some((self.now, end));
            self.holds_next |= moment.is_held;
            self.hold_latest();
            self.now = end;
        }
    }

    /// Gives a fermata that waits for an event to the latest one.
    pub fn hold_latest(&mut self) {
        if mem::take(&mut self.holds_next) {
            let hold = self.latest.map(|(at, end)| Change { at, value: end - at });
            self.shared.music.holds.extend(hold);
        }
    }

    pub fn end_graces(&mut self) {
        let GraceGroup { first_tone, count } = mem::take(&mut self.graces);
        if count > 0 {
            let tones = self.voice.tones.iter_mut().skip(first_tone);
            tones.filter_map(|tone| tone.value.grace.as_mut()).for_each(|grace| grace.of = count);
        }
    }
}

fn checked_end(start: Beats, length: Beats, span: Span) -> Result<Beats, Diagnostic> {
    match start.checked_add(length) {
        Some(end) if end.to_f64() <= limits::BEATS as f64 => Ok(end),
        Some(_) => Err(Diagnostic::error(
            span,
            format!("the voice stops here: it lasts more than {} quarter notes", limits::BEATS),
            "lengths count whole notes: `c*4` is four of them, and `c/4` a quarter note",
        )),
        None => Err(Diagnostic::error(
            span,
            "the voice stops here: its lengths are too fine to add exactly",
            "use fewer different denominators",
        )),
    }
}
