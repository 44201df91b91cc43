//! Items to voices, in written order: which voice each item belongs to, and what each field does.

use std::ops::ControlFlow;

use super::Tune;
use super::accidentals::AccidentalReach;
use super::decoration::Shorthands;
use super::voice::VoiceReader;
use crate::notation::Piece;
use crate::notation::abc::parse::field::key::{self, Parameters};
use crate::notation::abc::parse::field::midi::{self, Directive};
use crate::notation::abc::parse::field::{order, time, unsupported};
use crate::notation::abc::parse::{self, text};
use crate::notation::abc::syntax::{Element, Field, Item};
use crate::notation::scan::Scanner;
use crate::score::limits::{self, Counter};
use crate::score::{Diagnostic, Diagnostics, Span};
use crate::written::{Level, Opening};

/// What a field counts for among events, since it may make a new context.
const FIELD_WEIGHT: usize = 4;

/// Reads up to any limit that the tune passes.
pub fn tune(text: &str, piece: &Piece, diagnostics: &mut Diagnostics) -> Tune {
    let mut reader = Reader::new();
    // Above the first tune these can only be the book's own title, or prose that looks like a field.
    let is_default = |item: &Item<'_>| match &item.element {
        Element::Field(field) => !"TPVWws".contains(field.letter),
        _ => false,
    };
    let mut defaults = parse::file_header(text, piece.preamble).filter(is_default);
    if defaults.try_for_each(|item| reader.take(&item, diagnostics)).is_continue() {
        let _ = parse::tune(
            text,
            piece.span,
            diagnostics,
            #[inline(always)]
            |item, found| reader.take(item, found),
        );
    }
    reader.finish(piece.span.end, diagnostics)
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Header,
    /// After the header, before any music or `V:`.
    Opening,
    Music,
}

#[derive(Debug)]
struct Reader<'a> {
    tune: Tune,
    stage: Stage,
    voices: Vec<VoiceReader<'a>>,
    /// What a new voice starts from.
    template: VoiceReader<'a>,
    current: Option<usize>,
    shorthands: Shorthands<'a>,
    /// The letters that label parts.
    labels: Vec<char>,
    notes: Counter,
    other_events: Counter,
}

impl<'a> Reader<'a> {
    fn new() -> Self {
        let (tune, stage, voices, template, current, shorthands, labels) = Default::default();
        let (notes, other_events) = (Counter::NOTES, Counter::OTHER_EVENTS);
        Self { tune, stage, voices, template, current, shorthands, labels, notes, other_events }
    }

    #[inline(always)]
    fn take(&mut self, item: &Item<'a>, diagnostics: &mut Diagnostics) -> ControlFlow<()> {
        let voice = self.current.and_then(|index| self.voices.get_mut(index));
        let outcome = match (&item.element, voice) {
            (Element::Note(note), Some(voice)) if self.stage == Stage::Music => {
                self.notes.add(1, item.span).and_then(|()| voice.add_note(note, diagnostics))
            }
            _ => self.read(item, diagnostics),
        };
        diagnostics.accept(outcome).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    fn count(&mut self, &Item { span, ref element }: &Item<'a>) -> Result<(), Diagnostic> {
        let others = match element {
            Element::Note(_) => return self.notes.add(1, span),
            Element::Chord { notes, .. } | Element::Graces(notes) => {
                return self.notes.add(notes.len(), span);
            }
            Element::Tie | Element::SlurStart | Element::SlurEnd => 0,
            // These may reach every voice.
            Element::Field(Field { letter: 'I' | 'K' | 'P', .. }) => {
                FIELD_WEIGHT + self.voices.len()
            }
            Element::Field(_) => FIELD_WEIGHT,
            _ => 1,
        };
        self.other_events.add(others, span)
    }

    /// The error is a limit, at which reading stops.
    fn read(&mut self, item: &Item<'a>, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        self.count(item)?;
        match &item.element {
            Element::Field(field @ Field { letter: 'w', .. }) => {
                let syllables = self.voice().add_verse(field);
                self.other_events.add(syllables, item.span)?;
            }
            Element::Field(field) => {
                let outcome = self.field(field, item.span, diagnostics);
                diagnostics.accept(outcome);
            }
            Element::BodyStart => {
                self.in_scope(|voice| voice.context_mut().unit = Some(voice.context.unit()));
                self.stage = Stage::Opening;
            }
            Element::LineEnd => self.voices.iter_mut().for_each(VoiceReader::end_line),
            _ => {
                self.stage = Stage::Music;
                let index = match self.current {
                    Some(index) => index,
                    None => self.add_voice("1", item.span)?,
                };
                if let Some(voice) = self.voices.get_mut(index) {
                    voice.read(item, &self.shorthands, diagnostics)?;
                }
            }
        }
        Ok(())
    }

    fn finish(self, end: usize, diagnostics: &mut Diagnostics) -> Tune {
        let Self { mut tune, voices, template, labels, .. } = self;
        let header = template.context;
        let tempo = header.tempo.map(|(tempo, _)| tempo).unwrap_or_default();
        tune.written.opening = Opening { meter: header.meter, key: header.key(), tempo };
        for mut voice in voices {
            if voice.written.name.is_empty() {
                let is_numbered = voice.id.bytes().all(|byte| byte.is_ascii_digit());
                voice.written.name =
                    if is_numbered { format!("Voice {}", voice.id) } else { voice.id.to_owned() };
            }
            let (written, details) = voice.finish(end, &header, diagnostics);
            tune.written.voices.push(written);
            tune.details.push(details);
        }
        if let Some((order, span)) = &tune.written.part_order
            && let Some(letter) = order.iter().filter(|letter| !labels.contains(letter)).min()
        {
            diagnostics.warn(
                *span,
                format!("the tune has no part {letter}; it is skipped"),
                format!("put a line `P:{letter}` where that part starts"),
            );
        }
        tune.written.finish();
        tune
    }

    fn add_voice(&mut self, id: &'a str, span: Span) -> Result<usize, Diagnostic> {
        if self.voices.len() == limits::TRACKS {
            let message = format!("a tune can have at most {} voices", limits::TRACKS);
            return Err(Diagnostic::error(span, message, "merge some voices"));
        }
        self.other_events.add(self.template.size(), span)?;
        self.voices.push(VoiceReader::clone(&self.template));
        // Voices that shared a channel would share an instrument.
        self.template.context_mut().channel = None;
        let index = *self.current.insert(self.voices.len() - 1);
        self.voice().id = id;
        Ok(index)
    }

    /// The current voice, or the template before there is one.
    fn voice(&mut self) -> &mut VoiceReader<'a> {
        let current = self.current.and_then(|index| self.voices.get_mut(index));
        current.unwrap_or(&mut self.template)
    }

    fn every_voice(&mut self) -> impl Iterator<Item = &mut VoiceReader<'a>> {
        self.voices.iter_mut().chain([&mut self.template])
    }

    /// Changes all voices until the music starts, and the current one from then on.
    fn in_scope(&mut self, mut change: impl FnMut(&mut VoiceReader<'a>)) {
        match self.stage {
            Stage::Header | Stage::Opening => self.every_voice().for_each(change),
            Stage::Music => change(self.voice()),
        }
    }

    fn field(
        &mut self,
        field: &Field<'a>,
        span: Span,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let value = field.value;
        match field.letter {
            'K' => {
                let mut parameters = key::key(value, diagnostics)?;
                field.continuations.iter().for_each(|&line| parameters.read(line, diagnostics));
                self.key(&parameters, span);
            }
            'V' => self.select_voice(field, diagnostics)?,
            'M' => {
                let meter = time::meter(value)?;
                self.in_scope(|voice| voice.context_mut().set_meter(meter));
            }
            'L' => {
                let unit = time::unit_length(value)?;
                self.in_scope(|voice| voice.context_mut().unit = Some(unit));
            }
            'Q' => {
                if let Some(tempo) = time::tempo(value, self.voice().context.unit())? {
                    self.in_scope(|voice| voice.context_mut().tempo = Some((tempo, value.span())));
                }
            }
            'P' if self.stage == Stage::Header => {
                self.tune.written.part_order =
                    order::order(value)?.map(|order| (order, value.span()));
            }
            'P' => self.start_part(value),
            'I' => self.directive(value)?,
            'U' => self.shorthands.define(value)?,
            's' => {
                if let Some(voice) = self.current.and_then(|index| self.voices.get_mut(index)) {
                    voice.add_symbols(field, &self.shorthands);
                }
            }
            'm' => return Err(unsupported(value.span(), "a macro", "write its notes out")),
            _ => self.text_field(field),
        }
        Ok(())
    }

    fn key(&mut self, parameters: &Parameters, span: Span) {
        let is_shared = self.stage != Stage::Music;
        self.in_scope(|voice| {
            voice.forget_accidentals(span.start);
            let context = voice.context_mut();
            context.signature = parameters.signature_after(context.signature);
            let staff = if is_shared { &mut context.shared_staff } else { &mut context.own_staff };
            *staff = parameters.staff.over(*staff);
        });
    }

    fn select_voice(
        &mut self,
        field: &Field<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let mut rest = field.value;
        let id = rest.word().map(|word| word.rest()).ok_or_else(|| {
            let message = "expected the name of a voice; this is ignored";
            Diagnostic::warning(field.value.span(), message, "write one such as `V:1` or `V:Alto`")
        })?;
        match self.voices.iter().position(|voice| voice.id == id) {
            Some(index) => self.current = Some(index),
            None => drop(self.add_voice(id, field.value.span())?),
        }
        if self.stage == Stage::Opening {
            self.stage = Stage::Music;
        }
        let mut parameters = Parameters::default();
        for &line in [rest].iter().chain(&field.continuations) {
            parameters.read(line, diagnostics);
        }
        let voice = self.voice();
        if let Some(name) = parameters.name {
            voice.written.name = name;
        }
        if !rest.is_done() || !field.continuations.is_empty() {
            voice.context_mut().own_staff = parameters.staff.over(voice.context.own_staff);
        }
        Ok(())
    }

    fn start_part(&mut self, label: Scanner<'a>) {
        let is_one_letter = !label.peek_second().is_some_and(char::is_alphabetic);
        if let Some(letter) = label.peek().filter(char::is_ascii_uppercase)
            && is_one_letter
            && self.tune.written.part_order.is_some()
        {
            self.labels.extend(Some(letter).filter(|letter| !self.labels.contains(letter)));
            self.every_voice().for_each(|voice| voice.start_part(letter, label.offset()));
        }
        let voice = self.voice();
        voice.written.markers.push(voice.clock.place(label.span(), label.rest().to_owned()));
    }

    fn directive(&mut self, value: Scanner<'a>) -> Result<(), Diagnostic> {
        let mut rest = value;
        let name = rest.take_while(|next| next.is_alphanumeric() || next == '-');
        match name.to_ascii_lowercase().as_str() {
            "midi" => {
                if let Some(directive) = midi::directive(rest)? {
                    self.midi(&directive, value.span());
                }
            }
            "propagate-accidentals" => {
                let reach = match rest.trimmed().rest() {
                    "pitch" => AccidentalReach::EveryOctave,
                    "octave" => AccidentalReach::SameOctave,
                    "not" => AccidentalReach::OwnNote,
                    _ => {
                        let message = "expected `pitch`, `octave` or `not`; this is ignored";
                        let help = "write it as in `%%propagate-accidentals octave`";
                        return Err(Diagnostic::warning(value.span(), message, help));
                    }
                };
                self.every_voice().for_each(|voice| voice.context_mut().accidental_reach = reach);
            }
            "abc-include" => {
                return Err(unsupported(
                    value.span(),
                    "`abc-include`",
                    "paste that file's text here",
                ));
            }
            "transpose" => {
                return Err(unsupported(value.span(), "`%%transpose`", "use `%%MIDI transpose`"));
            }
            _ => {}
        }
        Ok(())
    }

    fn midi(&mut self, directive: &Directive, span: Span) {
        match *directive {
            Directive::ChordName(ref name, ref intervals) => {
                self.tune.chord_types.insert(name.clone(), intervals.clone());
            }
            Directive::Control(channel, kind) => {
                let voice = self.voice();
                voice.written.controls.push(voice.clock.place(span, (channel, kind)));
            }
            Directive::Program(_) | Directive::Channel(_) => {
                self.voice().context_mut().apply(directive)
            }
            _ => self.in_scope(|voice| {
                voice.context_mut().apply(directive);
                if let Directive::Beat(loudness, _) = *directive {
                    voice.decorations().dynamic = Some(Level::Exact(loudness));
                }
            }),
        }
    }

    fn text_field(&mut self, field: &Field<'a>) {
        let lines: Vec<&str> = field.lines().map(|line| line.rest()).collect();
        let value = text::unescaped(&lines.join(" "));
        let name = match field.letter {
            _ if value.is_empty() => return,
            'T' => return self.tune.written.add_title(value),
            'R' => {
                let hornpipe = value.to_ascii_lowercase().starts_with("hornpipe");
                self.in_scope(|voice| voice.context_mut().hornpipe = hornpipe);
                "rhythm"
            }
            'A' => "area",
            'B' => "book",
            'C' => "composer",
            'D' => "discography",
            'F' => "file",
            'G' => "group",
            'H' => "history",
            'N' => "notes",
            'O' => "origin",
            'S' => "source",
            'W' => "words",
            'X' => "number",
            'Z' => "transcription",
            _ => return,
        };
        self.tune.written.metadata.push((name.to_owned(), value));
    }
}
