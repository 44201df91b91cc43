//! The `w:` lines under a line of music.

use super::text;
use crate::layout::Event;

/// More verses than any song has.
const MOST_VERSES: usize = 1000;

/// For the `events` of a line, in the order of its text.
pub(super) fn lines(events: &[&Event]) -> String {
    let syllables = events.iter().flat_map(|event| &event.syllables);
    let verses = syllables.map(|it| it.verses.max(it.verse)).max().unwrap_or(0).min(MOST_VERSES);
    (1..=verses).map(|verse| format!("w:{}\n", line(events, verse))).collect()
}

fn line(events: &[&Event], verse: usize) -> String {
    let (mut line, mut used) = (String::new(), 0);
    let mut is_in_syllable = false;
    for event in events.iter().filter(|event| !event.is_rest()) {
        let syllable = event.syllables.iter().find(|it| it.verse == verse);
        let written = syllable.map(|it| (text::syllable(&it.text), it.continues));
        match written.filter(|(text, _)| !text.is_empty()) {
            Some((text, continues)) => {
                if !line.is_empty() && !line.ends_with('-') {
                    line.push(' ');
                }
                line += &text;
                line.extend(continues.then_some('-'));
                (used, is_in_syllable) = (line.len(), true);
            }
            None if line.ends_with('-') => line.push('-'),
            None if is_in_syllable && !event.is_struck() => {
                line.push('_');
                used = line.len();
            }
            None => {
                line += if line.is_empty() { "*" } else { " *" };
                is_in_syllable = false;
            }
        }
    }
    line.truncate(used);
    if line.is_empty() { "*".to_owned() } else { line }
}
