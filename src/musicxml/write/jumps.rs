//! Ties that lead over a jump, whose far end MusicXML must mark too.

use std::collections::BTreeSet;

use crate::layout::{Bar, Event, Layer};
use crate::written::Navigation;

/// For each jump, the index of the bar that it reaches and of the one that it leaves.
pub struct Jumps(BTreeSet<(usize, usize)>);

impl Jumps {
    pub fn of(bars: &[Bar]) -> Self {
        let mut jumps = BTreeSet::new();
        let (mut repeat, mut segno, mut before_endings, mut to_coda) = (0, 0, None, None);
        for (index, bar) in bars.iter().enumerate() {
            if bar.starts_repeat.is_some() {
                (repeat, before_endings) = (index, None);
            }
            if !bar.starts_ending.is_empty() {
                jumps.extend(before_endings.map(|from| (index, from)));
                before_endings = before_endings.or(index.checked_sub(1));
            }
            for sign in bar.landings.iter().chain(&bar.jumps) {
                match *sign {
                    Navigation::Segno => segno = index,
                    Navigation::Coda => jumps.extend(to_coda.map(|from| (index, from))),
                    Navigation::ToCoda => to_coda = Some(index),
                    Navigation::Return { to_segno, .. } => {
                        jumps.insert((if to_segno { segno } else { 0 }, index));
                    }
                    Navigation::Fine => {}
                }
            }
            jumps.extend(bar.ends_repeat.map(|_| (repeat, index)));
        }
        Self(jumps)
    }

    /// The first event of a bar with the ends of such ties, if any jump brings one.
    pub fn tied_landing(&self, layer: &Layer, bar: usize) -> Option<Event> {
        let left = self.0.range((bar, 0)..=(bar, usize::MAX));
        let tones =
            left.filter_map(|&(_, from)| layer.bars.get(from)?.last()).flat_map(|it| &it.tones);
        let tied: BTreeSet<u64> =
            tones.filter(|tone| tone.is_tied).map(|tone| tone.pitch.midi().to_bits()).collect();
        let mut event = layer.bars.get(bar)?.first().filter(|_| !tied.is_empty())?.clone();
        for tone in &mut event.tones {
            tone.is_held |= tied.contains(&tone.pitch.midi().to_bits());
        }
        Some(event)
    }
}
