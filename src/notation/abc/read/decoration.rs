//! What decorations and quoted texts mean to a player.

use std::collections::HashMap;

use super::VoiceDetails;
use super::tune::Sound;
use crate::notation::scan::Scanner;
use crate::score::{ControlKind, Diagnostic, FermataKind, Marks, Ornament, OrnamentKind, Span};
use crate::written::{Dynamic, DynamicLevel, DynamicMark, Fermata, Hairpin, Voice};

const SUSTAIN_PEDAL: u8 = 64;

/// Everything written before one note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decorations<'a> {
    pub marks: Marks,
    pub ornament: Option<OrnamentKind>,
    pub fermata: bool,
    pub dynamic: Option<DynamicLevel>,
    pub hairpin_start: Option<Hairpin>,
    pub hairpin_end: bool,
    pub pedal_down: Option<bool>,
    pub chord_symbol: Option<(&'a str, Span)>,
}

impl<'a> Decorations<'a> {
    /// Names that change nothing audible are passed over.
    pub fn add_named(&mut self, name: &str) {
        match name {
            "staccato" | "wedge" | "breath" => self.marks.staccato = true,
            "accent" | ">" | "emphasis" | "marcato" | "^" | "sfz" | "sf" | "fz" => {
                self.marks.accent = true;
            }
            "fermata" | "invertedfermata" => self.fermata = true,
            "trill" => self.ornament = Some(OrnamentKind::Trill),
            "uppermordent" | "pralltriller" => self.ornament = Some(OrnamentKind::UpperMordent),
            "lowermordent" | "mordent" => self.ornament = Some(OrnamentKind::LowerMordent),
            "turn" | "turnx" => self.ornament = Some(OrnamentKind::Turn),
            "invertedturn" | "invertedturnx" => self.ornament = Some(OrnamentKind::InvertedTurn),
            "roll" => self.ornament = Some(OrnamentKind::Roll),
            "<(" | "crescendo(" => self.hairpin_start = Some(Hairpin::Crescendo),
            ">(" | "diminuendo(" => self.hairpin_start = Some(Hairpin::Diminuendo),
            "<)" | "crescendo)" | ">)" | "diminuendo)" => self.hairpin_end = true,
            "ped" | "ped(" => self.pedal_down = Some(true),
            "ped-up" | "ped)" => self.pedal_down = Some(false),
            _ => self.dynamic = Dynamic::named(name).map(DynamicLevel::Named).or(self.dynamic),
        }
    }

    /// Of several chord symbols on one note, the first that starts like a chord counts.
    pub fn add_quoted(&mut self, text: &'a str, span: Span) {
        let text = text.trim();
        let is_annotation = text.is_empty() || text.starts_with(['^', '_', '<', '>', '@']);
        let has_chord =
            |(earlier, _): (&str, Span)| matches!(earlier.bytes().next(), Some(b'A'..=b'G'));
        if !is_annotation && !self.chord_symbol.is_some_and(has_chord) {
            self.chord_symbol = Some((text, span));
        }
    }

    /// Drops what can only belong to the bar line that it stands before, such as a fermata.
    pub fn pass_bar_line(&mut self) {
        *self = Self { marks: Marks::default(), ornament: None, fermata: false, ..*self };
    }
}

/// Gives a voice the decorations of its sounds, which come in the order of the text.
pub(super) fn write<'a>(
    voice: &mut Voice,
    details: &VoiceDetails,
    decorated: impl Iterator<Item = (Sound, Decorations<'a>)>,
) {
    let mut decorated = decorated.peekable();
    while let Some((sound, decorations)) = decorated.next() {
        let Some(context) = details.context_of(sound.span) else { continue };
        let chord = voice.notes.get_mut(sound.notes.clone()).unwrap_or_default();
        let top = chord.iter().map(|note| note.pitch.midi()).fold(f64::MIN, f64::max);
        for note in chord {
            note.marks = decorations.marks;
            // An ornament on a chord belongs to its highest note.
            if let Some(kind) = decorations.ornament.filter(|_| note.pitch.midi() == top)
                && let Some(position) = note.engraving.position()
            {
                let in_key = |steps| {
                    context
                        .written_pitch(position.step(steps), None)
                        .transposed(context.transposition().into())
                };
                note.expression_mut().ornament = Some(Ornament::new(kind, note.pitch, in_key));
            }
        }
        if decorations.fermata {
            voice
                .fermatas
                .push(sound.place(Fermata { length: sound.length, kind: FermataKind::Normal }));
        }
        if let Some((text, span)) = decorations.chord_symbol {
            voice.chord_symbols.push(sound.place((text.to_owned(), span)));
        }
        if let Some(is_down) = decorations.pedal_down {
            // Pressing the pedal again changes it, as a pianist would.
            voice.controls.extend([0, 127].into_iter().take(1 + usize::from(is_down)).map(
                |value| {
                    sound.place((
                        context.channel,
                        ControlKind::Controller { number: SUSTAIN_PEDAL, value },
                    ))
                },
            ));
        }
        let Decorations { dynamic: level, hairpin_start: hairpin, hairpin_end, .. } = decorations;
        if level.is_some() || hairpin.is_some() || hairpin_end {
            // A hairpin often closes on its last note, with its goal on the next.
            let next =
                decorated.peek().filter(|(next, _)| next.start == sound.start + sound.length);
            let goal = next.and_then(|(_, next)| next.dynamic);
            let (at, next_note) = (sound.start, sound.first_note);
            voice.dynamics.push(DynamicMark { at, next_note, level, goal, hairpin });
        }
    }
    voice.controls.sort_by_key(|control| control.span);
}

/// The one-character decorations, with those that `U:` has defined.
#[derive(Debug, Default)]
pub struct Shorthands<'a>(HashMap<char, &'a str>);

impl<'a> Shorthands<'a> {
    pub fn define(&mut self, value: Scanner<'a>) -> Result<(), Diagnostic> {
        let mut rest = value;
        let symbol = rest.bump().filter(|symbol| matches!(symbol, '~' | 'H'..='W' | 'h'..='w'));
        rest.skip_spaces();
        let symbol = symbol.filter(|_| rest.eat('=')).ok_or_else(|| {
            Diagnostic::warning(
                value.span(),
                "expected `~` or a letter from H to W, then `=`; this is ignored",
                "write it as in `U:W=!trill!`",
            )
        })?;
        self.0.insert(symbol, rest.trimmed().rest());
        Ok(())
    }

    pub fn apply(&self, symbol: char, span: Span, decorations: &mut Decorations<'a>) {
        match self.0.get(&symbol) {
            Some(text) if text.starts_with('"') => {
                decorations.add_quoted(text.trim_matches('"'), span)
            }
            Some(name) => decorations.add_named(name.trim_matches(['!', '+'])),
            None => decorations.add_named(match symbol {
                '.' => "staccato",
                '~' => "roll",
                'H' => "fermata",
                'L' => "accent",
                'M' => "lowermordent",
                'P' => "uppermordent",
                'T' => "trill",
                _ => return,
            }),
        }
    }
}
