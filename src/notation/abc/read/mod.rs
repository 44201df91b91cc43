//! Items to voices, in written order: which voice each item belongs to, and what each field does.

mod align;
pub(super) mod context;
mod decoration;
mod dynamics;
pub(super) mod step;
pub(super) mod voice;

use std::collections::HashMap;
use std::rc::Rc;

use self::context::{Carry, Context};
use self::decoration::Shorthands;
use self::step::Step;
use self::voice::Voice;
use super::field::key::{self, Parameters};
use super::field::midi::{self, Directive};
use super::field::order::{self, Order};
use super::field::{time, unsupported};
use super::syntax::{Element, Field, Item};
use super::{parse, text};
use crate::notation::Piece;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Diagnostics, limits};

/// A tune as written.
#[derive(Debug, Default)]
pub(super) struct Tune<'a> {
    pub title: Option<String>,
    pub metadata: Vec<(String, String)>,
    pub order: Option<Order>,
    /// Chord types that `%%MIDI chordname` defines.
    pub chord_types: HashMap<String, Vec<i32>>,
    /// What holds for all voices when the music starts.
    pub opening: Rc<Context>,
    pub voices: Vec<Voice<'a>>,
}

pub(super) fn tune<'a>(text: &'a str, piece: &Piece, diagnostics: &mut Diagnostics) -> Tune<'a> {
    let mut reader = Reader::default();
    let mut read = |item: &Item<'a>, diagnostics: &mut Diagnostics| {
        let outcome = reader.read(item, diagnostics);
        diagnostics.accept(outcome);
    };
    // Above the first tune these can only be the book's own title, or prose that looks like a field.
    let is_default = |item: &&Item<'a>| matches!(&item.element, Element::Field(field) if !"TPVWws".contains(field.letter));
    parse::file_header(text, piece.preamble)
        .iter()
        .filter(is_default)
        .for_each(|item| read(item, diagnostics));
    parse::tune(text, piece.span, diagnostics, &mut read);
    reader.tune.voices.iter_mut().for_each(Voice::finish);
    Tune { opening: reader.template.context, ..reader.tune }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Header,
    /// After the header, before any music or `V:`.
    Opening,
    Music,
}

#[derive(Debug, Default)]
struct Reader<'a> {
    tune: Tune<'a>,
    stage: Stage,
    /// What a new voice starts from.
    template: Voice<'a>,
    current: Option<usize>,
    shorthands: Shorthands<'a>,
}

impl<'a> Reader<'a> {
    fn read(&mut self, item: &Item<'a>, diagnostics: &mut Diagnostics) -> Result<(), Diagnostic> {
        match &item.element {
            Element::Field(field) => return self.field(field, diagnostics),
            Element::BodyStart => {
                self.in_scope(|voice| voice.context_mut().unit = Some(voice.context.unit()));
                self.stage = Stage::Opening;
            }
            Element::LineEnd => self.tune.voices.iter_mut().for_each(Voice::end_line),
            _ => {
                self.stage = Stage::Music;
                let index = self.current.unwrap_or_else(|| self.add_voice("1"));
                if let Some(voice) = self.tune.voices.get_mut(index) {
                    voice.read(item, &self.shorthands)?;
                }
            }
        }
        Ok(())
    }

    fn add_voice(&mut self, id: &'a str) -> usize {
        let mut voice = self.template.clone();
        voice.id = id;
        // Voices that shared a channel would share an instrument.
        self.template.context_mut().channel = None;
        self.tune.voices.push(voice);
        *self.current.insert(self.tune.voices.len() - 1)
    }

    /// The current voice, or the template before there is one.
    fn voice(&mut self) -> &mut Voice<'a> {
        let current = self.current.and_then(|index| self.tune.voices.get_mut(index));
        current.unwrap_or(&mut self.template)
    }

    fn every_voice(&mut self) -> impl Iterator<Item = &mut Voice<'a>> {
        self.tune.voices.iter_mut().chain([&mut self.template])
    }

    /// Changes all voices until the music starts, and the current one from then on.
    fn in_scope(&mut self, mut change: impl FnMut(&mut Voice<'a>)) {
        match self.stage {
            Stage::Header | Stage::Opening => self.every_voice().for_each(change),
            Stage::Music => change(self.voice()),
        }
    }

    fn field(
        &mut self,
        field: &Field<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let value = field.value;
        match field.letter {
            'K' => {
                let mut parameters = key::key(value, diagnostics)?;
                field.continuations.iter().for_each(|&line| parameters.read(line, diagnostics));
                self.key(&parameters);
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
            'P' if self.stage == Stage::Header => self.tune.order = order::order(value)?,
            'P' => self.start_part(value),
            'I' => self.directive(value)?,
            'U' => self.shorthands.define(value)?,
            'w' => {
                let voice = self.voice();
                let verse = voice.next_verse();
                align::lyrics(voice.last_line(), field, verse);
            }
            's' => {
                if let Some(voice) = self.current.and_then(|index| self.tune.voices.get_mut(index))
                {
                    align::symbols(voice.last_line(), field, &self.shorthands);
                }
            }
            'm' => return Err(unsupported(value.span(), "a macro", "write its notes out")),
            _ => self.text_field(field),
        }
        Ok(())
    }

    fn key(&mut self, parameters: &Parameters) {
        let is_shared = self.stage != Stage::Music;
        self.in_scope(|voice| {
            voice.forget_accidentals();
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
        match self.tune.voices.iter().position(|voice| voice.id == id) {
            Some(index) => self.current = Some(index),
            None if self.tune.voices.len() < limits::TRACKS => drop(self.add_voice(id)),
            None => {
                let message = format!("a tune can have at most {} voices", limits::TRACKS);
                return Err(Diagnostic::error(field.value.span(), message, "merge some voices"));
            }
        }
        if self.stage == Stage::Opening {
            self.stage = Stage::Music;
        }
        let mut parameters = Parameters::default();
        for &line in [rest].iter().chain(&field.continuations) {
            parameters.read(line, diagnostics);
        }
        let voice = self.voice();
        voice.name = parameters.name.or(voice.name.take());
        if !rest.is_done() || !field.continuations.is_empty() {
            voice.context_mut().own_staff = parameters.staff.over(voice.context.own_staff);
        }
        Ok(())
    }

    fn start_part(&mut self, label: Scanner<'a>) {
        let letter = label.peek().filter(char::is_ascii_uppercase);
        if let Some(letter) =
            letter.filter(|_| !label.peek_second().is_some_and(char::is_alphabetic))
        {
            self.every_voice().for_each(|voice| voice.parts.push((letter, voice.steps.len())));
        }
        self.voice().steps.push(Step::Label(label.rest()));
    }

    fn directive(&mut self, value: Scanner<'a>) -> Result<(), Diagnostic> {
        let mut rest = value;
        let name = rest.take_while(|next| next.is_alphanumeric() || next == '-');
        match name.to_ascii_lowercase().as_str() {
            "midi" => midi::directive(rest)?.into_iter().for_each(|found| self.midi(&found)),
            "propagate-accidentals" => {
                let carry = match rest.trimmed().rest() {
                    "pitch" => Carry::EveryOctave,
                    "octave" => Carry::SameOctave,
                    "not" => Carry::Not,
                    _ => {
                        let message = "expected `pitch`, `octave` or `not`; this is ignored";
                        let help = "write it as in `%%propagate-accidentals octave`";
                        return Err(Diagnostic::warning(value.span(), message, help));
                    }
                };
                self.every_voice().for_each(|voice| voice.context_mut().carry = carry);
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

    fn midi(&mut self, directive: &Directive) {
        match *directive {
            Directive::ChordName(ref name, ref intervals) => {
                self.tune.chord_types.insert(name.clone(), intervals.clone());
            }
            Directive::Control(channel, kind) => {
                self.voice().steps.push(Step::Control(channel, kind))
            }
            Directive::Program(_) | Directive::Channel(_) => {
                self.voice().context_mut().apply(directive)
            }
            _ => self.in_scope(|voice| {
                voice.context_mut().apply(directive);
                if let Directive::Beat(loudness, _) = *directive {
                    voice.decorations.dynamic = Some(loudness);
                }
            }),
        }
    }

    fn text_field(&mut self, field: &Field<'a>) {
        let lines: Vec<&str> = field.lines().map(|line| line.rest()).collect();
        let value = text::unescaped(&lines.join(" "));
        let name = match field.letter {
            _ if value.is_empty() => return,
            'T' if self.tune.title.is_none() => return self.tune.title = Some(value),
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
            'T' => "subtitle",
            'W' => "words",
            'X' => "number",
            'Z' => "transcription",
            _ => return,
        };
        self.tune.metadata.push((name.to_owned(), value));
    }
}
