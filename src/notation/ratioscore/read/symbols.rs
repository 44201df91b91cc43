//! Names for ratios and drums, replaced in a token as text.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;

use crate::notation::ratioscore::parse::pitch::TokenMarks;
use crate::notation::ratioscore::syntax::{Cell, Record, Segment};
use crate::notation::scan::{Scanner, quoted};
use crate::score::limits::Counter;
use crate::score::{Diagnostic, Diagnostics};

/// Bytes that symbols may make a token grow to.
const LONGEST_TOKEN: usize = 4096;
/// Bounds the work that symbols can ask for.
pub const SEARCHES: Counter = Counter::new(100_000_000, "characters to search for symbols");

#[derive(Debug, Default)]
pub struct Symbols<'a> {
    /// Each name and what replaces it, the longest names first.
    definitions: Vec<(&'a str, String)>,
}

/// A token with its symbols replaced.
#[derive(Debug)]
pub struct Expansion<'a> {
    pub text: Cow<'a, str>,
    written: &'a str,
    /// The written token with each byte of a name blotted out, so that an `h` in one is no mark.
    blotted: Cow<'a, str>,
}

impl<'a> Symbols<'a> {
    pub fn of_ratios(segment: &Segment<'a>, diagnostics: &mut Diagnostics) -> Self {
        Self::defined(segment, Record::RATIO_SYMBOL, |text| format!("({text})"), diagnostics)
    }

    pub fn of_drums(segment: &Segment<'a>, diagnostics: &mut Diagnostics) -> Self {
        Self::defined(segment, Record::DRUM_SYMBOL, str::to_owned, diagnostics)
    }

    fn defined(
        segment: &Segment<'a>,
        key: &str,
        replacement: impl Fn(&str) -> String,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut definitions: Vec<(&str, String)> = Vec::new();
        let mut indices = HashMap::new();
        for record in segment.records(key) {
            let Some((name, text)) = definition(record.value) else {
                let help = "write a name without spaces, then `=`, then what it stands for";
                diagnostics.error(record.span, "expected `name = value`", help);
                continue;
            };
            match indices.get(name).and_then(|&index| definitions.get_mut(index)) {
                Some(earlier) => {
                    let message = format!("{} is defined again, and this one holds", quoted(name));
                    diagnostics.warn(record.span, message, "remove one of the definitions");
                    *earlier = (name, replacement(text));
                }
                None => {
                    indices.insert(name, definitions.len());
                    definitions.push((name, replacement(text)));
                }
            }
        }
        definitions.sort_by_key(|(name, _)| Reverse(name.chars().count()));
        Self { definitions }
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.definitions.iter().map(|&(name, _)| name)
    }

    pub fn expand<'t>(
        &self,
        token: Cell<'t>,
        searches: &mut Counter,
    ) -> Result<Expansion<'t>, Diagnostic> {
        let written = token.rest();
        let (mut text, mut blotted) = (Cow::from(written), Cow::from(written));
        for (name, replacement) in &self.definitions {
            // Starting a search costs about as much as a few more characters do.
            searches.add(text.len() + 4, token.span())?;
            if !text.contains(name) {
                continue;
            }
            let growth = replacement.len().saturating_sub(name.len());
            let added = text.matches(name).count().saturating_mul(growth);
            if added.saturating_add(text.len()) > LONGEST_TOKEN {
                let message =
                    format!("the symbols in this token make it longer than {LONGEST_TOKEN} bytes");
                let help = "define them with fewer other symbols";
                return Err(Diagnostic::error(token.span(), message, help));
            }
            text = text.replace(name, replacement).into();
            blotted = blotted.replace(name, &"\0".repeat(name.len())).into();
        }
        Ok(Expansion { text, written, blotted })
    }
}

impl Expansion<'_> {
    /// The pitch as written: the token without marks and spaces.
    pub fn label(&self) -> String {
        self.characters().filter(|&(_, is_mark)| !is_mark).map(|(next, _)| next).collect()
    }

    /// The token with another pitch in the place of its own.
    pub fn relabelled(&self, label: &str) -> String {
        let before = self.characters().take_while(|&(_, is_mark)| is_mark);
        let after = self.characters().skip_while(|&(_, is_mark)| is_mark);
        let after = after.filter(|&(_, is_mark)| is_mark).map(|(next, _)| next);
        before.map(|(next, _)| next).chain(label.chars()).chain(after).collect()
    }

    /// Each written character but spaces, and whether it is a mark.
    fn characters(&self) -> impl Iterator<Item = (char, bool)> {
        let visible = self.written.char_indices().filter(|(_, next)| !next.is_whitespace());
        visible.map(|(offset, next)| {
            (
                next,
                self.blotted.get(offset..).is_some_and(|rest| rest.starts_with(TokenMarks::SIGNS)),
            )
        })
    }
}

fn definition(mut value: Scanner<'_>) -> Option<(&str, &str)> {
    let name = value.take_while(|next| next != '=' && !next.is_whitespace());
    value.skip_spaces();
    let text = value.eat('=').then(|| value.trimmed().rest())?;
    (!name.is_empty() && !text.is_empty()).then_some((name, text))
}
