//! Noise for drums and breath.

/// White noise from -1 to 1, the same on every run.
pub fn noise(seed: u64) -> impl FnMut() -> f32 {
    let mut generator = fastrand::Rng::with_seed(seed);
    move || generator.f32() * 2.0 - 1.0
}
