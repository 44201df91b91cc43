//! Guitar tablature, in standard tuning.

use std::fmt;

/// MIDI keys, from string 1 down.
const OPEN_STRINGS: [i32; 6] = [64, 59, 55, 50, 45, 40];
/// Above it, an edit moves a note to a higher string.
const HIGHEST_FRET: i32 = 24;

/// A place on the neck, written as in `s3:2:`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    /// An index into the open strings.
    string: u8,
    fret: u8,
}

impl Stop {
    /// `string` counts from 1. `None` if the fret is no number, as in the `x` of a muted string.
    pub fn new(string: u8, fret: &str) -> Option<Self> {
        let fret = fret.trim().parse::<u32>().ok()?.try_into().unwrap_or(u8::MAX);
        Some(Self { string: string.checked_sub(1)?, fret })
    }

    pub fn midi_key(self) -> i32 {
        OPEN_STRINGS.get(usize::from(self.string)).unwrap_or(&0) + i32::from(self.fret)
    }

    /// On the same string, or else the nearest that has the note.
    pub fn transposed(self, semitones: i32) -> Option<Self> {
        let key = self.midi_key().checked_add(semitones)?;
        let stops = (0..).zip(OPEN_STRINGS).filter_map(|(string, open)| {
            Some(Self { string, fret: key.checked_sub(open)?.try_into().ok()? })
        });
        let frets_beyond = |stop: &Self| (i32::from(stop.fret) - HIGHEST_FRET).max(0);
        stops.min_by_key(|stop| (frets_beyond(stop), stop.string.abs_diff(self.string)))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "s{}:{}:", self.string + 1, self.fret)
    }
}
