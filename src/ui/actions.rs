//! Every command and its keys. The help screen and the hints are drawn from this table.

use std::fmt;

use crossterm::event::KeyCode::{
    self, Char, Down, End, Esc, F, Home, Left, PageDown, PageUp, Right, Up,
};
use crossterm::event::{KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    PlayOrPause,
    PlayFromCursor,
    Stop,
    ChooseOutput,
    SwitchPane,
    Save,
    Quit,
    Help,
    NextPiece,
    PreviousPiece,
    NextBar,
    PreviousBar,
    Text(TextAction),
    Roll(RollAction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TextAction {
    Undo,
    Redo,
    Copy,
    Cut,
    Paste,
    SelectAll,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RollAction {
    Earlier,
    Later,
    Higher,
    Lower,
    ToStart,
    ToEnd,
    Wider,
    Narrower,
    Taller,
    Shorter,
    Fit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pane {
    Text,
    Roll,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    code: KeyCode,
    control: bool,
}

const fn key(code: KeyCode) -> Key {
    Key { code, control: false }
}

const fn plain(character: char) -> Key {
    key(Char(character))
}

const fn control(character: char) -> Key {
    Key { code: Char(character), control: true }
}

pub(super) struct Binding {
    pub action: Action,
    /// The pane that must have the focus.
    pub pane: Option<Pane>,
    pub keys: &'static [Key],
    pub description: &'static str,
}

const fn anywhere(action: Action, keys: &'static [Key], description: &'static str) -> Binding {
    Binding { action, pane: None, keys, description }
}

const fn in_roll(action: Action, keys: &'static [Key], description: &'static str) -> Binding {
    Binding { action, pane: Some(Pane::Roll), keys, description }
}

pub(super) const BINDINGS: &[Binding] = &[
    anywhere(Action::PlayOrPause, &[key(F(5)), control('p')], "Play or pause"),
    anywhere(Action::PlayFromCursor, &[key(F(6)), control('r')], "Play from the cursor"),
    anywhere(Action::Stop, &[key(Esc)], "Close, else stop"),
    anywhere(Action::ChooseOutput, &[key(F(3))], "Choose the output"),
    anywhere(Action::SwitchPane, &[key(F(4)), control('t')], "Focus text or roll"),
    anywhere(Action::Save, &[control('s'), key(F(2))], "Save"),
    anywhere(Action::Quit, &[control('q'), key(F(10))], "Quit"),
    anywhere(Action::Help, &[key(F(1))], "Help"),
    anywhere(Action::NextPiece, &[Key { code: PageDown, control: true }], "Next tune"),
    anywhere(Action::PreviousPiece, &[Key { code: PageUp, control: true }], "Previous tune"),
    anywhere(Action::Text(TextAction::Undo), &[control('z')], "Undo"),
    anywhere(Action::Text(TextAction::Redo), &[control('y')], "Redo"),
    anywhere(Action::Text(TextAction::Copy), &[control('c')], "Copy"),
    anywhere(Action::Text(TextAction::Cut), &[control('x')], "Cut"),
    anywhere(Action::Text(TextAction::Paste), &[control('v')], "Paste"),
    anywhere(Action::Text(TextAction::SelectAll), &[control('a')], "Select all"),
    in_roll(Action::PlayOrPause, &[plain(' ')], "Play or pause"),
    in_roll(Action::PreviousBar, &[plain(',')], "Playhead a bar back"),
    in_roll(Action::NextBar, &[plain('.')], "Playhead a bar on"),
    in_roll(Action::Roll(RollAction::Earlier), &[key(Left), plain('h')], "Scroll left"),
    in_roll(Action::Roll(RollAction::Later), &[key(Right), plain('l')], "Scroll right"),
    in_roll(Action::Roll(RollAction::Higher), &[key(Up), plain('k')], "Scroll up"),
    in_roll(Action::Roll(RollAction::Lower), &[key(Down), plain('j')], "Scroll down"),
    in_roll(Action::Roll(RollAction::ToStart), &[key(Home)], "Scroll to the start"),
    in_roll(Action::Roll(RollAction::ToEnd), &[key(End)], "Scroll to the end"),
    in_roll(Action::Roll(RollAction::Wider), &[plain('+'), plain('=')], "Zoom in on time"),
    in_roll(Action::Roll(RollAction::Narrower), &[plain('-')], "Zoom out of time"),
    in_roll(Action::Roll(RollAction::Taller), &[plain(']')], "Zoom in on pitch"),
    in_roll(Action::Roll(RollAction::Shorter), &[plain('[')], "Zoom out of pitch"),
    in_roll(Action::Roll(RollAction::Fit), &[plain('f')], "Fit to the music"),
    in_roll(Action::NextPiece, &[plain('n')], "Next tune"),
    in_roll(Action::PreviousPiece, &[plain('p')], "Previous tune"),
];

pub(super) fn action_for(event: KeyEvent, pane: Pane) -> Option<Action> {
    // Some keyboards type characters such as `[` with Ctrl and Alt together.
    let modifiers = event.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT);
    let control = modifiers == KeyModifiers::CONTROL;
    let code = match event.code {
        Char(character) => Char(character.to_ascii_lowercase()),
        other => other,
    };
    let applies = |binding: &&Binding| binding.pane.is_none_or(|needed| needed == pane);
    let binding = BINDINGS
        .iter()
        .filter(applies)
        .find(|binding| binding.keys.contains(&Key { code, control }));
    binding.map(|binding| binding.action)
}

/// The key to advertise for an action: the pane's own, if it has one.
pub(super) fn key_for(action: Action, pane: Pane) -> Option<Key> {
    let bound =
        |scope| BINDINGS.iter().find(|binding| binding.action == action && binding.pane == scope);
    bound(Some(pane)).or_else(|| bound(None))?.keys.first().copied()
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.code {
            Char(' ') => "Space".to_owned(),
            Char(character) if self.control => character.to_ascii_uppercase().to_string(),
            Left => "←".to_owned(),
            Right => "→".to_owned(),
            Up => "↑".to_owned(),
            Down => "↓".to_owned(),
            PageUp => "PgUp".to_owned(),
            PageDown => "PgDn".to_owned(),
            other => other.to_string(),
        };
        write!(formatter, "{}{name}", if self.control { "^" } else { "" })
    }
}
