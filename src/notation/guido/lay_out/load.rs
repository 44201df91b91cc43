//! How much each stretch adds to a score, so that a runaway repeat is stopped before it is built.

use super::timeline::Stretch;
use crate::notation::guido::read::Music;
use crate::score::Change;

/// Text of this length takes about the memory of a note.
const BYTES_A_NOTE: usize = 64;

/// Each thing that is replayed, with the running total of notes or their like before and after it.
pub struct Load(Vec<Change<(usize, usize)>>);

impl Load {
    pub fn of(music: &Music) -> Self {
        fn weigh<T>(
            all: &mut Vec<Change<(usize, usize)>>,
            list: &[Change<T>],
            bytes: fn(&T) -> usize,
        ) {
            let weight = |value| 1 + bytes(value) / BYTES_A_NOTE;
            all.extend(list.iter().map(|it| Change { at: it.at, value: (0, weight(&it.value)) }));
        }
        let mut all = Vec::new();
        for voice in &music.voices {
            weigh(&mut all, &voice.tones, |_| 0);
            weigh(&mut all, &voice.syllables, |syllable| syllable.text.len());
            weigh(&mut all, &voice.meters, |_| 0);
            weigh(&mut all, &voice.signatures, |_| 0);
            weigh(&mut all, &voice.clefs, |_| 0);
            weigh(&mut all, &voice.programs, |_| 0);
        }
        weigh(&mut all, &music.tempos, |_| 0);
        weigh(&mut all, &music.bar_lines, |_| 0);
        weigh(&mut all, &music.holds, |_| 0);
        weigh(&mut all, &music.signs, |_| 0);
        weigh(&mut all, &music.chord_symbols, |(text, _)| text.len());
        weigh(&mut all, &music.markers, String::len);
        all.sort_by_key(|change| change.at);
        let mut total = 0;
        for Change { value: (before, after), .. } in &mut all {
            *before = total;
            total += *after;
            *after = total;
        }
        Self(all)
    }

    pub fn within(&self, stretch: &Stretch) -> usize {
        let played = stretch.within(&self.0);
        played.first().zip(played.last()).map_or(0, |(first, last)| last.value.1 - first.value.0)
    }
}
