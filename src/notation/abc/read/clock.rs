//! Where a voice has got to in written time, with the layers that `&` writes over a bar, or
//! over all the bars from `(&` to `&)`.

use std::mem;

use super::tune::Sound;
use crate::score::{Beats, Span};
use crate::written::Placed;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct VoiceClock {
    pub now: Beats,
    /// 0 for the voice itself, then one more for each `&` in the bar.
    pub layer: u8,
    /// Where a further layer would start.
    layer_start: Beats,
    /// The sign of an overlay that lasts across bar lines, while it is open.
    pub long_overlay: Option<Span>,
    /// Where the voice itself has got to, while a layer is written over it.
    resume: Beats,
}

impl VoiceClock {
    /// Something that is written at `span`, between two sounds.
    pub fn place<T>(&self, span: Span, value: T) -> Placed<T> {
        Placed { at: self.now, span, value }
    }

    /// Likewise, but in the time of the voice itself while a layer is written over it.
    pub fn place_in_voice<T>(&self, span: Span, value: T) -> Placed<T> {
        Placed { at: self.voice_time(), span, value }
    }

    pub fn start_layer(&mut self) {
        self.resume = self.voice_time();
        (self.now, self.layer) = (self.layer_start, self.layer.saturating_add(1));
    }

    pub fn start_long_overlay(&mut self, span: Span) {
        self.end_layers();
        self.long_overlay = Some(span);
    }

    /// Whether a layer has yet to reach the end of the music that it is written over.
    pub fn is_behind(&self) -> bool {
        self.now < self.voice_time()
    }

    /// Goes back to the voice itself, as at the start of a bar.
    pub fn end_layers(&mut self) {
        if mem::take(&mut self.layer) > 0 {
            self.now = self.resume;
        }
        (self.layer_start, self.long_overlay) = (self.now, None);
    }

    /// Makes room for the latest sound to last longer.
    pub fn delay_after(&mut self, sound: &Sound, delay: Beats) {
        if self.layer == sound.layer {
            self.now += delay;
        }
        if sound.layer == 0 {
            self.resume += delay;
            if self.layer_start > sound.start {
                self.layer_start += delay;
            }
        }
    }

    fn voice_time(&self) -> Beats {
        if self.layer > 0 { self.resume } else { self.now }
    }
}
