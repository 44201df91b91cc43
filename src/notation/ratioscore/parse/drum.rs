//! The words of a `**drum` token.

use super::pitch::TokenMarks;
use crate::notation::ratioscore::syntax::Cell;
use crate::notation::scan::quoted;
use crate::score::Diagnostic;
use crate::theory::Pitch;

/// Reads `expanded`, which is the word with its symbols replaced and so may list several keys.
pub fn keys(word: Cell<'_>, expanded: &str) -> Result<(Vec<Pitch>, TokenMarks), Diagnostic> {
    let (marks, text) = TokenMarks::extract(expanded);
    let mut keys = Vec::new();
    for number in text.split_whitespace() {
        match number.parse::<u8>() {
            Ok(0) => {}
            Ok(key @ ..=127) => keys.push(Pitch::from_midi(key.into())),
            _ => {
                let found = quoted(word.rest());
                let message = format!("expected a drum key or a defined symbol, found {found}");
                let help = "write a key from 35 to 81, or add a line `!!!RDF**drum: name = 36`";
                return Err(Diagnostic::error(word.span(), message, help));
            }
        }
    }
    Ok((keys, marks))
}
