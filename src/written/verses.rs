//! Which verse each playing of a passage sings.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Placed, Sign, Stretch, Voice};
use crate::score::{Beats, Lyric, ScoreBuilder};

/// Each playing of a passage sings its next verse. An ending goes on with the verse that led to
/// it, if it has words for that one.
pub(super) fn add_lyrics(
    voice: &Voice,
    track: usize,
    stretches: &[Stretch],
    builder: &mut ScoreBuilder,
) {
    if voice.syllables.is_empty() {
        return;
    }
    let endings = endings(&voice.signs);
    let ending_at = |at: Beats| {
        let index = endings.partition_point(|ending| ending.end <= at);
        endings.get(index).filter(|ending| ending.contains(&at)).map(|_| index)
    };
    let worded: BTreeSet<(usize, usize)> = (voice.syllables.iter())
        .filter_map(|syllable| Some((ending_at(syllable.at)?, syllable.value.verse)))
        .collect();
    let mut playings = vec![0; voice.syllables.len()];
    // The latest verse outside an ending, and how many its passage has.
    let (mut leading_verse, mut leading_verses) = (0, 0);
    for stretch in stretches {
        let counts = playings.get_mut(stretch.indices_in(&voice.syllables)).unwrap_or_default();
        for (Placed { at, value, .. }, playing) in
            stretch.within(&voice.syllables).iter().zip(counts)
        {
            let mut verse = *playing % value.verses.max(1) + 1;
            *playing += 1;
            match ending_at(*at) {
                None => (leading_verse, leading_verses) = (verse, value.verses),
                Some(ending) => {
                    if value.verses == leading_verses && worded.contains(&(ending, leading_verse)) {
                        verse = leading_verse;
                    }
                }
            }
            builder.add_lyric(Lyric {
                at: stretch.played(*at),
                track,
                text: value.text.clone(),
                continues: value.continues,
                verse: value.verse,
                sung: value.verse == verse,
            });
        }
    }
}

/// The written time of each.
fn endings(signs: &[Placed<Sign>]) -> Vec<Range<Beats>> {
    let mut start = None;
    let closed = signs.iter().filter_map(|sign| match sign.value {
        Sign::EndingStart { .. } => {
            start = Some(sign.at);
            None
        }
        Sign::EndingEnd => Some(start.take()?..sign.at),
        _ => None,
    });
    closed.collect()
}
