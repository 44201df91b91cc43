//! ABC 2.1.
//!
//! `parse` gives a tune's items. `read` takes them in written order and makes a written score.
//! `build` plays that out, with ABC's stress, swing and accompaniment.

mod build;
mod likeness;
mod parse;
mod read;
mod rewrite;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

use self::parse::book;
use super::{Language, Likeness, NoteEdit, Piece, Rewrite, Source, Token};
use crate::score::{Score, ScoreBuilder, Span};

pub(super) struct Abc;

impl Language for Abc {
    fn name(&self) -> &'static str {
        "abc"
    }

    fn label(&self) -> &'static str {
        "ABC"
    }

    fn extension(&self) -> &'static str {
        "abc"
    }

    fn likeness(&self, text: &str) -> Likeness {
        likeness::rate(text)
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        book::tunes(text)
    }

    fn compile(&self, Source { text, piece, .. }: Source<'_>) -> Score {
        let mut builder = ScoreBuilder::new(build::RULES);
        book::warn_of_cut_off_music(text, piece.span, &mut builder.diagnostics);
        build::tune(read::tune(text, piece, &mut builder.diagnostics), &mut builder);
        builder.finish()
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        tokens::classify(text)
    }

    fn rewrite(
        &self,
        source: Source<'_>,
        targets: &[Span],
        edit: NoteEdit,
    ) -> Result<Rewrite, String> {
        rewrite::edit(source, targets, edit)
    }

    fn card(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("X:1  T:Title", "A tune starts; its title"),
            ("M:6/8  L:1/8  Q:3/8=100", "Meter, unit length, tempo"),
            ("K:G  K:Em  K:D mix", "The key, which ends the header"),
            ("C, C c c'", "C3, middle C, C5, C6"),
            ("^F _B =C", "Sharp, flat, natural, for the bar"),
            ("A2 A/2 A3/2  A>B", "Lengths in units; a dotted pair"),
            ("z2  Z4", "A rest; four bars of rest"),
            ("[CEG]2  A-A  (AB)", "A chord, a tie, a slur"),
            ("(3ABc  {ga}b", "A triplet; grace notes"),
            ("| |: :| |1 :|2 |]", "Bar lines, repeats, endings"),
            ("\"Am7\"A", "A chord symbol, which is played"),
            ("!p! !ff! !<(! !<)!", "Dynamics and a crescendo"),
            (".A  TA  ~A  HA", "Staccato, trill, roll, fermata"),
            ("V:1  V:2 clef=bass", "Voices, which sound together"),
            ("%%MIDI program 73", "The voice's instrument, 0 to 127"),
            ("w:hap-py day_", "Lyrics for the line above"),
            ("% remark", "A comment. A blank line ends the tune"),
        ]
    }

    fn declared_encoding<'a>(&self, file: &'a [u8]) -> Option<&'a [u8]> {
        let mut header = file.split(|byte| b"\r\n".contains(byte)).take(200);
        let value = header.find_map(|line| {
            line.strip_prefix(b"%%")
                .or(line.strip_prefix(b"I:"))?
                .trim_ascii()
                .strip_prefix(b"abc-charset")
        })?;
        value.trim_ascii().split(|byte| b" %".contains(byte)).next()
    }

    fn template(&self) -> &'static str {
        "X:1\nT:Untitled\nM:4/4\nL:1/8\nQ:1/4=120\nK:C\n"
    }
}
