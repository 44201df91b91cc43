//! The two lines at the foot of the screen: the transport bar, and hints or a message.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::actions::{self, Action, Pane, RollAction};
use super::analysis::Music;
use super::frame::shortened;
use crate::config::Theme;
use crate::playback::{Choice, Connection, Mode};
use crate::score::{Beats, Change, Meter, Seconds};

const SHORTEST_PROGRESS_BAR: usize = 6;

pub(super) struct TransportBar<'a> {
    pub music: &'a Music,
    pub mode: Mode,
    pub time: Seconds,
    pub beat: Beats,
    /// `None` while the output is opening.
    pub connection: Option<&'a Connection>,
    pub theme: &'a Theme,
}

impl TransportBar<'_> {
    pub fn line(&self, width: usize) -> Line<'static> {
        let theme = self.theme;
        let output =
            self.connection.map_or_else(|| "Opening the output…".to_owned(), Connection::label);
        let mut fields = self.fields();
        let room = |fields: &[Span<'_>]| {
            width.saturating_sub(fields.iter().map(Span::width).sum::<usize>() + 3)
        };
        // In a narrow window the reason for a silence matters more than key and meter.
        while fields.len() > 2 && room(&fields) < output.width().min(23) {
            fields.pop();
        }
        let room = room(&fields);
        let output =
            shortened(&output, room.saturating_sub(SHORTEST_PROGRESS_BAR).max(room.min(23)));
        let is_silent =
            self.connection.is_some_and(|connection| connection.choice == Choice::Silent);
        fields.extend(self.progress(room - output.width()));
        fields.push(format!("  {output} ").fg(if is_silent { theme.warning } else { theme.muted }));
        Line::from(fields).bg(theme.surface)
    }

    fn fields(&self) -> Vec<Span<'static>> {
        let (theme, score) = (self.theme, &self.music.score);
        let state = match self.mode {
            Mode::Playing => " ▶ Playing ".fg(theme.background).bg(theme.playhead),
            Mode::Paused => " ‖ Paused  ".fg(theme.playhead).bg(theme.border),
            Mode::Stopped => " ■ Stopped ".fg(theme.text).bg(theme.border),
        };
        let (bar, beat) =
            score.measure_at(self.beat).map_or((1, 1), |bar| (bar.number, bar.beat_at(self.beat)));
        let digits = score.measures.last().map_or(1, |last| last.number.to_string().len());
        let meter = Change::in_force(&score.meters, self.beat).copied().flatten();
        let key = Change::in_force(&score.keys, self.beat).copied().unwrap_or_default();
        vec![
            state.bold(),
            format!(" {bar:>digits$}.{beat}  ").fg(theme.text).bold(),
            format!("{} / {}  ", self.time, self.music.performance.duration()).fg(theme.text),
            format!("{}  ", self.tempo(meter)).fg(theme.muted),
            format!("{}  ", meter.map_or_else(|| "free".to_owned(), |meter| meter.to_string()))
                .fg(theme.muted),
            format!("{}  ", key.short_name()).fg(theme.muted),
        ]
    }

    /// In the beat that a musician would count.
    fn tempo(&self, meter: Option<Meter>) -> String {
        let quarters = self.music.written_tempo.tempo_at(self.beat).bpm();
        match meter.filter(|meter| meter.is_compound() && meter.denominator() == 8) {
            Some(meter) => format!("♩.={:.0}", quarters / meter.pulse().to_f64()),
            None => format!("♩={quarters:.0}"),
        }
    }

    fn progress(&self, width: usize) -> Vec<Span<'static>> {
        let Some(track) = width.checked_sub(1) else { return Vec::new() };
        let share = self.time.0 / self.music.performance.duration().0;
        let done = ((share * track as f64).round() as usize).min(track);
        let knob = if self.mode == Mode::Stopped { self.theme.muted } else { self.theme.playhead };
        vec![
            "━".repeat(done).fg(knob),
            "●".fg(knob),
            "─".repeat(track - done).fg(self.theme.border),
        ]
    }
}

/// What the last action had to say. It stands in place of the hints until the next key.
#[derive(Clone, Debug)]
pub(super) struct Message {
    pub text: String,
    pub is_problem: bool,
}

impl Message {
    pub fn lines(&self, width: usize, theme: &Theme) -> Vec<Line<'static>> {
        const MOST_LINES: usize = 3;
        let colour = if self.is_problem { theme.warning } else { theme.text };
        let lines = super::frame::wrapped(&self.text, width.saturating_sub(2));
        lines
            .into_iter()
            .take(MOST_LINES)
            .map(|line| Line::from(format!(" {line}")).fg(colour))
            .collect()
    }
}

/// As many hints as fit, and always the one for help.
pub(super) fn hints(pane: Pane, mode: Mode, width: usize, theme: &Theme) -> Line<'static> {
    use Action::{
        ChooseOutput, Help, NextBar, PlayFromCursor, PlayOrPause, PreviousBar, Quit, Roll, Save,
        Stop, SwitchPane,
    };
    let play = (&[PlayOrPause][..], if mode == Mode::Playing { "Pause" } else { "Play" });
    let offered: &[(&[Action], &str)] = match pane {
        Pane::Text => &[
            play,
            if mode == Mode::Stopped {
                (&[PlayFromCursor], "From cursor")
            } else {
                (&[Stop], "Stop")
            },
            (&[SwitchPane], "Roll"),
            (&[ChooseOutput], "Output"),
            (&[Save], "Save"),
            (&[Quit], "Quit"),
        ],
        Pane::Roll => &[
            play,
            (&[SwitchPane], "Text"),
            (&[PreviousBar, NextBar], "Seek"),
            (&[Roll(RollAction::Wider), Roll(RollAction::Narrower)], "Zoom"),
            (&[Roll(RollAction::Shorter), Roll(RollAction::Taller)], "Height"),
            (&[Roll(RollAction::Fit)], "Fit"),
            (&[Stop], "Stop"),
            (&[Quit], "Quit"),
        ],
    };
    let hint = |(actions, label): (&[Action], &str)| {
        let keys = actions.iter().filter_map(|&action| actions::key_for(action, pane));
        let keys: String = keys.map(|key| format!(" {key}")).collect();
        Line::from(vec![keys.fg(theme.accent).bold(), format!(" {label} ").fg(theme.muted)])
    };
    let help = hint((&[Help], "Help"));
    let mut used = help.width();
    let fitting = offered.iter().copied().map(hint).take_while(|hint| {
        used += hint.width();
        used <= width
    });
    Line::from_iter(fitting.chain([help]).flat_map(|hint| hint.spans))
}
