//! What each character of an item means, which `mmlconfig` can change.

use std::collections::HashMap;

/// Where a character stands in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolClass {
    Prefix,
    Suffix,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    pub class: SymbolClass,
    /// The character that does the same in a text without `mmlconfig`. A space does nothing.
    pub meaning: char,
}

impl Symbol {
    #[inline]
    pub fn standard(character: char) -> Self {
        let class = match character {
            '^' | '_' => SymbolClass::Prefix,
            // The ranges hold `!"#`, `%&'(`, `*+,-./` and `>?@`.
            '0'..='9' | '!'..='#' | '%'..='(' | '*'..='/' | '>'..='@' => SymbolClass::Suffix,
            '<' | '\\' | '`' | '|' | '~' => SymbolClass::Suffix,
            _ => SymbolClass::Other,
        };
        Self { class, meaning: character }
    }
}

/// The characters that are not standard.
#[derive(Clone, Debug, Default)]
pub struct Alphabet(HashMap<char, Symbol>);

impl Alphabet {
    pub fn is_reserved(character: char) -> bool {
        character.is_ascii_digit()
            || character.is_whitespace()
            || "Ln()[]{}=$|&/\\:;@".contains(character)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn symbol(&self, character: char) -> Symbol {
        self.0.get(&character).copied().unwrap_or(Symbol::standard(character))
    }

    pub fn symbol_mut(&mut self, character: char) -> &mut Symbol {
        self.0.entry(character).or_insert(Symbol::standard(character))
    }
}
