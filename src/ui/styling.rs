//! The theme in use, and the choice of another.

use std::path::PathBuf;

use super::dialog::{Decision, Dialog, Picker};
use super::feedback::Feedback;
use super::look::Look;
use super::menus;
use crate::config::{Memory, Theme};

pub(super) struct Styling {
    pub look: Look,
    theme: Theme,
    /// The theme under the highlight in the list of themes.
    previewed: Option<Theme>,
    /// The one that the settings name.
    configured: Option<String>,
    /// Where the user's own themes are.
    folder: Option<PathBuf>,
}

impl Styling {
    pub fn new(
        look: Look,
        theme: Theme,
        configured: Option<String>,
        folder: Option<PathBuf>,
    ) -> Self {
        Self { look, theme, previewed: None, configured, folder }
    }

    pub fn theme(&self) -> &Theme {
        self.previewed.as_ref().unwrap_or(&self.theme)
    }

    pub fn menu(&self) -> Picker {
        menus::themes(Theme::names(self.folder.as_deref()), &self.theme.name)
    }

    pub fn preview_highlighted(&mut self, feedback: &mut Feedback) {
        match feedback.dialog.as_ref().and_then(Dialog::highlighted) {
            Some(Decision::UseTheme(name))
                if self.previewed.as_ref().is_some_and(|theme| theme.name == *name) => {}
            Some(Decision::UseTheme(name)) => self.previewed = self.load(&name.clone(), feedback),
            _ => self.previewed = None,
        }
    }

    pub fn choose(&mut self, name: &str, feedback: &mut Feedback) {
        let Some(theme) = self.load(name, feedback) else { return };
        self.theme = theme;
        let memory = Memory::new(self.folder.as_deref());
        if let Err(error) = memory.set_theme(name, self.configured.as_deref()) {
            feedback.warn(&format!("{error:#}"));
        }
    }

    fn load(&self, name: &str, feedback: &mut Feedback) -> Option<Theme> {
        let (theme, problems) = Theme::load(name, self.folder.as_deref())
            .inspect_err(|problem| feedback.warn(problem))
            .ok()?;
        problems.iter().for_each(|problem| feedback.warn(problem));
        Some(theme)
    }
}
