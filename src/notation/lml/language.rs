//! LML as the editor and the commands see it.

use super::{Options, likeness, options, parse, rewrite, tokens};
use crate::notation::{Language, Likeness, NoteEdit, Rewrite, Setting, Source, Token};
use crate::score::{Score, Span};

pub(in crate::notation) struct Lml;

impl Language for Lml {
    fn name(&self) -> &'static str {
        "lml"
    }

    fn label(&self) -> &'static str {
        "LML"
    }

    fn extension(&self) -> &'static str {
        "lml"
    }

    fn likeness(&self, text: &str) -> Likeness {
        likeness::of(text)
    }

    fn compile(&self, source: Source<'_>) -> Score {
        parse(source.text).compile(&Options::preferred(source.preferences))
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
            ("# title: Song  # bpm: 90", "Frontmatter: one to a line, at the top"),
            ("c d e f g a b", "Notes, each nearest to the one before"),
            ("c5 g3", "With an octave; c5 is middle C"),
            ("f+ b- b=", "Sharp, flat, natural, for one note"),
            ("c*2 c/2 c. c*2.", "Two beats, half a beat, dotted"),
            ("r r2 r/2", "Rests"),
            ("dt ht tt", "Lengths halved, doubled, in thirds"),
            ("{dt c d} e", "A block, which ends dt, ks and t"),
            ("{c | e | g}", "| goes back to the start of the block"),
            ("m {c d}  m4 {e}", "The next measure; measure 4, from 0"),
            ("c@8", "A note 8 quarters from the start"),
            ("ks2 ks-3 ts3/4", "Two sharps, three flats; the meter"),
            ("t1  /g /f /c", "A track; treble, bass, alto clef"),
            ("$G $Bbm $D7 $CM7", "Chord symbols, which are played"),
            ("\"text\"", "Words at this moment"),
            ("# remark", "A comment"),
        ]
    }

    fn template(&self) -> &'static str {
        "# title: Untitled\n# bpm: 120\n\nks0 ts4/4\n"
    }

    fn settings(&self) -> &'static [Setting] {
        options::SETTINGS
    }
}
