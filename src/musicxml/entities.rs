//! What references such as `&amp;` stand for. Nothing outside the file is ever read.

use std::collections::HashMap;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::BytesRef;

use crate::score::{Diagnostic, Span};

/// Bytes of declared text that all references together may bring in.
const MOST_GROWTH: usize = 1 << 20;
/// Entities inside each other.
const DEEPEST: usize = 8;
const MOST_DECLARED: usize = 4096;

#[derive(Default)]
pub(super) struct Entities<'a> {
    declared: HashMap<&'a str, &'a str>,
    growth: usize,
}

impl<'a> Entities<'a> {
    /// Takes those that a DOCTYPE gives as text, and none that names a file or an address.
    pub fn declare(&mut self, doctype: &'a str) {
        let declared = doctype.split("<!ENTITY").skip(1).filter_map(|declaration| {
            let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
            let (quote, rest) = rest.trim_start().split_at_checked(1)?;
            Some((name, rest.split_once(quote).filter(|_| matches!(quote, "\"" | "'"))?.0))
        });
        self.declared = declared.take(MOST_DECLARED).collect();
    }

    /// Adds the text of `&name;` to `text`. An unknown reference stays as it is written.
    pub fn expand(&mut self, name: &str, span: Span, text: &mut String) -> Result<(), Diagnostic> {
        self.expand_within(DEEPEST, name, text).ok_or_else(|| {
            let message = format!(
                "reading stops here: entities add more than {} MB, or nest more than {DEEPEST} deep",
                MOST_GROWTH >> 20
            );
            Diagnostic::error(span, message, "write the text out in place of this entity")
        })
    }

    fn expand_within(&mut self, depth: usize, name: &str, text: &mut String) -> Option<()> {
        let numbered = || BytesRef::new(name).resolve_char_ref().ok().flatten();
        if let Some(predefined) = resolve_xml_entity(name) {
            text.push_str(predefined);
        } else if let Some(mut rest) = self.declared.get(name).copied() {
            self.growth = Some(self.growth + rest.len()).filter(|&sum| sum <= MOST_GROWTH)?;
            while let Some((before, reference)) = rest.split_once('&')
                && let Some((inner, after)) = reference.split_once(';')
            {
                text.push_str(before);
                self.expand_within(depth.checked_sub(1)?, inner, text)?;
                rest = after;
            }
            text.push_str(rest);
        } else if let Some(character) = numbered() {
            text.push(character);
        } else {
            // MusicXML's own DTD declares names such as `eacute`, as HTML does.
            text.push_str(&html_escape::decode_html_entities(&format!("&{name};")));
        }
        Some(())
    }
}
