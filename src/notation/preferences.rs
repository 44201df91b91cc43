//! Choices that belong to the player of a text rather than to the text.

use std::collections::BTreeMap;

/// One choice that a notation offers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    /// Such as `lml.chords`: the notation's name, a dot and a word.
    pub name: &'static str,
    pub description: &'static str,
    /// The default first.
    pub values: &'static [&'static str],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Preferences(BTreeMap<&'static str, &'static str>);

impl Preferences {
    pub fn get(&self, setting: &Setting) -> &'static str {
        self.0.get(setting.name).or(setting.values.first()).copied().unwrap_or_default()
    }

    /// The error says what would have been right.
    pub(super) fn set_value(&mut self, setting: &Setting, value: &str) -> Result<(), String> {
        let name = setting.name;
        let value = setting.values.iter().find(|known| known.eq_ignore_ascii_case(value));
        let value =
            value.ok_or_else(|| format!("`{name}` takes one of {}", setting.values.join(", ")))?;
        self.0.insert(setting.name, value);
        Ok(())
    }

    pub fn set_next_value(&mut self, setting: &Setting) {
        let present = self.get(setting);
        let next = setting.values.iter().skip_while(|&&value| value != present).nth(1);
        self.0.extend(next.or(setting.values.first()).map(|&value| (setting.name, value)));
    }
}
