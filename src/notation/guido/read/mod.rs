//! Items to a written score: every pitch and length settled, no repeat yet taken.

mod directions;
mod dynamics;
mod items;
mod lyrics;
mod ornament;
mod repeat_ends;
mod shared;
mod signature;
mod staves;
mod tempo;
mod ties;
mod tremolo;
mod values;
mod voice;

use std::mem;

pub use self::shared::signature_at;
pub use self::signature::{altered_letter, signature_of};
pub use self::tremolo::second_notes;
pub use self::voice::OUT_OF_RANGE;
use self::voice::VoiceReader;
use super::parse;
use crate::score::Diagnostics;
use crate::written::WrittenScore;

/// Reads up to any limit that the text passes.
pub fn score(text: &str, diagnostics: &mut Diagnostics) -> WrittenScore {
    let (mut reader, mut voices) = (VoiceReader::default(), 0);
    parse::voices(text, diagnostics, &mut |voice, items, diagnostics| {
        if voices <= voice && mem::replace(&mut voices, voice + 1) > 0 {
            reader = VoiceReader::after(mem::take(&mut reader).finish());
        }
        reader.read(items, diagnostics)
    });
    let shared = if voices > 0 { reader.finish() } else { reader.shared };
    shared.finish(diagnostics)
}
