//! GUIDO Music Notation.
//!
//! `parse` cuts the text into notes, tags and brackets, splices the variables in and gives each
//! voice's items. `read` takes them in written order and makes a written score. `build` plays that
//! out.

mod build;
mod likeness;
mod parse;
mod read;
mod rewrite;
mod syntax;
mod tag;
#[cfg(test)]
mod tests;
mod tokens;

use super::{Language, Likeness, NoteEdit, Rewrite, Source, Token};
use crate::score::{Score, ScoreBuilder, Span};

pub(super) struct Guido;

impl Language for Guido {
    fn name(&self) -> &'static str {
        "guido"
    }

    fn label(&self) -> &'static str {
        "GUIDO"
    }

    fn extension(&self) -> &'static str {
        "gmn"
    }

    fn likeness(&self, text: &str) -> Likeness {
        likeness::rate(text)
    }

    fn compile(&self, Source { text, .. }: Source<'_>) -> Score {
        let mut builder = ScoreBuilder::new(build::RULES);
        build::score(read::score(text, &mut builder.diagnostics), &mut builder);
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
        rewrite::edit(source.text, targets, edit)
    }

    fn card(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("{ [ e f g ], [ c d e ] }", "Voices, which sound together"),
            ("c0 c1 c2  do re mi", "C3, middle C, C5; solfege"),
            ("f# b& c##", "Sharp, flat: for that note only"),
            ("c/4 c/8. c*3/4 c/12", "Lengths. They and octaves carry on"),
            ("_/4  {c, e, g}", "A rest; a chord"),
            ("\\tie(c c)  \\grace(d) c", "A tie; a grace note"),
            ("\\meter<\"3/4\">  \\key<\"D\">", "Meter; key, which alters no note"),
            ("\\tempo<\"[1/4] = 90\">", "Tempo"),
            ("\\instr<\"Flute\">", "The voice's name and instrument"),
            ("\\i<\"p\">  \\cresc(c d)", "Dynamics and a crescendo"),
            ("\\stacc(c)  \\trill(c)", "Also \\accent \\mord \\turn \\fermata"),
            ("| \\repeatBegin \\repeatEnd", "A bar line; a repeat"),
            ("\\volta<\"1\">(c d)", "An ending"),
            ("\\fine  \\daCapoAlFine", "Also \\segno \\dalSegno \\daCoda \\coda"),
            ("\\lyrics<\"hap-py\">(c d)", "A syllable for each note or rest"),
            ("$riff = \"c d\";  [ $riff ]", "A variable, declared above the score"),
            ("% remark  (* remark *)", "Comments"),
        ]
    }

    // Without brackets, so that notes typed at its end belong to the voice.
    fn template(&self) -> &'static str {
        "{\n[ \\title<\"Untitled\">\n  \\tempo<\"[1/4] = 120\">\n  \\meter<\"4/4\"> \\key<\"C\">\n  \n],\n% The second voice\n[ ]\n}\n"
    }

    fn template_cursor(&self) -> usize {
        self.template().find("\n]").unwrap_or(0)
    }
}
