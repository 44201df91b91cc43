//! The clock and transport on their own thread, and the outputs that they drive.

mod clock;
mod devices;
pub(crate) mod native_stderr;
mod output;
mod playhead;
pub(crate) mod port_names;
#[cfg_attr(not(feature = "ports"), path = "no_ports.rs")]
pub(crate) mod ports;
#[cfg_attr(not(unix), path = "no_remote.rs")]
pub(crate) mod remote;
#[cfg_attr(not(feature = "audio"), path = "no_speakers.rs")]
mod speakers;
pub(crate) mod synth;
mod transport;
mod wire;

use std::fs::File;
use std::sync::Arc;

use self::clock::Clock;
use self::devices::{Devices, Request};
pub(crate) use self::output::{Choice, Connection};
pub(crate) use self::playhead::{Mode, Playhead, Speed};
use self::synth::SoundFontSource;
pub(crate) use self::transport::Command;

/// News from the playback threads.
#[derive(Clone, Debug)]
pub(crate) enum Notice {
    /// A command has started, stopped or moved the playhead.
    Moved,
    /// The piece played to its end.
    Finished,
    /// What sounds from now on.
    Connected(Connection),
    /// The output that was asked for would not open, or has gone. The text is for the user.
    OutputFailed(String),
    /// Something else that the user should know.
    Warning(String),
    Ports(Result<Vec<String>, String>),
}

pub(crate) type Notify = Arc<dyn Fn(Notice) + Send + Sync>;

/// What to do when the chosen output will not open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// The user asked for this output just now, so no other will do.
    Silence,
    /// The choice is only remembered, or the default.
    Synthesizer,
}

/// Plays performances. No method waits for a device. Dropping it ends every note.
pub(crate) struct Player {
    clock: Clock,
    devices: Devices,
}

impl Player {
    /// Starts silent. `log` gets a line for each message sent.
    pub fn start(
        sound_font: SoundFontSource,
        log: Option<File>,
        notify: Notify,
    ) -> std::io::Result<Self> {
        let clock = Clock::start(log, Arc::clone(&notify))?;
        let devices = Devices::start(sound_font, clock.switchboard(), notify)?;
        Ok(Self { clock, devices })
    }

    pub fn send(&self, command: Command) {
        self.clock.send(command);
    }

    pub fn playhead(&self) -> Playhead {
        self.clock.playhead()
    }

    /// Answered by [`Notice::Connected`].
    pub fn connect(&self, choice: Choice, fallback: Fallback) {
        self.devices.send(Request::Connect(choice, fallback));
    }

    pub fn attach(&self, link: remote::Link) {
        let connection = Connection { choice: Choice::Remote, detail: Some(link.label.clone()) };
        self.clock.switchboard().switch(Some(Box::new(link)), connection);
    }

    /// Sends commands from another thread.
    #[cfg(unix)]
    pub fn remote_control(&self) -> impl Fn(Command) + Send + 'static {
        let clock = self.clock.switchboard();
        move |command| clock.send(command)
    }

    /// Answered by [`Notice::Ports`].
    pub fn scan_ports(&self) {
        self.devices.send(Request::Scan);
    }
}
