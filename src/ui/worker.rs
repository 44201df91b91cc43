//! Work that is too slow for the drawing thread.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{io, thread};

use super::event::UiEvent;

thread_local! {
    static CATCHES_PANICS: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread leaves the editor running.
pub(super) fn catches_panics() -> bool {
    CATCHES_PANICS.get()
}

/// A thread that runs jobs in turn. Callers start a job only when their last of that kind is
/// done, so typing never builds a queue.
#[derive(Clone)]
pub(super) struct Worker {
    tasks: Sender<Box<dyn FnOnce() + Send>>,
    events: Sender<UiEvent>,
}

/// The result of a job, once [`UiEvent::JobDone`] has come. Dropping it discards the result.
pub(super) struct Job<T>(Receiver<T>);

impl Worker {
    pub fn start(name: &str, events: Sender<UiEvent>) -> io::Result<Self> {
        let (tasks, inbox) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
        thread::Builder::new().name(name.into()).spawn(move || {
            CATCHES_PANICS.set(true);
            inbox.into_iter().for_each(|task| task());
        })?;
        Ok(Self { tasks, events })
    }

    /// If `work` panics, the result is that of `fallback`: a fault in a parser must not cost the
    /// user the text that set it off.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        fallback: impl FnOnce() -> T + Send + 'static,
    ) -> Job<T> {
        let ((result, inbox), events) = (mpsc::sync_channel(1), self.events.clone());
        let task = move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(work));
            result.send(outcome.unwrap_or_else(|_| fallback())).ok();
            events.send(UiEvent::JobDone).ok();
        };
        self.tasks.send(Box::new(task)).ok();
        Job(inbox)
    }

    /// Freeing a long score takes longer than drawing a frame.
    pub fn discard(&self, value: impl Send + 'static) {
        self.tasks.send(Box::new(move || drop(value))).ok();
    }
}

impl<T> Job<T> {
    pub fn result(&self) -> Option<T> {
        self.0.try_recv().ok()
    }

    /// Empties the slot if its job is done.
    pub fn finish(slot: &mut Option<Self>) -> Option<T> {
        slot.as_ref()?.result().inspect(|_| *slot = None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_panics_gives_its_fallback_and_the_next_still_runs() {
        let (events, inbox) = mpsc::channel();
        let worker = Worker::start("test", events).unwrap();
        let jobs = [worker.run(|| panic!("a fault"), || 0), worker.run(|| 1, || 0)];
        assert_eq!(inbox.iter().take(2).count(), 2);
        assert_eq!(jobs.map(|job| job.result()), [Some(0), Some(1)]);
    }
}
