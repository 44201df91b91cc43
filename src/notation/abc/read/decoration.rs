//! What decorations and quoted texts mean to a player.

use std::collections::HashMap;

use crate::notation::abc::field::midi::Loudness;
use crate::notation::scan::Scanner;
use crate::score::{Diagnostic, Marks, OrnamentKind, Span};

/// Everything written before one note.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decorations<'a> {
    pub marks: Marks,
    pub ornament: Option<OrnamentKind>,
    pub fermata: bool,
    pub dynamic: Option<Loudness>,
    /// 1 where a crescendo starts, -1 a diminuendo.
    pub hairpin_start: Option<i32>,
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
            "<(" | "crescendo(" => self.hairpin_start = Some(1),
            ">(" | "diminuendo(" => self.hairpin_start = Some(-1),
            "<)" | "crescendo)" | ">)" | "diminuendo)" => self.hairpin_end = true,
            "ped" | "ped(" => self.pedal_down = Some(true),
            "ped-up" | "ped)" => self.pedal_down = Some(false),
            _ => self.dynamic = super::dynamics::named(name).or(self.dynamic),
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
