//! Noticing that another program has written a file.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::atomic::{folder_of, followed};

/// Where the system cannot watch. It goes on, slower, where it can: on a network drive a watch
/// is accepted but hears nothing.
const POLL: Duration = Duration::from_millis(300);
const POLL_BESIDE_A_WATCH: Duration = Duration::from_secs(2);
/// A save comes in several steps, and is over when the file has been still for this long.
const STILL: Duration = Duration::from_millis(50);
/// A file that is empty or gone is usually about to be written, so it gets longer.
const STILL_WHEN_EMPTY: Duration = Duration::from_millis(700);

enum Signal {
    Touched,
    Quit,
}

/// Calls back, from another thread, when the file may have changed.
pub(crate) struct Watcher(Sender<Signal>);

impl Watcher {
    pub fn start(path: &Path, on_change: impl Fn() + Send + 'static) -> std::io::Result<Self> {
        Self::start_with(path, on_change, system_watch)
    }

    fn start_with(
        path: &Path,
        on_change: impl Fn() + Send + 'static,
        watch: fn(&Path, Sender<Signal>) -> notify::Result<RecommendedWatcher>,
    ) -> std::io::Result<Self> {
        let (signals, inbox) = mpsc::channel();
        let (path, seen, touches) = (path.to_owned(), stamp(path), signals.clone());
        thread::Builder::new().name("watch".into()).spawn(move || {
            let system = watch(&path, touches);
            let interval = if system.is_ok() { POLL_BESIDE_A_WATCH } else { POLL };
            run(&path, seen, interval, &inbox, on_change);
        })?;
        Ok(Self(signals))
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.send(Signal::Quit).ok();
    }
}

/// The folder is watched, since a save by renaming leaves a watch on the file behind.
fn system_watch(path: &Path, signals: Sender<Signal>) -> notify::Result<RecommendedWatcher> {
    let both: [PathBuf; 2] = [path.to_owned(), followed(path)];
    let names = both.clone().map(|path| path.file_name().map(ToOwned::to_owned));
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        let is_ours = |path: &PathBuf| names.iter().any(|name| name.as_deref() == path.file_name());
        if event.is_ok_and(|event| {
            !matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(is_ours)
        }) {
            signals.send(Signal::Touched).ok();
        }
    })?;
    both.iter().try_for_each(|path| watcher.watch(folder_of(path), RecursiveMode::NonRecursive))?;
    Ok(watcher)
}

type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()))
}

fn run(
    path: &Path,
    mut seen: Stamp,
    interval: Duration,
    inbox: &Receiver<Signal>,
    on_change: impl Fn(),
) {
    let mut last_touch: Option<Instant> = None;
    // The first look comes early, for a change made while the watch was being set up.
    let mut wait = STILL;
    loop {
        let is_touched = match inbox.recv_timeout(wait) {
            Ok(Signal::Touched) => true,
            Err(RecvTimeoutError::Timeout) => false,
            Ok(Signal::Quit) | Err(RecvTimeoutError::Disconnected) => return,
        };
        if std::mem::replace(&mut seen, stamp(path)) != seen || is_touched {
            last_touch = Some(Instant::now());
        }
        let needed = if matches!(seen, None | Some((0, _))) { STILL_WHEN_EMPTY } else { STILL };
        if last_touch.take_if(|touch| touch.elapsed() >= needed).is_some() {
            on_change();
        }
        wait = if last_touch.is_some() { STILL } else { interval };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_is_seen_with_a_watch_and_without() {
        let unavailable = |_: &Path, _| Err(notify::Error::generic("no watches left"));
        for watch in [system_watch, unavailable] {
            let folder = tempfile::tempdir().unwrap();
            let [path, scratch] = ["tune", "scratch"].map(|name| folder.path().join(name));
            fs::write(&path, "first").unwrap();
            let (changes, seen) = mpsc::channel();
            let watched = path.clone();
            let report = move || drop(changes.send(fs::read_to_string(&watched).ok()));
            let _watcher = Watcher::start_with(&path, report, watch).unwrap();
            let expect = |text: Option<&str>| {
                while seen.recv_timeout(Duration::from_secs(30)).unwrap().as_deref() != text {}
            };

            fs::write(&scratch, "renamed").unwrap();
            fs::rename(&scratch, &path).unwrap();
            expect(Some("renamed"));
            fs::write(&path, "truncated and written").unwrap();
            expect(Some("truncated and written"));
            fs::remove_file(&path).unwrap();
            expect(None);
            fs::write(&path, "back").unwrap();
            expect(Some("back"));
        }
    }
}
