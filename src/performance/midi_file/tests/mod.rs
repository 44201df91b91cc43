mod damage;
mod notes;
mod playing;
mod ports;
pub(crate) mod sketch;
mod words;

use self::sketch::{file, recording};
use super::Recording;
use crate::notation::testing::performed;
use crate::performance::tests::hex;
use crate::performance::{Arrangement, Performance};

fn notes(tracks: &[&str]) -> String {
    performed(&recording(tracks).score)
}

fn track_names(recording: &Recording) -> Vec<&str> {
    recording.score.tracks.iter().map(|track| track.name.as_str()).collect()
}

/// Each message as `beat:bytes`.
fn arranged(recording: &Recording, arrangement: &Arrangement) -> String {
    let events = Performance::new(&recording.score, Some(recording), arrangement).events;
    Vec::from_iter(events.iter().map(|event| format!("{}:{}", event.at, hex(&event.packet))))
        .join(" ")
}

fn sent(tracks: &[&str]) -> String {
    arranged(&recording(tracks), &Arrangement::default())
}

fn copy(recording: &Recording) -> Vec<u8> {
    let mut bytes = Vec::new();
    recording.write(Default::default(), &mut bytes).unwrap();
    bytes
}
