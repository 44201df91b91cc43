//! `config.toml`, which the user writes and noteroll only reads.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::FORMAT_VERSION;
use crate::document::{Document, with_home_expanded};
use crate::playback::synth::SoundFontSource;
use crate::score::LineIndex;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub sound_font: SoundFontSource,
    /// What was wrong with the file. The default applies to each such setting.
    pub problems: Vec<String>,
}

impl Settings {
    pub fn load(folder: &Path) -> Self {
        match Document::open_or_new(&folder.join("config.toml")) {
            Ok(file) => Self::parse(file.text(), folder),
            Err(error) => Self { problems: vec![format!("{error:#}")], ..Self::default() },
        }
    }

    fn parse(text: &str, folder: &Path) -> Self {
        let mut settings = Self::default();
        let lines = LineIndex::new(text);
        let problem = |offset: usize, message: &str| {
            format!("config.toml:{}: {message}", lines.position(offset).line)
        };
        let (table, errors) = DeTable::parse_recoverable(text);
        let unreadable = errors.iter().take(1);
        settings.problems.extend(
            unreadable
                .map(|error| problem(error.span().unwrap_or_default().start, error.message())),
        );
        for (name, value) in table.get_ref() {
            let complaint = match (name.get_ref().as_ref(), value.get_ref()) {
                ("soundfont", DeValue::String(path)) => {
                    settings.sound_font = match SoundFontSource::named(PathBuf::from(path.as_ref()))
                    {
                        SoundFontSource::File(path) => {
                            SoundFontSource::File(folder.join(with_home_expanded(&path)))
                        }
                        other => other,
                    };
                    continue;
                }
                ("soundfont", _) => "`soundfont` takes a path in quotes".to_owned(),
                ("version", DeValue::Integer(number))
                    if number.as_str().parse() == Ok(FORMAT_VERSION) =>
                {
                    continue;
                }
                ("version", _) => format!("this noteroll knows `version = {FORMAT_VERSION}` only"),
                (unknown, _) => format!("there is no setting `{unknown}`"),
            };
            settings.problems.push(problem(name.span().start, &complaint));
        }
        settings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_setting_is_named_by_line_and_the_others_apply() {
        let settings =
            Settings::parse("version = 1\nsondfont = 1\nsoundfont = 'a.sf2'", Path::new("/c"));
        assert_eq!(settings.sound_font, SoundFontSource::File("/c/a.sf2".into()));
        assert_eq!(settings.problems, ["config.toml:2: there is no setting `sondfont`"]);
    }

    #[test]
    fn broken_syntax_is_named_by_line() {
        let settings = Settings::parse("\n[oops", Path::new("/c"));
        assert!(settings.problems[0].starts_with("config.toml:2: "), "{settings:?}");
    }
}
