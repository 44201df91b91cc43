//! What stands between a tag's `<` and `>`.

use super::cursor::{Lexer, read_since};
use crate::notation::guido::tag::{TagParameter, TagValue};
use crate::notation::scan::is_line_end;
use crate::score::Diagnostics;

/// No tag has a use for more, so later ones are passed over.
const MOST_PARAMETERS: usize = 256;
const UNITS: [&str; 8] = ["mm", "m", "cm", "in", "pt", "pc", "hs", "rl"];

/// Why a list of parameters breaks off.
enum Interruption {
    Expected(&'static str),
    /// An unclosed string, which has its own error.
    Reported,
}

impl<'a> Lexer<'a> {
    pub(super) fn parameters(&mut self, diagnostics: &mut Diagnostics) -> Vec<TagParameter<'a>> {
        let mut parameters = Vec::new();
        self.scanner.bump();
        // The end of what is surely no music: a bare word may be the note after a half-typed tag.
        let mut sure = self.scanner;
        let fault = loop {
            let parameter = match self.parameter(diagnostics) {
                Ok(parameter) => parameter,
                Err(fault @ Interruption::Expected(_)) => break fault,
                Err(Interruption::Reported) => {
                    sure = self.scanner;
                    break Interruption::Reported;
                }
            };
            if !matches!(parameter.value, TagValue::Ignored) {
                sure = self.scanner;
            }
            if parameters.len() < MOST_PARAMETERS {
                parameters.push(parameter);
            }
            self.skip_blanks(diagnostics);
            if self.scanner.eat('>') {
                return parameters;
            }
            if !self.scanner.eat(',') {
                break Interruption::Expected("expected `,` or `>` after a parameter");
            }
            sure = self.scanner;
        };
        if let Interruption::Expected(message) = fault {
            let start = self.scanner.offset();
            let end = start + self.scanner.rest().chars().next().map_or(0, char::len_utf8);
            let help = "write parameters as in `\\tempo<\"Lento\", bpm=\"1/4=50\">`";
            diagnostics.error(self.span(start, end), message, help);
        }
        self.scanner.take_while(|next| !matches!(next, '<' | '>' | '\\') && !is_line_end(next));
        if !self.scanner.eat('>') {
            self.scanner = sure;
            let end = self.span_from(sure.offset()).end;
            parameters.retain(|parameter| parameter.span.end <= end);
            self.skip_key();
        }
        parameters
    }

    /// Skips the `key=` of a parameter that still lacks its value.
    fn skip_key(&mut self) {
        let before = self.scanner;
        self.scanner.skip_spaces();
        if self.identifier().is_none() || !self.scanner.eat('=') {
            self.scanner = before;
        }
    }

    fn parameter(
        &mut self,
        diagnostics: &mut Diagnostics,
    ) -> Result<TagParameter<'a>, Interruption> {
        self.skip_blanks(diagnostics);
        let before = self.scanner;
        let mut key = self.identifier();
        self.skip_blanks(diagnostics);
        if key.is_some() && self.scanner.eat('=') {
            self.skip_blanks(diagnostics);
        } else {
            (key, self.scanner) = (None, before);
        }
        let start = self.scanner.offset();
        let value = if let Some(string) = self.string('>', diagnostics) {
            string
                .is_closed
                .then_some(TagValue::Text(string.body.rest()))
                .ok_or(Interruption::Reported)?
        } else if let Some(number) = self.number() {
            // With other letters it is a bare word, as in the bar number `4a`.
            let is_number = self.identifier().is_none_or(|letters| UNITS.contains(&letters));
            if is_number { TagValue::Number(number) } else { TagValue::Ignored }
        } else {
            let is_variable = self.scanner.eat('$');
            let expected = Interruption::Expected("expected a string, a number or a variable");
            let word = self.identifier().ok_or(expected)?;
            if is_variable { TagValue::Variable(word) } else { TagValue::Ignored }
        };
        Ok(TagParameter { key, value, span: self.span_from(start) })
    }

    pub(super) fn number(&mut self) -> Option<f64> {
        let mut ahead = self.scanner;
        let is_negative = ahead.eat('-');
        if !is_negative {
            ahead.eat('+');
        }
        let digits = ahead;
        ahead.unsigned();
        if ahead.eat('.') {
            ahead.unsigned();
        }
        let size: f64 = read_since(digits, ahead).rest().parse().ok()?;
        self.scanner = ahead;
        Some(if is_negative { -size } else { size })
    }
}
