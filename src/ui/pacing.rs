//! How often the playhead is redrawn: as often as a budget of bytes allows.

use std::time::{Duration, Instant};

const SHORTEST_PAUSE: Duration = Duration::from_millis(25);
/// However large the window, the playhead keeps moving.
const LONGEST_PAUSE: Duration = Duration::from_millis(400);
const BYTES_A_SECOND: f64 = 8_500.0;
/// What may be spent ahead, so that turning a page causes no stutter.
const CREDIT: Duration = Duration::from_millis(1200);

/// Frames that answer a key are never held back. Only the moving playhead is.
pub(super) struct Pacing {
    /// When all the bytes so far will have been paid for.
    paid_at: Instant,
}

impl Pacing {
    pub fn new(now: Instant) -> Self {
        Self { paid_at: now }
    }

    pub fn pause_after(&mut self, bytes: usize, now: Instant) -> Duration {
        self.paid_at =
            self.paid_at.max(now) + Duration::from_secs_f64(bytes as f64 / BYTES_A_SECOND);
        (self.paid_at - now).saturating_sub(CREDIT).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
    }

    /// What the user's own keys have cost must not slow the playhead for long afterwards.
    pub fn limit_debt(&mut self) {
        self.paid_at = self.paid_at.min(Instant::now() + CREDIT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heavy_frames_come_less_often_and_light_ones_at_full_rate() {
        let seconds_for = |bytes| {
            let start = Instant::now();
            let mut pacing = Pacing::new(start);
            ((0..1000).fold(start, |now, _| now + pacing.pause_after(bytes, now)) - start)
                .as_secs_f64()
        };
        assert_eq!(seconds_for(100), 25.0);
        assert!(2000.0 * 1000.0 / seconds_for(2000) < 10_000.0);
    }
}
