//! A track's lyrics, with its repeats written out.

use std::collections::BTreeSet;

use crate::score::Score;
use crate::written::{Placed, Syllable};

/// The first line has what is sung each time through. Verses that are never sung stand below it,
/// and take turns as the sung ones do: in a passage played twice, the third goes under the first.
pub(super) fn syllables(score: &Score, track: usize) -> Vec<Placed<Syllable>> {
    let lyrics: Vec<_> = score.lyrics.iter().filter(|lyric| lyric.track == track).collect();
    let sung: BTreeSet<usize> = lyrics.iter().filter(|it| it.sung).map(|it| it.verse).collect();
    let turns = sung.last().map_or(1, |&last| last.max(1));
    let (mut syllables, mut turn) = (Vec::new(), 0);
    for together in lyrics.chunk_by(|a, b| a.at == b.at) {
        let sung_here = together.iter().find(|lyric| lyric.sung);
        turn = sung_here.map_or(turn, |lyric| lyric.verse.saturating_sub(1));
        for lyric in together {
            let index = lyric.verse.saturating_sub(1);
            if lyric.sung || index >= turns && index % turns == turn {
                let (text, verse) = (lyric.text.clone(), index / turns + 1);
                let syllable = Syllable { text, continues: lyric.continues, verse, verses: 1 };
                syllables.push(Placed::new(lyric.at, syllable));
            }
        }
    }
    let verses = syllables.iter().map(|syllable| syllable.value.verse).max().unwrap_or(1);
    syllables.iter_mut().for_each(|syllable| syllable.value.verses = verses);
    syllables
}
