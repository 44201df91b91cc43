//! Export from the editor, on a thread of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use super::App;
use crate::document::with_home_expanded;
use crate::export::{Export, Format, ensure_is_not_source};
use crate::ui::Event;
use crate::ui::dialog::{Ask, Decision, Question};
use crate::ui::status::Message;

/// Dropping it calls a rendering off, and waits until its half-written file is gone.
pub(super) struct Exporting {
    is_called_off: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Drop for Exporting {
    fn drop(&mut self) {
        self.is_called_off.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

impl App {
    pub(super) fn ask_for_export_name(&mut self) {
        if self
            .exporting
            .as_ref()
            .and_then(|job| job.thread.as_ref())
            .is_some_and(|thread| !thread.is_finished())
        {
            return self.say("An export is still running");
        }
        let path =
            self.suggested_path().with_extension(if self.is_read_only() { "wav" } else { "mid" });
        self.dialog = Some(Ask::ExportName.prompt(&path.to_string_lossy()));
    }

    pub(super) fn export_as(&mut self, name: &str) -> Result<(), String> {
        let path = with_home_expanded(name.as_ref());
        Format::of(&path).ok_or("Only MIDI and WAV files can be written.")?;
        ensure_is_not_source(&path, self.document.path()).map_err(|error| format!("{error}."))?;
        if path.exists() {
            let note = format!("{} exists already.", path.display());
            let answers = vec![
                ('o', "Overwrite it", Decision::Export(path)),
                ('k', "Keep it", Decision::Cancel),
            ];
            self.dialog = Some(Question::dialog("Export", note, answers));
        } else {
            self.export(path);
        }
        Ok(())
    }

    pub(super) fn export(&mut self, path: PathBuf) {
        let score = self.music.as_ref().map(|music| Arc::clone(&music.score)).unwrap_or_default();
        let (source, sound_font) =
            (self.document.path().map(Path::to_owned), self.settings.sound_font.clone());
        let (events, is_called_off) = (self.events.clone(), Arc::<AtomicBool>::default());
        let watched = Arc::clone(&is_called_off);
        let work = move || {
            let tell =
                |text, is_problem| drop(events.send(Event::News(Message { text, is_problem })));
            let mut shown = 0;
            let outcome =
                Export { score: &score, source: source.as_deref(), sound_font: &sound_font }.write(
                    &path,
                    |share| {
                        let tenths = (share * 10.0) as usize;
                        if std::mem::replace(&mut shown, tenths) != tenths {
                            tell(
                                format!("Exporting {:─<10} {}%", "━".repeat(tenths), 10 * tenths),
                                false,
                            );
                        }
                        anyhow::ensure!(!watched.load(Ordering::Relaxed), "called off");
                        Ok(())
                    },
                );
            match outcome {
                Ok(()) if score.has_errors() => tell(
                    format!("Exported {} without the parts that have errors", path.display()),
                    true,
                ),
                Ok(()) => tell(format!("Exported {}", path.display()), false),
                Err(error) => tell(format!("{error:#}"), true),
            }
        };
        match thread::Builder::new().name("export".into()).spawn(work) {
            Ok(thread) => self.exporting = Some(Exporting { is_called_off, thread: Some(thread) }),
            Err(error) => self.warn(&format!("cannot export: {error}")),
        }
    }
}
