//! The boxes that open over the panes: menus, questions, a prompt for a name, and help.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::{Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{Clear, Padding, Paragraph};
use tui_textarea::TextArea;

use super::actions::{BINDINGS, Pane};
use super::examples::Starter;
use super::frame;
use crate::config::Theme;
use crate::playback::Choice;

/// What the user has decided.
#[derive(Clone, Debug)]
pub(super) enum Decision {
    Begin(Starter),
    Connect(Choice),
    Save { then_quit: bool },
    SaveAs { path: PathBuf, may_replace: bool, then_quit: bool },
    Discard,
    Cancel,
}

pub(super) struct Dialog {
    title: &'static str,
    /// A paragraph above the body.
    note: String,
    body: Body,
}

enum Body {
    Menu { entries: Vec<(String, Decision)>, selected: usize },
    Question { yes: (&'static str, Decision), no: (&'static str, Decision) },
    Name { input: Box<TextArea<'static>>, then_quit: bool },
    Help { scroll: usize },
}

const OUTPUT_TITLE: &str = "Output";
const WIDTH: u16 = 58;
const HELP_WIDTH: u16 = 68;
/// A border and two cells of padding on each side.
const MARGINS: u16 = 6;

impl Dialog {
    pub fn start() -> Self {
        let starters = super::examples::starters().into_iter();
        let entries = starters.map(|(label, starter)| (label, Decision::Begin(starter))).collect();
        let note = "Open an example, or start a piece of your own.".to_owned();
        Self { title: "noteroll", note, body: Body::Menu { entries, selected: 0 } }
    }

    /// `ports` is `None` while they are being looked for.
    pub fn outputs(ports: Option<Result<Vec<String>, String>>, current: Option<&Choice>) -> Self {
        let (note, ports) = match ports {
            None => ("Looking for MIDI ports…".to_owned(), Vec::new()),
            Some(Ok(ports)) if ports.is_empty() => {
                ("No MIDI ports found. F3 looks again.".to_owned(), ports)
            }
            Some(Ok(ports)) => ("F3 looks for MIDI ports again.".to_owned(), ports),
            Some(Err(reason)) => (format!("{reason}. F3 looks again."), Vec::new()),
        };
        let choices: Vec<(String, Choice)> =
            [("Built-in synthesizer".to_owned(), Choice::Synthesizer)]
                .into_iter()
                .chain(ports.into_iter().map(|name| (name.clone(), Choice::Port(name))))
                .chain([("Virtual port, for other programs".to_owned(), Choice::VirtualPort)])
                .chain([("Silent".to_owned(), Choice::Silent)])
                .collect();
        let selected = choices.iter().position(|(_, choice)| Some(choice) == current).unwrap_or(0);
        let entries = choices.into_iter().map(|(label, choice)| {
            let mark = if Some(&choice) == current { " (in use)" } else { "" };
            (label + mark, Decision::Connect(choice))
        });
        Self {
            title: OUTPUT_TITLE,
            note,
            body: Body::Menu { entries: entries.collect(), selected },
        }
    }

    pub fn unsaved(name: &str) -> Self {
        let yes = ("Save and quit", Decision::Save { then_quit: true });
        let body = Body::Question { yes, no: ("Discard", Decision::Discard) };
        Self { title: "Unsaved changes", note: format!("Save {name} before quitting?"), body }
    }

    pub fn replace(path: PathBuf, then_quit: bool) -> Self {
        let note = format!("{} exists. Replace it?", path.display());
        let yes = ("Replace", Decision::SaveAs { path, may_replace: true, then_quit });
        Self {
            title: "Save as",
            note,
            body: Body::Question { yes, no: ("Keep it", Decision::Cancel) },
        }
    }

    pub fn save_as(note: String, suggestion: &str, then_quit: bool) -> Self {
        let mut input = Box::new(TextArea::default());
        input.insert_str(suggestion);
        input.select_all();
        Self { title: "Save as", note, body: Body::Name { input, then_quit } }
    }

    pub fn help() -> Self {
        Self { title: "Help", note: String::new(), body: Body::Help { scroll: 0 } }
    }

    pub fn is_outputs(&self) -> bool {
        self.title == OUTPUT_TITLE
    }

    /// Whether work could be lost if another dialog took its place.
    pub fn must_be_answered(&self) -> bool {
        matches!(self.body, Body::Question { .. } | Body::Name { .. })
    }

    pub fn paste(&mut self, text: &str) {
        if let Body::Name { input, .. } = &mut self.body {
            input.insert_str(text.replace(char::is_control, ""));
        }
    }

    /// A decision closes the dialog.
    pub fn key(&mut self, key: KeyEvent) -> Option<Decision> {
        let step = |position: usize| match key.code {
            KeyCode::Up | KeyCode::Char('k') => position.saturating_sub(1),
            KeyCode::Down | KeyCode::Char('j') => position + 1,
            _ => position,
        };
        match (&mut self.body, key.code) {
            (_, KeyCode::Esc) => return Some(Decision::Cancel),
            (Body::Menu { entries, selected }, KeyCode::Enter) => {
                return entries.get(*selected).map(|(_, decision)| decision.clone());
            }
            (Body::Menu { entries, selected }, _) => {
                *selected = step(*selected).min(entries.len().saturating_sub(1));
            }
            (Body::Question { yes, .. }, KeyCode::Char('y' | 'Y')) => return Some(yes.1.clone()),
            (Body::Question { no, .. }, KeyCode::Char('n' | 'N')) => return Some(no.1.clone()),
            (Body::Question { .. }, _) => {}
            (Body::Name { input, then_quit }, KeyCode::Enter) => {
                let name = input.lines().concat();
                let path = Some(name.trim()).filter(|name| !name.is_empty())?.into();
                return Some(Decision::SaveAs { path, may_replace: false, then_quit: *then_quit });
            }
            (Body::Name { input, .. }, _) => drop(input.input(key)),
            (Body::Help { .. }, KeyCode::Enter | KeyCode::F(1) | KeyCode::Char('q')) => {
                return Some(Decision::Cancel);
            }
            (Body::Help { scroll }, _) => *scroll = step(*scroll),
        }
        None
    }

    pub fn draw(&mut self, screen: &mut Frame<'_>, theme: &Theme) {
        let whole = screen.area();
        let width = whole.width.min(if matches!(self.body, Body::Help { .. }) {
            HELP_WIDTH
        } else {
            WIDTH
        });
        let inside = usize::from(width.saturating_sub(MARGINS));
        let mut lines = Vec::new();
        if !self.note.is_empty() {
            lines.extend(frame::wrapped(&self.note, inside).into_iter().map(Line::from));
            lines.push(Line::default());
        }
        let first_of_body = lines.len();
        lines.extend(self.body.lines(inside, theme));

        let height =
            u16::try_from(lines.len()).unwrap_or(u16::MAX).saturating_add(4).min(whole.height);
        let area = whole.centered(Constraint::Length(width), Constraint::Length(height));
        let block = frame::pane(theme, true)
            .title(frame::title(self.title, inside, theme))
            .title_bottom(Line::from(self.body.footer().fg(theme.muted)).right_aligned())
            .padding(Padding::symmetric(2, 1))
            .fg(theme.text)
            .bg(theme.surface);
        let inner = block.inner(area);
        let hidden = lines.len().saturating_sub(inner.height.into());
        let scroll = match &mut self.body {
            Body::Help { scroll } => {
                *scroll = hidden.min(*scroll);
                *scroll
            }
            Body::Menu { selected, .. } => {
                (first_of_body + *selected + 1).saturating_sub(inner.height.into())
            }
            Body::Question { .. } | Body::Name { .. } => hidden,
        };
        screen.render_widget(Clear, area);
        screen.render_widget(
            Paragraph::new(lines.split_off(scroll.min(lines.len()))).block(block),
            area,
        );
        if let Body::Name { input, .. } = &mut self.body {
            input.set_style(Style::new().fg(theme.text.into()).bg(theme.background.into()));
            input.set_selection_style(Style::new().bg(theme.selection.into()));
            input.set_cursor_line_style(Style::new());
            let last_row = Rect { y: inner.bottom().saturating_sub(1), height: 1, ..inner };
            screen.render_widget(&**input, last_row.intersection(inner));
        }
    }
}

impl Body {
    fn footer(&self) -> &'static str {
        match self {
            Self::Menu { .. } => " ↑↓ Choose  Enter Open  Esc Close ",
            Self::Question { .. } => " Esc Cancel ",
            Self::Name { .. } => " Enter Save  Esc Cancel ",
            Self::Help { .. } => " ^ is Ctrl  Shift selects text  Esc Close ",
        }
    }

    fn lines(&self, width: usize, theme: &Theme) -> Vec<Line<'static>> {
        match self {
            Self::Menu { entries, selected } => {
                let entry = |(index, (label, _)): (usize, &(String, Decision))| {
                    let room = width.saturating_sub(2);
                    let label = frame::shortened(label, room);
                    if index == *selected {
                        Line::from(format!("▸ {label:room$}")).bg(theme.selection).bold()
                    } else {
                        Line::from(format!("  {label}"))
                    }
                };
                entries.iter().enumerate().map(entry).collect()
            }
            Self::Question { yes, no } => {
                let answer = |(key, label): (&'static str, _)| {
                    [key.fg(theme.accent).bold(), format!(" {label}    ").into()]
                };
                vec![[("y", yes.0), ("n", no.0)].into_iter().flat_map(answer).collect()]
            }
            Self::Name { .. } => vec![Line::default()],
            Self::Help { .. } => key_table(width, theme),
        }
    }
}

/// The keys in two columns, or in one if the window is narrow.
fn key_table(width: usize, theme: &Theme) -> Vec<Line<'static>> {
    const KEYS: usize = 9;
    const DESCRIPTION: usize = 22;
    let column = |heading: &str, pane| {
        let rows = BINDINGS.iter().filter(|binding| binding.pane == pane).map(|binding| {
            let keys: Vec<String> = binding.keys.iter().map(ToString::to_string).collect();
            let keys = format!("{:KEYS$}", keys.join(" ")).fg(theme.accent).bold();
            Line::from(vec![keys, format!("{:DESCRIPTION$}", binding.description).into()])
        });
        let heading = format!("{heading:width$}", width = KEYS + DESCRIPTION).fg(theme.muted);
        [Line::from(heading)].into_iter().chain(rows).collect::<Vec<_>>()
    };
    let (mut left, right) = (column("Anywhere", None), column("In the roll", Some(Pane::Roll)));
    if width < 2 * (KEYS + DESCRIPTION) {
        return [left, vec![Line::default()], right].concat();
    }
    left.resize(left.len().max(right.len()), Line::from(" ".repeat(KEYS + DESCRIPTION)));
    left.iter_mut().zip(right).for_each(|(line, other)| line.spans.extend(other.spans));
    left
}
