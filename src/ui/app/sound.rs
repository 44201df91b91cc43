//! The transport's commands, and news from the player.

use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use super::App;
use crate::config::{SoundSetup, SoundSystem};
use crate::performance::{Arrangement, Performance, State};
use crate::playback::{Choice, Command, Connection, Mode, Notice, Playhead, Speed};
use crate::score::{BarRange, Beats, Score};
use crate::ui::Event;
use crate::ui::actions::{Action, SoundAction};
use crate::ui::analysis::Music;
use crate::ui::dialog::{Ask, Dialog, Topic};
use crate::ui::roll::{Block, Reveal};

const WHOLE_PIECE: Range<Beats> = Beats::ZERO..Beats::whole(i32::MAX);
const WIDEST_TRANSPOSITION: i32 = 48;

pub(super) struct Playing {
    sound: SoundSystem,
    is_remote: bool,
    /// `None` while an output is opening.
    pub connection: Option<Connection>,
    pub arrangement: Arrangement,
    pub looped: Option<Range<Beats>>,
    pub speed: Speed,
    /// A start that waits for the parse of what was typed just before it.
    pub deferred: Option<SoundAction>,
    /// Whether the text scrolls to what is sounding, as it does until the user touches it.
    pub text_follows: bool,
}

impl Playing {
    pub fn start(setup: SoundSetup, events: Sender<Event>) -> std::io::Result<Self> {
        let is_remote = setup.link.is_some();
        let sound = setup.start(move |notice| drop(events.send(Event::Playback(notice))))?;
        let (arrangement, speed) = Default::default();
        Ok(Self {
            sound,
            is_remote,
            connection: None,
            arrangement,
            looped: None,
            speed,
            deferred: None,
            text_follows: false,
        })
    }

    pub fn send(&self, command: Command) {
        self.sound.player.send(command);
    }

    pub fn playhead(&self) -> Playhead {
        self.sound.player.playhead()
    }

    pub fn mode(&self) -> Mode {
        self.playhead().mode()
    }

    pub fn connect(&mut self, choice: Choice) {
        self.connection = None;
        self.sound.choose(choice);
    }

    pub fn load(&self, music: &Music, audition: Option<State>) {
        self.send(Command::Load(Arc::clone(&music.performance)));
        audition.into_iter().for_each(|state| self.send(Command::Audition(state.into())));
    }

    pub fn audition(&self, score: &Score, block: &Block) {
        let notes = Vec::from_iter(block.note(score));
        self.send(Command::Audition(
            Performance::audition(score, &notes, &self.arrangement).into(),
        ));
    }

    pub fn set_loop(&mut self, looped: Option<Range<Beats>>) {
        self.looped.clone_from(&looped);
        self.send(Command::Loop(looped));
    }

    fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
        self.send(Command::SetSpeed(speed));
    }

    /// Stops, and drops what held for that piece's bars and tracks. Says whether any track was silenced.
    pub fn forget_piece(&mut self) -> bool {
        self.send(Command::Stop);
        self.set_loop(self.looped.clone().filter(|looped| *looped == WHOLE_PIECE));
        let Arrangement { muted, soloed, .. } = &mut self.arrangement;
        std::mem::take(muted).len() + std::mem::take(soloed).len() > 0
    }
}

impl App {
    pub fn is_playing(&self) -> bool {
        self.playing.mode() == Mode::Playing
    }

    pub(super) fn playhead_beat(&self) -> Beats {
        let time = self.playing.playhead().heard(Instant::now());
        self.music.as_ref().map(|music| music.performance.tempo.beats_at(time)).unwrap_or_default()
    }

    fn selected_time(&self) -> Option<Range<Beats>> {
        let selection = Some(self.text.buffer.selection()).filter(|span| span.start < span.end)?;
        self.music.as_ref()?.blocks.time_of(selection)
    }

    pub(super) fn perform_sound(&mut self, action: SoundAction) {
        let on_or_off = |is_on| if is_on { "on" } else { "off" };
        match action {
            SoundAction::PlayOrPause if self.is_playing() => {
                self.playing.send(Command::PlayOrPause)
            }
            SoundAction::PlayOrPause | SoundAction::PlayFromCursor if self.awaits_analysis() => {
                self.playing.deferred = Some(action);
            }
            SoundAction::PlayOrPause => self.start(Command::PlayOrPause),
            SoundAction::PlayFromCursor => {
                self.start(
                    self.selected_time()
                        .map_or_else(|| Command::PlayFrom(self.cursor_beat()), Command::PlayRange),
                );
            }
            SoundAction::Stop => {
                self.playing.deferred = None;
                self.playing.send(Command::Stop);
            }
            SoundAction::Loop => {
                let wanted =
                    self.selected_time().or(self.playing.looped.clone()).unwrap_or(WHOLE_PIECE);
                self.playing.set_loop(
                    Some(wanted).filter(|wanted| self.playing.looped.as_ref() != Some(wanted)),
                );
            }
            SoundAction::LoopBars => self.dialog = Some(Ask::LoopBars.prompt("")),
            SoundAction::SeekBars(bars) => self.seek_bars(bars),
            SoundAction::Slower => self.playing.set_speed(self.playing.speed.slower()),
            SoundAction::Faster => self.playing.set_speed(self.playing.speed.faster()),
            SoundAction::SetSpeed => {
                self.dialog = Some(Ask::Speed.prompt(&self.playing.speed.percent().to_string()))
            }
            SoundAction::Transpose => {
                self.dialog = Some(
                    Ask::Transposition.prompt(&self.playing.arrangement.transposition.to_string()),
                );
            }
            SoundAction::Metronome => {
                self.playing.arrangement.metronome ^= true;
                self.reparse();
                self.say(format!("Metronome {}", on_or_off(self.playing.arrangement.metronome)));
            }
            SoundAction::Audition => {
                self.settings.audition ^= true;
                self.say(format!(
                    "Hearing notes as you type is {}",
                    on_or_off(self.settings.audition)
                ));
            }
            SoundAction::ListTracks => {
                self.offer_tracks(self.current_note().map_or(0, |note| note.track))
            }
            SoundAction::Mute | SoundAction::Solo => {
                self.toggle_track(
                    self.current_note().map_or(0, |note| note.track),
                    action == SoundAction::Solo,
                );
            }
            SoundAction::ChooseOutput if self.playing.is_remote => {
                self.say(
                    "The sound goes to your own machine: `noteroll ssh` takes --port and --synth",
                );
            }
            SoundAction::ChooseOutput => {
                self.offer_outputs(None);
                self.playing.sound.player.scan_ports();
            }
        }
    }

    fn start(&mut self, command: Command) {
        if self.music.as_ref().is_none_or(|music| music.performance.length == Beats::ZERO) {
            return self.say("Nothing to play yet: type some notes");
        }
        self.playing.text_follows = true;
        self.playing.send(command);
    }

    /// The note at the cursor, else the next one. From a header, the start.
    fn cursor_beat(&self) -> Beats {
        let cursor = self.text.buffer.cursor();
        let blocks = self
            .music
            .as_ref()
            .map(|music| &music.blocks)
            .filter(|blocks| !blocks.is_above_all_text(cursor));
        let in_text = || {
            blocks?
                .following(cursor)
                .or(blocks?.chosen_by(self.text.buffer.selection()).next())
                .copied()
        };
        self.picked.and(self.current_note()).or_else(in_text).map_or(Beats::ZERO, |note| note.start)
    }

    fn seek_bars(&mut self, bars: isize) {
        let Some(score) = self.music.as_ref().map(|music| &music.score) else { return };
        // A playhead on a bar line can read a hair before it.
        let present = score.measure_index(self.playhead_beat() + Beats::note_value(1024));
        if let Some(bar) = score.measures.get(present.saturating_add_signed(bars)) {
            self.playing.send(Command::Seek(bar.start));
        }
    }

    pub(super) fn loop_bars(&mut self, answer: &str) -> Result<(), String> {
        let score = self.music.as_ref().map(|music| Arc::clone(&music.score)).unwrap_or_default();
        let time = answer.parse().and_then(|bars: BarRange| bars.time_in(&score));
        self.playing.set_loop(Some(time.map_err(|problem| format!("No loop: {problem}."))?));
        Ok(())
    }

    pub(super) fn set_speed(&mut self, answer: &str) -> Result<(), String> {
        let speed = answer.trim_end_matches('%').parse().ok().and_then(Speed::new);
        self.playing.set_speed(speed.ok_or("That speed is out of range.")?);
        Ok(())
    }

    pub(super) fn set_transposition(&mut self, answer: &str) -> Result<(), String> {
        let semitones = answer
            .parse()
            .ok()
            .filter(|semitones| (-WIDEST_TRANSPOSITION..=WIDEST_TRANSPOSITION).contains(semitones));
        self.playing.arrangement.transposition = semitones.ok_or("That is out of range.")?;
        self.reparse();
        Ok(())
    }

    pub(super) fn toggle_track(&mut self, track: usize, solo: bool) {
        let Arrangement { muted, soloed, .. } = &mut self.playing.arrangement;
        let tracks = if solo { soloed } else { muted };
        if !tracks.remove(&track) {
            tracks.insert(track);
        }
        self.reparse();
    }

    pub(super) fn notice(&mut self, notice: Notice) {
        match notice {
            Notice::Moved | Notice::Finished => {
                self.roll.reveal(Reveal::Playhead);
                if self.playing.mode() == Mode::Stopped {
                    self.text.return_to_cursor();
                }
            }
            Notice::Connected(connection) => {
                self.playing.sound.connected(&connection);
                self.playing.connection = Some(connection);
            }
            Notice::OutputFailed(problem) => {
                let key = self.key_name(Action::Sound(SoundAction::ChooseOutput));
                self.warn(&format!("{problem}. {key} looks for outputs again"));
            }
            Notice::Warning(problem) => self.warn(&problem),
            Notice::Ports(ports)
                if self.dialog.as_ref().and_then(Dialog::topic) == Some(&Topic::Outputs) =>
            {
                self.offer_outputs(Some(ports));
            }
            Notice::Ports(_) => {}
        }
    }
}
