//! Play, pause, stop and seek. It is told the time, and never waits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::output::Output;
use super::wire::Wire;
use crate::performance::{Performance, Resend};
use crate::score::{Beats, Seconds};

/// A clock this late was suspended. It takes up where it was rather than rush to catch up.
const STALL: Duration = Duration::from_secs(1);

#[derive(Clone, Debug)]
pub(crate) enum Command {
    /// Takes the place of the present performance, at the same beat and without a gap.
    Load(Arc<Performance>),
    PlayOrPause,
    PlayFrom(Beats),
    Seek(Beats),
    /// Ends every note and goes back to the start.
    Stop,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    Stopped,
    Playing,
    Paused,
}

/// The one reading of the clock that both sound and picture follow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Playhead {
    /// The position when the playhead last started or came to rest.
    mark: Seconds,
    running_since: Option<Instant>,
    paused: bool,
}

impl Playhead {
    pub fn mode(&self) -> Mode {
        match self.running_since {
            Some(_) => Mode::Playing,
            None if self.paused => Mode::Paused,
            None => Mode::Stopped,
        }
    }

    pub fn position(&self, now: Instant) -> Seconds {
        let run = self.running_since.map(|since| now.saturating_duration_since(since));
        self.mark + run.unwrap_or_default().into()
    }

    /// Deadlines count from the start of the run, so lateness never adds up.
    fn reaches(&self, position: Seconds) -> Option<Instant> {
        Some(self.running_since? + (position - self.mark).to_duration())
    }
}

pub(super) struct Transport {
    performance: Arc<Performance>,
    playhead: Playhead,
    /// The index of the next event to send.
    next: usize,
    pub wire: Wire,
}

impl Transport {
    pub fn new(wire: Wire) -> Self {
        Self { performance: Arc::default(), playhead: Playhead::default(), next: 0, wire }
    }

    pub fn playhead(&self) -> Playhead {
        self.playhead
    }

    /// When [`Self::advance`] next has work to do.
    pub fn deadline(&self) -> Option<Instant> {
        let next = self.performance.events.get(self.next);
        let time = next
            .map_or_else(|| self.performance.duration(), |event| self.performance.time_of(event));
        self.playhead.reaches(time)
    }

    /// Sends what is due, and says whether that ended the piece.
    pub fn advance(&mut self, now: Instant) -> bool {
        while let Some(due) = self.deadline().filter(|&due| due <= now) {
            let Some(event) = self.performance.events.get(self.next) else {
                self.obey(Command::Stop, now);
                return true;
            };
            if now - due > STALL {
                self.restart_at(self.performance.time_of(event), now);
                return false;
            }
            self.wire.send([event.message], due);
            self.next += 1;
        }
        false
    }

    pub fn obey(&mut self, command: Command, now: Instant) {
        let position = self.playhead.position(now);
        let is_playing = self.playhead.mode() == Mode::Playing;
        match command {
            Command::Load(performance) => {
                let beat = self.performance.tempo.beats_at(position);
                self.performance = performance;
                let position = self.time_of(beat);
                if is_playing {
                    self.run_from(position, Resend::Differences, now);
                } else {
                    self.playhead.mark = position;
                }
            }
            Command::PlayOrPause if is_playing => self.rest_at(position, true, now),
            Command::PlayOrPause if position >= self.performance.duration() => {
                self.restart_at(Seconds(0.0), now);
            }
            Command::PlayOrPause => self.restart_at(position, now),
            Command::PlayFrom(beat) => self.restart_at(self.time_of(beat), now),
            Command::Seek(beat) if is_playing => self.restart_at(self.time_of(beat), now),
            Command::Seek(beat) => self.rest_at(self.time_of(beat), beat > Beats::ZERO, now),
            Command::Stop => self.rest_at(Seconds(0.0), false, now),
        }
    }

    /// Ends every note on the old output, which it gives back, and carries on with the new one.
    pub fn switch_output(
        &mut self,
        output: Option<Box<dyn Output>>,
        now: Instant,
    ) -> Option<Box<dyn Output>> {
        self.silence(now);
        let old = self.wire.replace_output(output);
        if self.playhead.mode() == Mode::Playing {
            self.run_from(self.playhead.position(now), Resend::Everything, now);
        }
        old
    }

    fn time_of(&self, beat: Beats) -> Seconds {
        self.performance.tempo.seconds_at(beat.clamp(Beats::ZERO, self.performance.length))
    }

    fn silence(&mut self, now: Instant) {
        if self.playhead.mode() == Mode::Playing {
            self.wire.send(self.wire.sent().silence(), now);
        }
    }

    fn rest_at(&mut self, mark: Seconds, paused: bool, now: Instant) {
        self.silence(now);
        self.playhead = Playhead { mark, running_since: None, paused };
    }

    fn restart_at(&mut self, position: Seconds, now: Instant) {
        self.silence(now);
        self.run_from(position, Resend::Everything, now);
    }

    fn run_from(&mut self, mark: Seconds, resend: Resend, now: Instant) {
        let (next, state) = self.performance.cue(mark);
        self.next = next;
        self.playhead = Playhead { mark, running_since: Some(now), paused: false };
        self.wire.start_log(now);
        self.wire.send(self.wire.sent().transition(&state, resend), now);
    }
}

#[cfg(test)]
#[path = "transport_tests.rs"]
mod tests;
