//! Reading a TOML file that a person wrote: each wrong entry is named, and the rest applies.

use toml::de::{DeTable, DeValue};

use super::FORMAT_VERSION;
use crate::score::LineIndex;

/// One `name = value`. Names in a `[table]` start with the table's and a dot.
pub(super) struct TomlEntry<'a> {
    pub name: String,
    pub value: &'a DeValue<'a>,
    /// Such as `config.toml:3`.
    pub place: String,
}

impl TomlEntry<'_> {
    pub fn text(&self) -> Result<&str, String> {
        self.value.as_str().ok_or_else(|| format!("`{}` takes a text in quotes", self.name))
    }

    /// A list of texts, or one alone.
    pub fn texts(&self) -> Result<Vec<&str>, String> {
        let Some(items) = self.value.as_array() else { return Ok(vec![self.text()?]) };
        let texts: Option<Vec<&str>> = items.iter().map(|item| item.get_ref().as_str()).collect();
        texts.ok_or_else(|| format!("`{}` takes a list of texts in quotes", self.name))
    }
}

/// Gives each entry but `version` to `apply`, and returns the problems.
pub(super) fn read(
    file: &str,
    text: &str,
    mut apply: impl FnMut(&TomlEntry<'_>) -> Result<(), String>,
) -> Vec<String> {
    let lines = LineIndex::new(text);
    let line = |offset: usize| lines.position(offset).line;
    let (table, errors) = DeTable::parse_recoverable(text);
    let broken = errors
        .iter()
        .map(|error| (line(error.span().unwrap_or_default().start), error.message().to_owned()));
    let mut problems: Vec<(usize, String)> = broken.collect();

    let mut entries = Vec::new();
    for (name, value) in table.get_ref() {
        match value.get_ref().as_table() {
            Some(inner) => entries.extend(
                inner.iter().map(|(key, value)| (format!("{name}.{key}"), key.span().start, value)),
            ),
            None => entries.push((name.to_string(), name.span().start, value)),
        }
    }
    entries.sort_by_key(|&(_, offset, _)| offset);
    for (name, offset, value) in entries {
        let entry =
            TomlEntry { name, value: value.get_ref(), place: format!("{file}:{}", line(offset)) };
        let outcome = match (entry.name.as_str(), entry.value.as_integer()) {
            ("version", Some(number)) if number.as_str().parse() == Ok(FORMAT_VERSION) => Ok(()),
            ("version", _) => Err(format!("this noteroll knows `version = {FORMAT_VERSION}` only")),
            _ => apply(&entry),
        };
        problems.extend(outcome.err().map(|problem| (line(offset), problem)));
    }
    problems.sort_by_key(|&(line, _)| line);
    problems.dedup_by_key(|&mut (line, _)| line);
    problems.into_iter().map(|(line, problem)| format!("{file}:{line}: {problem}")).collect()
}
