//! A written score in another key.

use super::{Placed, Voice, WrittenKey, WrittenScore};
use crate::score::Note;
use crate::theory::{ChordTypes, Interval};

impl WrittenScore {
    /// With its keys, spelling and chord symbols. Drums stay.
    pub fn transpose(&mut self, interval: Interval) {
        let move_key = |key: &mut WrittenKey| key.signature = interval.signature(key.signature);
        let leading = self.voices.iter().map(|voice| &voice.keys).find(|keys| !keys.is_empty());
        let (leading, opening) = (leading.cloned().unwrap_or_default(), self.header.key);
        for voice in &mut self.voices {
            let Voice { notes, keys, clefs, chord_symbols, .. } = voice;
            let interval_at = |at| {
                let key = Placed::latest_in_time(keys, at).or(Placed::latest_in_time(&leading, at));
                interval.in_key(key.map_or(opening, |key| key.value).signature.key)
            };
            let is_pitched = |note: &Note| {
                let clef = Placed::latest_in_time(clefs, note.start);
                !note.is_unpitched_under(clef.map(|clef| clef.value.clef))
            };
            for note in notes.iter_mut().filter(|note| is_pitched(note)) {
                note.transpose(interval_at(note.start));
            }
            for Placed { at, value: (text, _), .. } in chord_symbols {
                if let Some(moved) = interval_at(*at).chord_symbol(text, &ChordTypes::new()) {
                    *text = moved;
                }
            }
            if notes.is_empty() || notes.iter().any(is_pitched) {
                keys.iter_mut().for_each(|key| move_key(&mut key.value));
            }
        }
        move_key(&mut self.header.key);
    }
}
