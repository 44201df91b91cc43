//! A small General MIDI bank, computed when needed, for machines that have no SoundFont.

mod drums;
mod noise;
mod sf2;
mod timbres;
mod tones;

use self::sf2::SoundFontBuilder;

pub(super) const PERCUSSION_BANK: u16 = 128;

/// The bytes of a SoundFont 2 file.
pub(super) fn build() -> Vec<u8> {
    let mut builder = SoundFontBuilder::default();
    let ends = timbres::TIMBRES.iter().skip(1).map(|next| next.first_program).chain([128]);
    for (timbre, end) in timbres::TIMBRES.iter().zip(ends) {
        let instrument = builder.add_instrument(tones::zones(timbre));
        (timbre.first_program..end).for_each(|program| builder.add_preset(0, program, instrument));
    }
    let kit = builder.add_instrument(drums::zones());
    builder.add_preset(PERCUSSION_BANK, 0, kit);
    builder.finish()
}
