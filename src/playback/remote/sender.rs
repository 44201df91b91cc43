//! The editor's end of the link.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;

use super::protocol::{self, LinkFrame};
use super::{HEARTBEAT, LOOK_AHEAD};
use crate::performance::{Occasion, Packet, State};
use crate::playback::output::Output;

const QUEUE: usize = 1 << 14;
const GREETING_PATIENCE: Duration = Duration::from_secs(20);

/// An output on the user's own machine. A stalled link never holds up the clock.
#[derive(Debug)]
pub(crate) struct Link {
    frames: SyncSender<LinkFrame>,
    epoch: Instant,
    /// What the other end has been told.
    sent: State,
    /// What sounds at the other end.
    pub label: String,
}

impl Link {
    /// `socket` is the one that `ssh` forwards.
    pub fn connect(socket: &Path) -> anyhow::Result<Self> {
        let mut stream = UnixStream::connect(socket).context(
            "this host does not forward sockets, so no sound can reach you. Set `AllowStreamLocalForwarding yes` and \
             `AllowTcpForwarding yes` in its sshd_config, or edit without sound: `ssh -t HOST noteroll`",
        )?;
        stream.set_read_timeout(Some(GREETING_PATIENCE))?;
        protocol::write_greeting(&mut stream, "")?;
        let label = protocol::read_greeting(&mut stream)?;
        let (frames, queue) = mpsc::sync_channel(QUEUE);
        thread::Builder::new().name("link".into()).spawn(move || forward(&queue, &mut stream))?;
        Ok(Self { frames, epoch: Instant::now(), sent: State::default(), label })
    }
}

fn forward(queue: &Receiver<LinkFrame>, stream: &mut UnixStream) -> std::io::Result<()> {
    let mut state = State::default();
    loop {
        let next = if state.is_sounding() {
            queue.recv_timeout(HEARTBEAT)
        } else {
            queue.recv().map_err(RecvTimeoutError::from)
        };
        let first = match next {
            Ok(frame) => frame,
            Err(RecvTimeoutError::Timeout) => LinkFrame::Heartbeat,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        let mut bytes = Vec::new();
        for frame in [first].into_iter().chain(queue.try_iter()) {
            if let LinkFrame::Message(_, message) = frame {
                state.observe(message);
            }
            bytes.extend(frame.encode());
        }
        stream.write_all(&bytes)?;
    }
}

impl Output for Link {
    /// The link has no system messages. A reset crosses as the channel messages that undo the rest.
    fn send(&mut self, packet: &Packet, due: Instant) -> anyhow::Result<()> {
        match packet {
            &Packet::Channel(message) => {
                self.sent.observe(message);
                let frame = LinkFrame::Message(due.saturating_duration_since(self.epoch), message);
                self.frames.try_send(frame).ok().context("the link to your machine has dropped")
            }
            Packet::System(sysex) if sysex.is_reset() => {
                let undoing = self.sent.transition(&State::default(), Occasion::Swap);
                undoing.iter().try_for_each(|packet| self.send(packet, due))
            }
            Packet::System(_) => Ok(()),
        }
    }

    fn cut(&mut self) {
        self.frames.try_send(LinkFrame::Cut).ok();
    }

    fn latency(&self) -> Duration {
        LOOK_AHEAD
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::performance::sketch::{GS_DRUMS_ON_11, GS_RESET, recording};
    use crate::performance::tests::hex;
    use crate::performance::{Arrangement, Performance};

    #[test]
    fn sysex_stays_behind_and_a_reset_crosses_as_channel_messages() {
        let file = recording(&[&format!("{GS_DRUMS_ON_11} c005 e00060 903c50 +1 {GS_RESET} c106")]);
        let (frames, queue) = mpsc::sync_channel(QUEUE);
        let epoch = Instant::now();
        let mut link = Link { frames, epoch, sent: State::default(), label: String::new() };
        for event in
            &Performance::new(&file.score, Some(&file), &Arrangement::default()).events[..6]
        {
            link.send(&event.packet, epoch).unwrap();
        }
        let crossed = queue.try_iter().map(|frame| match LinkFrame::decode(frame.encode()) {
            Some(LinkFrame::Message(_, message)) => hex(&message.into()),
            other => panic!("{other:?}"),
        });
        assert_eq!(Vec::from_iter(crossed).join(" "), "c005 e00060 903c50 803c00 c000 e00040 c106");
    }
}
