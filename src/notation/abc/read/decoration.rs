//! What decorations and quoted texts mean to a player.

use std::collections::HashMap;

use super::VoiceDetails;
use super::tune::Sound;
use crate::notation::scan::Scanner;
use crate::score::{ControlKind, Diagnostic, FermataKind, Marks, Ornament, OrnamentKind, Span};
use crate::written::{Dynamic, DynamicLevel, DynamicMark, Fermata, Hairpin, Navigation, Voice};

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
    pub navigation: Option<Navigation>,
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
            _ => match Dynamic::named(name) {
                Some(dynamic) => self.dynamic = Some(DynamicLevel::Named(dynamic)),
                None => self.navigation = Navigation::named(name).or(self.navigation),
            },
        }
    }

    /// Of several chord symbols on one note, the first that starts like a chord counts.
    pub fn add_quoted(&mut self, text: &'a str, span: Span) {
        let text = text.trim();
        let words = annotation(text);
        self.navigation = Navigation::named(words.unwrap_or(text)).or(self.navigation);
        let is_annotation = text.is_empty() || words.is_some();
        let has_chord =
            |(earlier, _): (&str, Span)| matches!(earlier.bytes().next(), Some(b'A'..=b'G'));
        if !is_annotation && !self.chord_symbol.is_some_and(has_chord) {
            self.chord_symbol = Some((text, span));
        }
    }

    /// In a tune without chords, `"f"` is forte and no bass note.
    fn with_quoted_dynamic(self) -> Self {
        let Some(quoted) = self.chord_symbol.and_then(|(text, _)| Dynamic::named(text)) else {
            return self;
        };
        let dynamic = self.dynamic.or(Some(DynamicLevel::Named(quoted)));
        Self { dynamic, chord_symbol: None, ..self }
    }

    /// Drops what can only belong to the bar line that it stands before, such as a fermata.
    pub fn pass_bar_line(&mut self) {
        *self = Self { marks: Marks::default(), ornament: None, fermata: false, ..*self };
    }
}

/// The words of a quoted text that says where it is to be printed, and so is no chord symbol.
fn annotation(text: &str) -> Option<&str> {
    let is_coordinate = |next: char| next.is_ascii_digit() || "+-.,".contains(next);
    let at_coordinates = || Some(text.strip_prefix('@')?.trim_start_matches(is_coordinate));
    text.strip_prefix(['^', '_', '<', '>']).or_else(at_coordinates)
}

/// Gives a voice the decorations of its sounds, which come in the order of the text.
pub(super) fn write<'a>(
    voice: &mut Voice,
    details: &mut VoiceDetails,
    decorated: impl Iterator<Item = (Sound, Decorations<'a>)>,
    has_chords: bool,
) {
    let settled = |(sound, found): (Sound, Decorations<'a>)| {
        (sound, if has_chords { found } else { found.with_quoted_dynamic() })
    };
    let mut decorated = decorated.map(settled).peekable();
    while let Some((sound, decorations)) = decorated.next() {
        details.navigation.extend(decorations.navigation.map(|mark| sound.place(mark)));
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
                'O' => "coda",
                'P' => "uppermordent",
                'S' => "segno",
                'T' => "trill",
                _ => return,
            }),
        }
    }
}
