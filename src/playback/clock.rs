//! The thread that runs the transport on time.

use std::fs::File;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::output::Output;
use super::playhead::{Mode, Playhead};
use super::transport::{Command, Transport};
use super::wire::Wire;
use super::{Connection, Notice, Notify};

enum Order {
    Transport(Command),
    Switch(Option<Box<dyn Output>>, Connection),
    Quit,
}

pub(super) struct Clock {
    orders: Sender<Order>,
    playhead: Arc<Mutex<Playhead>>,
    thread: Option<JoinHandle<()>>,
}

/// Reaches the clock from other threads.
pub(super) struct Switchboard(Sender<Order>);

impl Switchboard {
    pub fn send(&self, command: Command) {
        self.0.send(Order::Transport(command)).ok();
    }

    pub fn switch(&self, output: Option<Box<dyn Output>>, connection: Connection) {
        self.0.send(Order::Switch(output, connection)).ok();
    }
}

impl Clock {
    pub fn start(log: Option<File>, notify: Notify) -> std::io::Result<Self> {
        let (orders, inbox) = mpsc::channel();
        let playhead = Arc::<Mutex<Playhead>>::default();
        let shared = Arc::clone(&playhead);
        let thread = thread::Builder::new()
            .name("clock".into())
            .spawn(move || run(Transport::new(Wire::new(log)), &inbox, &shared, &notify))?;
        Ok(Self { orders, playhead, thread: Some(thread) })
    }

    pub fn send(&self, command: Command) {
        self.switchboard().send(command);
    }

    pub fn switchboard(&self) -> Switchboard {
        Switchboard(self.orders.clone())
    }

    pub fn playhead(&self) -> Playhead {
        *self.playhead.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Clock {
    fn drop(&mut self) {
        self.orders.send(Order::Quit).ok();
        self.thread.take().map(JoinHandle::join);
    }
}

fn run(
    mut transport: Transport,
    inbox: &Receiver<Order>,
    playhead: &Mutex<Playhead>,
    notify: &Notify,
) {
    loop {
        let order = match transport.deadline() {
            Some(deadline) => {
                inbox.recv_timeout(deadline.saturating_duration_since(Instant::now()))
            }
            None => inbox.recv().map_err(RecvTimeoutError::from),
        };
        let now = Instant::now();
        let mut notices = Vec::from_iter(transport.advance(now).then_some(Notice::Finished));
        match order {
            Ok(Order::Transport(command)) => {
                let stays_put = match command {
                    Command::Load(_)
                    | Command::Audition(_)
                    | Command::SetSpeed(_)
                    | Command::Relay(_) => true,
                    Command::Stop | Command::Loop(_) => {
                        transport.playhead().mode() == Mode::Stopped
                    }
                    _ => false,
                };
                transport.obey(command, now);
                notices.extend((!stays_put).then_some(Notice::Moved));
            }
            Ok(Order::Switch(output, connection)) => {
                close_in_background(transport.switch_output(output, now));
                notices.push(Notice::Connected(connection));
            }
            Ok(Order::Quit) | Err(RecvTimeoutError::Disconnected) => {
                return transport.obey(Command::Stop, now);
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        *playhead.lock().unwrap_or_else(PoisonError::into_inner) = transport.playhead();
        notices.into_iter().chain(transport.wire.flush()).for_each(|notice| notify(notice));
    }
}

/// An output waits for its last messages to get out before it closes, and the clock cannot.
pub(super) fn close_in_background(output: Option<Box<dyn Output>>) {
    if let Some(output) = output {
        // If no thread can be had, the closure is dropped here, and the output with it.
        thread::Builder::new().spawn(move || drop(output)).ok();
    }
}
