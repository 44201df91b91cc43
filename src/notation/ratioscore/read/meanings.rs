//! What tokens mean, worked out once however often they are written or played.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;

use super::symbols::{Expansion, Symbols};
use crate::notation::ratioscore::syntax::{Cell, SpineRow};
use crate::score::limits::Counter;
use crate::score::{Diagnostic, Diagnostics, Span};

type ReadToken<T> = fn(Cell<'_>, &Expansion<'_>) -> Result<T, Diagnostic>;

pub struct Meanings<'s, T> {
    symbols: Symbols<'s>,
    read: ReadToken<T>,
    known: HashMap<&'s str, T, RandomState>,
    /// By place rather than by text, since each place has an error of its own.
    broken: HashSet<Span, RandomState>,
}

impl<'s, T> Meanings<'s, T> {
    pub fn new(symbols: Symbols<'s>, read: ReadToken<T>) -> Self {
        Self { symbols, read, known: HashMap::default(), broken: HashSet::default() }
    }

    /// `None` for a token that cannot be read, which is reported.
    pub fn of(
        &mut self,
        token: Cell<'s>,
        row: &SpineRow,
        searches: &mut Counter,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<&T>, Diagnostic> {
        if self.broken.contains(&token.span()) {
            return Ok(None);
        }
        let vacant = match self.known.entry(token.rest()) {
            Entry::Occupied(known) => return Ok(Some(known.into_mut())),
            Entry::Vacant(vacant) => vacant,
        };
        let expansion = match self.symbols.expand(token, searches) {
            Err(limit) if searches.is_exceeded() => return Err(limit),
            expansion => diagnostics.accept(expansion),
        };
        let read = expansion.map(|expansion| (self.read)(token, &expansion));
        let Some(meaning) = read.and_then(|read| row.accept(read, diagnostics)) else {
            self.broken.insert(token.span());
            return Ok(None);
        };
        Ok(Some(vacant.insert(meaning)))
    }
}
