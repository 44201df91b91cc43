//! `!!!filter:` records, which choose the spines and bars that play.

use std::collections::BTreeMap;

use crate::notation::ratioscore::syntax::{Record, RowKind, Segment, SpineRow};
use crate::notation::scan::Scanner;
use crate::score::limits::{self, Counter};
use crate::score::{Diagnostic, Diagnostics, Span};

/// What a played line counts for besides its characters, since each takes time and memory.
pub(super) const LINE_COST: usize = 32;

/// A segment as its filters leave it.
struct Filtered<'s> {
    segment: &'s Segment<'s>,
    /// Indices of spines, in their new order.
    columns: Vec<usize>,
    /// In playing order.
    rows: Vec<SpineRow>,
    characters: &'s mut Counter,
}

/// Puts the rows in playing order, and gives the indices of the spines that play. A filter with a
/// fault is left out, so the segment plays on while it is typed.
pub(super) fn apply(
    segment: &mut Segment<'_>,
    characters: &mut Counter,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<usize>, Diagnostic> {
    let (columns, rows) = ((0..segment.spines.len()).collect(), std::mem::take(&mut segment.rows));
    let mut filtered = Filtered { segment, columns, rows, characters };
    for record in segment.records(Record::FILTER) {
        let mut pipeline = record.value;
        loop {
            let command = pipeline.split_while(|next| next != '|').trimmed();
            let span = if command.is_done() { record.span } else { command.span() };
            filtered.characters.add(LINE_COST * filtered.columns.len().max(1), span)?;
            match filtered.run(command, span) {
                Err(limit) if filtered.characters.is_exceeded() => return Err(limit),
                outcome => diagnostics.accept(outcome),
            };
            if !pipeline.eat('|') {
                break;
            }
        }
    }
    let Filtered { columns, rows, .. } = filtered;
    segment.rows = rows;
    Ok(columns)
}

impl Filtered<'_> {
    fn run(&mut self, mut command: Scanner<'_>, span: Span) -> Result<(), Diagnostic> {
        let name = command.word().map_or("", |word| word.rest());
        command.skip_spaces();
        let option = command.eat('-').then(|| command.bump()).flatten();
        match (name, option) {
            ("extract", Some('s' | 'f')) => self.columns = self.chosen_columns(command)?,
            ("extract", Some('x')) => {
                let items = self.spine_list(command)?;
                let mut numbers = 1..;
                self.columns.retain(|_| {
                    numbers.next().is_some_and(|number| !items.iter().any(|item| item.has(number)))
                });
            }
            ("myank", Some('m')) => self.rows = self.chosen_rows(command, span)?,
            _ => {
                let message = "expected `extract -s`, `extract -x` or `myank -m`";
                let help = "other filters are not supported; `!!filter:` turns this one off";
                return Err(Diagnostic::error(span, message, help));
            }
        }
        Ok(())
    }

    fn spine_list(&self, scanner: Scanner<'_>) -> Result<Vec<ListRange>, Diagnostic> {
        let count = self.columns.len();
        let items = list(scanner, count)?;
        let exists = |number| (1..=count).contains(&number);
        check_ends(&items, exists, "spine", &format!("spines are numbered from 1 to {count}"))?;
        Ok(items)
    }

    fn chosen_columns(&self, scanner: Scanner<'_>) -> Result<Vec<usize>, Diagnostic> {
        let numbered: BTreeMap<usize, usize> = (1..).zip(self.columns.iter().copied()).collect();
        let mut columns = Vec::new();
        for item in self.spine_list(scanner)? {
            let chosen = item.pick(&numbered);
            if chosen.len().saturating_mul(item.times) > limits::TRACKS - columns.len() {
                let message = format!("a segment has at most {} spines", limits::TRACKS);
                return Err(Diagnostic::error(item.span, message, "extract fewer"));
            }
            columns.extend(chosen.repeat(item.times));
        }
        Ok(columns)
    }

    fn chosen_rows(
        &mut self,
        scanner: Scanner<'_>,
        span: Span,
    ) -> Result<Vec<SpineRow>, Diagnostic> {
        let cost = |row: &SpineRow| {
            if row.kind == RowKind::Bar { row.span().range().len() + 4 } else { 4 }
        };
        self.characters.add(self.rows.iter().map(cost).sum(), span)?;
        let number = |row: &SpineRow| self.segment.bar_number(row).map(|number| number as usize);
        let (mut bars, mut opening) = (BTreeMap::new(), &[][..]);
        for rows in self.rows.chunk_by(|_, next| number(next).is_none()) {
            match rows.first().and_then(&number) {
                Some(number) => _ = bars.entry(number).or_insert(rows),
                None => opening = rows,
            }
        }
        let Some((&last, _)) = bars.last_key_value() else {
            let help = "number the bar lines: `=1`, `=2` and so on, in every spine";
            return Err(Diagnostic::error(span, "`myank` needs numbered bar lines", help));
        };
        // Settings above the first bar hold throughout, and notes there are a pickup.
        let (settings, pickup) =
            opening.split_at(opening.iter().take_while(|row| !row.is_data()).count());
        if !pickup.is_empty() {
            bars.entry(0).or_insert(pickup);
        }
        let items = list(scanner, last)?;
        let exists = |number| bars.contains_key(&number);
        check_ends(&items, exists, "bar", "name bars by the numbers on their bar lines")?;

        let mut rows = settings.to_vec();
        for item in items {
            let once = item.pick(&bars).concat();
            let added = once.len().saturating_mul(item.times);
            let played = added.saturating_add(rows.len());
            self.characters.check_room(played.saturating_mul(LINE_COST), item.span)?;
            self.characters.add(added, item.span)?;
            rows.extend(once.repeat(item.times));
        }
        Ok(rows)
    }
}

/// `3`, `2-5`, `5-2` or `2*4`.
struct ListRange {
    from: usize,
    to: usize,
    times: usize,
    span: Span,
}

impl ListRange {
    fn has(&self, number: usize) -> bool {
        (self.from.min(self.to)..=self.from.max(self.to)).contains(&number)
    }

    /// Once each, in the item's direction.
    fn pick<T: Copy>(&self, numbered: &BTreeMap<usize, T>) -> Vec<T> {
        let rising = numbered.range(self.from.min(self.to)..=self.from.max(self.to));
        let rising = rising.map(|(_, &value)| value);
        if self.from <= self.to { rising.collect() } else { rising.rev().collect() }
    }
}

/// `last` is what `$` stands for.
fn list(mut scanner: Scanner<'_>, last: usize) -> Result<Vec<ListRange>, Diagnostic> {
    let is_padding = |next: char| next.is_whitespace() || matches!(next, '"' | '\'');
    let mut items = Vec::new();
    loop {
        scanner.take_while(is_padding);
        let rest = scanner.span();
        if items.len() == limits::MEASURES {
            return Err(limits::left_out(rest, limits::MEASURES, "numbers in one list"));
        }
        let found = item(&mut scanner, last);
        scanner.take_while(is_padding);
        let is_last = scanner.is_done();
        items.push(found.filter(|_| is_last || scanner.eat(',')).ok_or_else(|| {
            let help = "write a list such as `1,3-5,2*4,$`, and no other option";
            Diagnostic::error(rest, "expected a number or a range", help)
        })?);
        if is_last {
            return Ok(items);
        }
    }
}

fn item(scanner: &mut Scanner<'_>, last: usize) -> Option<ListRange> {
    let number = |scanner: &mut Scanner<'_>| match scanner.eat('$') {
        true => Some(last),
        false => scanner.unsigned().map(|number| number as usize),
    };
    let start = scanner.offset();
    let from = number(scanner)?;
    let to = if scanner.eat('-') { number(scanner)? } else { from };
    let times = if scanner.eat('*') { scanner.unsigned().filter(|&times| times > 0)? } else { 1 };
    Some(ListRange { from, to, times: times as usize, span: scanner.span_from(start) })
}

fn check_ends(
    items: &[ListRange],
    exists: impl Fn(usize) -> bool,
    noun: &str,
    help: &str,
) -> Result<(), Diagnostic> {
    let mut ends = items.iter().flat_map(|item| [(item.from, item.span), (item.to, item.span)]);
    match ends.find(|&(number, _)| !exists(number)) {
        Some((number, span)) => {
            Err(Diagnostic::error(span, format!("there is no {noun} {number}"), help))
        }
        None => Ok(()),
    }
}
