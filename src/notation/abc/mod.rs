//! ABC 2.1.
//!
//! A tune passes through three stages. `parse` gives its items. `read` takes them in written
//! order and settles every pitch and length. `lay_out` plays them in order of repeats and parts.

mod book;
mod field;
mod lay_out;
mod parse;
mod read;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

use super::{Language, Piece, Token};
use crate::score::{Diagnostics, Score};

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

    fn recognises(&self, text: &str) -> bool {
        book::looks_like_abc(text)
    }

    fn pieces(&self, text: &str) -> Vec<Piece> {
        book::tunes(text)
    }

    fn compile(&self, text: &str, piece: &Piece) -> Score {
        let mut diagnostics = Diagnostics::default();
        let defaults = parse::file_header(text, piece.preamble);
        let items = parse::tune(text, piece.span, &mut diagnostics);
        book::warn_of_cut_off_music(text, piece.span, &mut diagnostics);
        let tune = read::tune(&defaults, &items, &mut diagnostics);
        let mut score = lay_out::score(tune, &mut diagnostics);
        score.diagnostics = diagnostics.into_sorted();
        score
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        tokens::classify(text)
    }

    fn template(&self) -> &'static str {
        "X:1\nT:Untitled\nM:4/4\nL:1/8\nQ:1/4=120\nK:C\n"
    }
}
