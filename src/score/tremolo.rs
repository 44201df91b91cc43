//! A note that is struck again and again.

use super::{Beats, Fraction};
use crate::theory::Pitch;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tremolo {
    /// As drawn through the stem.
    pub slashes: u8,
    /// The time from one stroke to the next.
    pub stroke: Beats,
    /// What takes every second stroke, if the note alternates with another or with a chord. One
    /// note of a chord lists the pitches, and the rest have an empty list.
    pub alternates_with: Option<Vec<Pitch>>,
    /// Whether the first stroke is the other's, as in the second note of a pair.
    pub starts_with_other: bool,
}

impl Tremolo {
    /// On a note of this `length`. One slash gives eighths, each further slash or flag halves
    /// them, and in a tuplet the strokes are tuplets too.
    pub fn new(slashes: u8, length: Beats) -> Self {
        const MOST_HALVINGS: i32 = 8;
        let exponent = length.to_f64().log2().clamp(-16.0, 16.0);
        let is_tuplet = length.denominator().count_ones() > 1;
        // A dot makes a note longer than the value that it is drawn as, and a tuplet shorter.
        let drawn = if is_tuplet { exponent.ceil() } else { exponent.floor() } as i32;
        let quarter =
            if is_tuplet { length * Fraction::from(2).pow(-drawn) } else { Beats::whole(1) };
        let halvings = (i32::from(slashes) - drawn.min(0)).min(MOST_HALVINGS);
        Self {
            slashes,
            stroke: quarter.part(1, 1 << halvings),
            alternates_with: None,
            starts_with_other: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slashes_flags_and_tuplets_give_the_stroke() {
        for (slashes, (count, of), stroke) in [
            (1, (4, 1), "1/2"),
            (2, (5, 1), "1/4"),
            (3, (3, 2), "1/8"),
            (1, (1, 2), "1/4"),
            (1, (3, 4), "1/4"),
            (2, (1, 4), "1/16"),
            (1, (2, 3), "1/3"),
            (1, (1, 3), "1/6"),
            (255, (1, 1), "1/256"),
        ] {
            let length = Beats::new(count, of).unwrap();
            assert_eq!(Tremolo::new(slashes, length).stroke.to_string(), stroke, "{length}");
        }
    }
}
