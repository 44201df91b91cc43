//! The transport's keys, the choice of output, and news from the player.

use std::time::Instant;

use super::App;
use crate::playback::{Choice, Command, Mode, Notice};
use crate::score::Beats;
use crate::ui::dialog::Dialog;
use crate::ui::roll::Reveal;

impl App {
    pub fn is_playing(&self) -> bool {
        self.sound.player.playhead().mode() == Mode::Playing
    }

    pub(super) fn playhead_beat(&self) -> Beats {
        let time = self.sound.player.playhead().position(Instant::now());
        self.music.as_ref().map(|music| music.performance.tempo.beats_at(time)).unwrap_or_default()
    }

    pub(super) fn transport(&mut self, command: Command) {
        let starts = matches!(command, Command::PlayOrPause | Command::PlayFrom(_));
        if starts
            && self.music.as_ref().is_some_and(|music| music.performance.length == Beats::ZERO)
        {
            return self.say("Nothing to play yet: type some notes".to_owned());
        }
        self.sound.player.send(command);
    }

    pub(super) fn play_from_cursor(&mut self) {
        let note =
            self.music.as_ref().and_then(|music| music.blocks.following_offset(self.text.anchor()));
        self.transport(Command::PlayFrom(note.map_or(Beats::ZERO, |note| note.start)));
    }

    pub(super) fn seek_bars(&mut self, bars: isize) {
        let Some(score) = self.music.as_ref().map(|music| &music.score) else { return };
        // A playhead on a bar line can read a hair before it.
        let present = score.measure_index(self.playhead_beat() + Beats::note_value(1024));
        if let Some(bar) = score.measures.get(present.saturating_add_signed(bars)) {
            self.transport(Command::Seek(bar.start));
        }
    }

    pub(super) fn offer_outputs(&mut self) {
        self.show_outputs(None);
        self.sound.player.scan_ports();
    }

    fn show_outputs(&mut self, ports: Option<Result<Vec<String>, String>>) {
        let current = self.connection.as_ref().map(|connection| &connection.choice);
        self.dialog = Some(Dialog::outputs(ports, current));
    }

    pub(super) fn connect(&mut self, choice: Choice) {
        self.connection = None;
        self.sound.choose(choice);
    }

    pub(super) fn notice(&mut self, notice: Notice) {
        match notice {
            Notice::Moved | Notice::Finished => self.roll.reveal(Reveal::Playhead),
            Notice::Connected(connection) => {
                self.sound.connected(&connection);
                self.connection = Some(connection);
            }
            Notice::OutputFailed(problem) => {
                self.warn(&format!("{problem}. F3 looks for outputs again"))
            }
            Notice::Warning(problem) => self.warn(&problem),
            Notice::Ports(ports) if self.dialog.as_ref().is_some_and(Dialog::is_outputs) => {
                self.show_outputs(Some(ports));
            }
            Notice::Ports(_) => {}
        }
    }
}
