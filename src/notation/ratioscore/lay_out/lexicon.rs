//! What tokens mean, worked out once however often they are written or played.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use crate::notation::ratioscore::allowance::Allowance;
use crate::notation::ratioscore::read::symbols::{Expansion, Symbols};
use crate::notation::ratioscore::syntax::{Cell, Row};
use crate::score::{Diagnostic, Diagnostics, Span};

type Reader<T> = fn(Cell<'_>, &Expansion<'_>) -> Result<T, Diagnostic>;

pub(super) struct Lexicon<'s, T> {
    symbols: Symbols<'s>,
    read: Reader<T>,
    known: HashMap<&'s str, T>,
    /// By place rather than by text, since each place has an error of its own.
    broken: HashSet<Span>,
}

impl<'s, T> Lexicon<'s, T> {
    pub fn new(symbols: Symbols<'s>, read: Reader<T>) -> Self {
        Self { symbols, read, known: HashMap::new(), broken: HashSet::new() }
    }

    pub fn meaning(
        &mut self,
        token: Cell<'s>,
        row: &Row,
        searches: &mut Allowance,
        diagnostics: &mut Diagnostics,
    ) -> Option<&T> {
        if self.broken.contains(&token.span()) {
            return None;
        }
        let vacant = match self.known.entry(token.rest()) {
            Entry::Occupied(known) => return Some(known.into_mut()),
            Entry::Vacant(vacant) => vacant,
        };
        let expansion = self.symbols.expand(token, searches, diagnostics);
        let read = expansion.map(|expansion| (self.read)(token, &expansion));
        let Some(meaning) = read.and_then(|read| row.accept(read, diagnostics)) else {
            self.broken.insert(token.span());
            return None;
        };
        Some(vacant.insert(meaning))
    }
}
