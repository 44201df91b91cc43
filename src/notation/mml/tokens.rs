//! Colours, which the parser notes as it reads.

use super::parse::Parser;
use crate::notation::Token;

pub(super) fn classify(text: &str) -> Vec<Token> {
    let mut parser = Parser::with_tokens(text);
    parser.by_ref().for_each(drop);
    parser.tokens.unwrap_or_default()
}
