//! MIDI ports, through midir.

use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use midir::{MidiOutput, MidiOutputConnection};

use super::output::Output;
use crate::performance::Message;
use crate::theory::Channel;

const CLIENT: &str = "noteroll";
/// JACK takes messages and connections once a period, and drops what is waiting when a port closes.
const SETTLE: Duration = Duration::from_millis(60);

/// Lists ports, as often as asked.
pub(crate) struct PortScanner(MidiOutput);

impl PortScanner {
    pub fn new() -> anyhow::Result<Self> {
        client(&format!("{CLIENT} scanner")).map(Self)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.ports().iter().filter_map(|port| self.0.port_name(port).ok()).collect()
    }
}

fn client(name: &str) -> anyhow::Result<MidiOutput> {
    let cause = match (cfg!(feature = "jack"), cfg!(target_os = "linux")) {
        (true, _) => "no JACK server is running",
        (false, true) => "the ALSA sequencer (/dev/snd/seq) is missing or not accessible",
        (false, false) => "the system's MIDI service did not start",
    };
    MidiOutput::new(name).map_err(|_| anyhow!("MIDI ports are unavailable: {cause}"))
}

pub(super) fn open(name: &str) -> anyhow::Result<Box<dyn Output>> {
    let client = client(CLIENT)?;
    let is_wanted = |port: &_| client.port_name(port).is_ok_and(|found| found == name);
    let port = client.ports().into_iter().find(is_wanted);
    let port = port.with_context(|| format!("the MIDI port \"{name}\" has gone"))?;
    let connection = (client.connect(&port, "out"))
        .map_err(|error| anyhow!("cannot open the MIDI port \"{name}\": {error}"))?;
    thread::sleep(SETTLE);
    Ok(Box::new(Port::new(connection)))
}

#[cfg(unix)]
pub(super) fn open_virtual() -> anyhow::Result<Box<dyn Output>> {
    use midir::os::unix::VirtualOutput;
    let connection = (client(CLIENT)?.create_virtual("out"))
        .map_err(|error| anyhow!("cannot create a virtual MIDI port: {error}"))?;
    Ok(Box::new(Port::new(connection)))
}

#[cfg(not(unix))]
pub(super) fn open_virtual() -> anyhow::Result<Box<dyn Output>> {
    anyhow::bail!("this system has no virtual MIDI ports; use a loopback driver's port instead")
}

struct Port {
    connection: MidiOutputConnection,
    is_in_use: [bool; Channel::COUNT],
}

impl Port {
    fn new(connection: MidiOutputConnection) -> Self {
        Self { connection, is_in_use: Default::default() }
    }
}

impl Output for Port {
    fn send(&mut self, message: Message, _due: Instant) -> anyhow::Result<()> {
        // Whatever played here before may have left the channel bent, as a tuned piece does.
        let was_in_use = std::mem::replace(&mut self.is_in_use[message.channel.index()], true);
        let mut send = |message: Message| {
            let sent = self.connection.send(message.bytes().as_slice());
            sent.context("the MIDI port stopped taking messages")
        };
        if !was_in_use {
            send(Message::bend(message.channel, 0))?;
        }
        send(message)
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        thread::sleep(SETTLE);
    }
}
