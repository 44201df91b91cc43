//! The bars of one voice.

use itertools::Itertools;

use super::marks::marks;
use super::note::{PitchPrinter, multiplier};
use super::{fields, rhythm, text};
use crate::layout::{Bar, Direction, Event, Losses, Staff, Tone};
use crate::score::{Beats, Fraction, Meter};
use crate::written::{DynamicLevel, Hairpin, Instrument, Loudness, Pedal};

/// A bar's text without its bar lines, and its events in the order of that text.
pub(super) struct BarText<'a> {
    pub text: String,
    pub events: Vec<&'a Event>,
}

pub(super) fn bars<'a>(
    staff: &'a Staff,
    bars: &[Bar],
    unit: Beats,
    losses: &mut Losses,
) -> Vec<BarText<'a>> {
    let mut pitches = PitchPrinter::default();
    (pitches.signature, pitches.octaves) =
        (staff.key, fields::clef_octaves(staff.clef) + fields::typed_octaves(staff));
    let mut printer = VoicePrinter {
        text: String::new(),
        pitches,
        unit,
        meter: bars.first().and_then(|bar| bar.meter),
        instrument: staff.instrument,
        may_follow_jump: false,
        losses,
    };
    let mut texts =
        Vec::from_iter(bars.iter().enumerate().map(|(index, bar)| printer.bar(staff, index, bar)));
    if let Some(last) = texts.last_mut() {
        staff
            .last_directions
            .iter()
            .filter(|&it| *it != Direction::RampEnd)
            .for_each(|direction| printer.direction(direction));
        last.text += &printer.text;
    }
    texts
}

struct VoicePrinter<'a> {
    text: String,
    pitches: PitchPrinter,
    unit: Beats,
    meter: Option<Meter>,
    instrument: Instrument,
    /// Whether the note before this bar may be another than the one that is written there.
    may_follow_jump: bool,
    losses: &'a mut Losses,
}

impl VoicePrinter<'_> {
    fn bar<'a>(&mut self, staff: &'a Staff, index: usize, bar: &Bar) -> BarText<'a> {
        self.pitches.start_bar();
        if std::mem::replace(&mut self.meter, bar.meter) != bar.meter {
            self.field('M', &fields::meter(bar.meter));
        }
        let mut layers = Vec::from_iter(staff.bar(index));
        let is_silent =
            |events: &[Event]| events.iter().all(|it| it.is_rest() && it.fermata.is_none());
        while layers.len() > 1 && layers.pop_if(|events| is_silent(events)).is_some() {}
        for (layer, events) in layers.iter().enumerate() {
            if layer == 0 {
                self.layer(events, bar, 'z');
            } else {
                self.text += " & ";
                self.pitches.forget_signs();
                self.layer(&rhythm::with_rests_joined(events), bar, 'x');
            }
        }
        self.may_follow_jump = bar.ends_section;
        BarText {
            text: std::mem::take(&mut self.text),
            events: layers.into_iter().flatten().collect(),
        }
    }

    fn layer(&mut self, events: &[Event], bar: &Bar, rest: char) {
        let mut broken_length = None;
        for (index, event) in events.iter().enumerate() {
            let onward = events.get(index..).unwrap_or_default();
            if broken_length.is_none() && rhythm::stands_apart(events, index, bar) {
                self.text.push(' ');
            }
            event.directions.iter().for_each(|direction| self.direction(direction));
            self.text.extend(rhythm::tuplet_sign(onward));
            let broken =
                rhythm::broken_rhythm(onward, self.unit).filter(|_| broken_length.is_none());
            let length = broken_length.or(broken.map(|(_, length)| length));
            self.event(
                event,
                length.unwrap_or_else(|| rhythm::typed_length(event)),
                rest,
                index == 0,
            );
            self.text.extend(broken.map(|(sign, _)| sign));
            broken_length = broken.map(|(_, length)| length);
        }
    }

    fn event(&mut self, event: &Event, length: Beats, rest: char, starts_bar: bool) {
        self.text.extend(event.starts_slur.then_some('('));
        self.graces(event);
        self.text.extend(marks(event, self.losses));
        let length = multiplier(self.units(length));
        let is_tie_sure = !(starts_bar && self.may_follow_jump);
        match event.tones.as_slice() {
            [] => self.text += &format!("{rest}{length}"),
            tones => self.chord(tones, &length, is_tie_sure),
        }
        self.text.extend(event.ends_slur.then_some(')'));
        if event.is_rest() && !event.syllables.is_empty() {
            self.losses.add("syllables under rests are left out");
        }
    }

    fn chord(&mut self, tones: &[Tone], length: &str, is_tie_sure: bool) {
        let are_all_tied = tones.iter().all(|tone| tone.is_tied);
        let is_tie_sure =
            is_tie_sure && tones.iter().tuple_windows().all(|(a, b)| a.position != b.position);
        self.text.extend((tones.len() > 1).then_some('['));
        for tone in tones {
            self.text += &self.pitches.pitch(tone, tone.is_held && is_tie_sure);
            self.text.extend((tone.is_tied && !are_all_tied).then_some('-'));
        }
        self.text.extend((tones.len() > 1).then_some(']'));
        self.text += length;
        self.text.extend(are_all_tied.then_some('-'));
    }

    /// A length that the reader's numbers cannot hold is rounded.
    fn units(&self, length: Beats) -> Fraction {
        const LARGEST: i64 = 1_000_000;
        let units_a_quarter = Beats::whole(1).checked_div(self.unit).unwrap_or_default();
        (length * units_a_quarter).to_fraction_within(LARGEST)
    }

    fn graces(&mut self, event: &Event) {
        if event.graces.is_empty() {
            return;
        }
        self.text.push('{');
        for grace in &event.graces {
            if grace.tones.len() > 1 {
                self.losses.add("a chord of grace notes keeps only one of them");
            }
            self.text.extend(grace.tones.last().map(|tone| self.pitches.pitch(tone, false)));
        }
        self.text.push('}');
    }

    fn direction(&mut self, direction: &Direction) {
        match *direction {
            Direction::Marker(ref marker) => self.field('P', &text::enclosed(marker)),
            Direction::Key(signature) => {
                self.field('K', &fields::key(signature));
                self.pitches.signature = signature;
                self.pitches.forget_signs();
            }
            Direction::Clef(clef) => {
                self.field('K', &fields::clef(clef));
                self.pitches.octaves = fields::clef_octaves(clef);
                self.pitches.forget_signs();
            }
            Direction::Tempo(tempo) => self.field('Q', &fields::tempo(tempo, self.meter)),
            Direction::RampStart(ramp) => {
                self.text += &format!("\"^{}\"", ramp.kind.abbreviation())
            }
            Direction::Instrument(instrument) => {
                let from = std::mem::replace(&mut self.instrument, instrument);
                fields::instrument(from, instrument).for_each(|it| self.field('I', &it));
            }
            Direction::ChordSymbol(ref symbol) => {
                self.text += &format!("\"{}\"", text::chord_symbol(symbol));
            }
            Direction::Dynamic(DynamicLevel::Named(dynamic)) => {
                self.text += &format!("!{}!", dynamic.name());
            }
            Direction::Dynamic(DynamicLevel::Exact(Loudness { first, strong, weak })) => {
                self.field('I', &format!("MIDI beat {first} {strong} {weak} 1"));
            }
            Direction::HairpinStart(Hairpin::Crescendo) => self.text += "!<(!",
            Direction::HairpinStart(Hairpin::Diminuendo) => self.text += "!>(!",
            Direction::HairpinEnd(Hairpin::Crescendo) => self.text += "!<)!",
            Direction::HairpinEnd(Hairpin::Diminuendo) => self.text += "!>)!",
            Direction::Pedal(Pedal::Down) => self.text += "!ped!",
            Direction::Pedal(Pedal::Up) => self.text += "!ped-up!",
            Direction::RampEnd => self.text += "\"^a tempo\"",
            // Only those at the start are kept, and they stand in the voice's heading.
            Direction::Control(_) => {}
        }
    }

    fn field(&mut self, letter: char, value: &str) {
        self.text += &format!("[{letter}:{value}]");
    }
}
