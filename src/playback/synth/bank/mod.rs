//! A small General MIDI bank, computed when needed, for machines that have no SoundFont.

mod drums;
mod sf2;
mod timbres;
mod tones;

use self::sf2::Builder;

const PERCUSSION_BANK: u16 = 128;

/// The bytes of a SoundFont 2 file.
pub(super) fn build() -> Vec<u8> {
    let mut builder = Builder::default();
    let ends = timbres::TIMBRES.iter().skip(1).map(|next| next.first_program).chain([128]);
    for (timbre, end) in timbres::TIMBRES.iter().zip(ends) {
        let instrument = builder.add_instrument(tones::zones(timbre));
        (timbre.first_program..end).for_each(|program| builder.add_preset(0, program, instrument));
    }
    let kit = builder.add_instrument(drums::zones());
    builder.add_preset(PERCUSSION_BANK, 0, kit);
    builder.finish()
}

/// White noise from -1 to 1, the same on every run.
fn noise(seed: u64) -> impl FnMut() -> f32 {
    let mut generator = fastrand::Rng::with_seed(seed);
    move || generator.f32() * 2.0 - 1.0
}
