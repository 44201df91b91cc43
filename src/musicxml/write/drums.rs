//! Where the drums of General MIDI stand on a staff of five lines.

use crate::theory::{Letter, StaffPosition};

/// With the name of its notehead, unless that is the usual one.
pub fn drum_head(key: u8) -> (StaffPosition, Option<&'static str>) {
    const CROSS: Option<&str> = Some("x");
    let (letter, octave, head) = match key {
        35 => (Letter::E, 4, None),
        36 => (Letter::F, 4, None),
        37 | 39 => (Letter::C, 5, CROSS),
        38 | 40 => (Letter::C, 5, None),
        41 => (Letter::G, 4, None),
        42 => (Letter::G, 5, CROSS),
        43 => (Letter::A, 4, None),
        44 => (Letter::D, 4, CROSS),
        45 => (Letter::B, 4, None),
        46 => (Letter::G, 5, Some("circle-x")),
        47 => (Letter::D, 5, None),
        48 => (Letter::E, 5, None),
        49 | 57 => (Letter::A, 5, CROSS),
        50 => (Letter::F, 5, None),
        51 | 59 => (Letter::F, 5, CROSS),
        52 | 55 => (Letter::B, 5, CROSS),
        53 => (Letter::F, 5, Some("diamond")),
        // The rest have no customary place, and are only kept apart.
        _ => {
            let bottom_line = StaffPosition { letter: Letter::E, octave: 4 };
            return (bottom_line.step((key % 9).into()), Some("triangle"));
        }
    };
    (StaffPosition { letter, octave }, head)
}
