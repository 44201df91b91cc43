//! A tune's voices, and what each field does to them.

use super::Tune;
use super::accidentals::AccidentalReach;
use super::decoration::Shorthands;
use super::voice::VoiceReader;
use crate::notation::abc::parse::field::key::{self, Parameters};
use crate::notation::abc::parse::field::midi::{self, Directive};
use crate::notation::abc::parse::field::{order, time, unsupported};
use crate::notation::abc::parse::text;
use crate::notation::abc::syntax::Field;
use crate::notation::scan::Scanner;
use crate::score::limits::{self, PieceSize};
use crate::score::{Diagnostic, Diagnostics, Span};
use crate::written::{DynamicLevel, TempoDirection};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Stage {
    #[default]
    Header,
    /// After the header, before any music or `V:`.
    Opening,
    Music,
}

#[derive(Debug, Default)]
pub(super) struct Reader<'a> {
    pub tune: Tune,
    pub stage: Stage,
    pub voices: Vec<VoiceReader<'a>>,
    /// What a new voice starts from.
    pub template: VoiceReader<'a>,
    pub current: Option<usize>,
    pub shorthands: Shorthands<'a>,
    /// The letters that label parts.
    pub labels: Vec<char>,
    /// The header's `P:`, if it is prose.
    pub unread_order: Option<Span>,
    /// Whether a directive has said how far accidentals reach.
    pub states_reach: bool,
    pub size: PieceSize,
    /// Of the tune's text.
    bytes: usize,
}

impl<'a> Reader<'a> {
    pub fn for_text(bytes: usize) -> Self {
        Self { bytes, ..Self::default() }
    }

    pub fn add_voice(&mut self, id: &'a str, span: Span) -> Result<usize, Diagnostic> {
        if self.voices.len() == limits::TRACKS {
            let message = format!("a tune can have at most {} voices", limits::TRACKS);
            return Err(Diagnostic::error(span, message, "merge some voices"));
        }
        self.size.other_events.add(self.template.size(), span)?;
        self.voices.push(VoiceReader::clone(&self.template));
        // Voices that shared a channel would share an instrument.
        self.template.context_mut().channel = None;
        let index = *self.current.insert(self.voices.len() - 1);
        let (bytes, voice) = (self.bytes, self.voice());
        voice.id = id;
        if index == 0 {
            voice.make_first(bytes);
        }
        Ok(index)
    }

    /// The current voice, or the template before there is one.
    pub fn voice(&mut self) -> &mut VoiceReader<'a> {
        let current = self.current.and_then(|index| self.voices.get_mut(index));
        current.unwrap_or(&mut self.template)
    }

    fn every_voice(&mut self) -> impl Iterator<Item = &mut VoiceReader<'a>> {
        self.voices.iter_mut().chain([&mut self.template])
    }

    /// Changes all voices until the music starts, and the current one from then on.
    pub fn in_scope(&mut self, mut change: impl FnMut(&mut VoiceReader<'a>)) {
        match self.stage {
            Stage::Header | Stage::Opening => self.every_voice().for_each(change),
            Stage::Music => change(self.voice()),
        }
    }

    pub fn field(
        &mut self,
        field: &Field<'a>,
        span: Span,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let value = field.value;
        match field.letter {
            'K' => self.key(&key::key(field, diagnostics)?, span),
            'V' => self.select_voice(field, diagnostics)?,
            'M' => {
                let meter = time::meter(value, diagnostics)?;
                self.in_scope(|voice| voice.context_mut().set_meter(meter));
            }
            'L' => {
                let unit = time::unit_length(value)?;
                self.in_scope(|voice| voice.context_mut().unit = Some(unit));
            }
            'Q' => self.tempo(value)?,
            'P' if self.stage == Stage::Header => {
                let order = order::order(value)?;
                self.unread_order = (order.is_none() && !value.is_done()).then(|| value.span());
                self.tune.written.part_order = order.map(|order| (order, value.span()));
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

    fn tempo(&mut self, value: Scanner<'a>) -> Result<(), Diagnostic> {
        let voice = self.voice();
        let tempo = time::tempo(value, voice.context.unit());
        if let Ok(Some(tempo)) = tempo {
            self.in_scope(|voice| voice.context_mut().tempo = Some((tempo, value.span())));
        } else if let Some(direction) = TempoDirection::in_tempo_mark(value.rest()) {
            voice.written.tempo_directions.push(voice.clock.place(value.span(), direction));
        } else {
            tempo?;
        }
        Ok(())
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
        {
            self.labels.extend(Some(letter).filter(|letter| !self.labels.contains(letter)));
            if self.tune.written.part_order.is_some() {
                self.every_voice().for_each(|voice| voice.start_part(letter, label.offset()));
            }
        }
        let voice = self.voice();
        voice.written.markers.push(voice.clock.place(label.span(), text::unescaped(label.rest())));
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
                self.states_reach = true;
                self.set_reach(reach);
            }
            // These mark the files that Maestro writes for a game, which sign each octave anew.
            "part-name" | "song-title" if !self.states_reach => {
                self.set_reach(AccidentalReach::SameOctave);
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

    fn set_reach(&mut self, reach: AccidentalReach) {
        self.every_voice().for_each(|voice| voice.context_mut().accidental_reach = reach);
    }

    fn midi(&mut self, directive: &Directive, span: Span) {
        self.states_reach |= matches!(directive, Directive::AccidentalsCarry(_));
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
                    voice.decorations().dynamic = Some(DynamicLevel::Exact(loudness));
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
