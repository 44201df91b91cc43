mod expression;
mod files;
mod notes;
mod order;
mod text;
mod writing;

use super::Sheet;
use crate::notation::testing::{listed, pitches};
use crate::score::Score;

/// A pitch such as `F#4` and a duration, then any further elements.
fn note(pitch: &str, duration: u32, more: &str) -> String {
    let (step, octave) = (&pitch[..1], &pitch[pitch.len() - 1..]);
    let alter = pitch.matches('#').count() as i32 - pitch.matches('b').count() as i32;
    format!(
        "<note><pitch><step>{step}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>\
         <duration>{duration}</duration>{more}</note>"
    )
}

/// Measures are parted by `|`. `[C4 2 …]` stands for a note, and `{…}` for a direction.
fn measures(music: &str) -> String {
    let mut music = (music.replace('{', "<direction><direction-type>"))
        .replace('}', "</direction-type></direction>")
        .replace('|', "</measure>\n<measure>");
    while let Some((before, rest)) = music.split_once('[') {
        let (inside, after) = rest.split_once(']').unwrap();
        let mut words = inside.splitn(3, ' ');
        let (pitch, duration) = (words.next().unwrap(), words.next().unwrap_or("1"));
        let note = note(pitch, duration.parse().unwrap(), words.next().unwrap_or_default());
        music = format!("{before}{note}{after}");
    }
    format!("<measure>{music}</measure>")
}

/// The parts have the ids P1, P2 and so on.
fn document(header: &str, parts: &[&str]) -> String {
    let part = |(music, number)| format!("<part id=\"P{number}\">{}</part>", measures(music));
    let parts: String = parts.iter().copied().zip(1..).map(part).collect();
    format!("<score-partwise>{header}\n{parts}</score-partwise>")
}

#[track_caller]
fn read(header: &str, parts: &[&str]) -> Score {
    let score = super::compile(&document(header, parts));
    assert_eq!(score.diagnostics, []);
    score
}

#[track_caller]
fn notes(music: &str) -> String {
    listed(&read("", &[music]).notes)
}

#[track_caller]
fn played(parts: &[&str]) -> String {
    pitches(&read("", parts).notes)
}

fn backup(duration: u32) -> String {
    format!("<backup><duration>{duration}</duration></backup>")
}

fn sheet(bytes: impl Into<Vec<u8>>) -> Sheet {
    Sheet::read(bytes.into()).unwrap()
}
