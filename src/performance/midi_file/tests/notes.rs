use super::sketch::{
    GM_RESET, GM2_RESET, GS_DRUMS_ON_11, GS_MELODY_ON_10, GS_RESET, XG_RESET, header, meta, track,
};
use super::*;
use crate::notation::testing::compile;
use crate::performance::write_midi;
use crate::score::Beats;

#[test]
fn a_missing_note_off_lengthens_no_later_note() {
    let words = "903c50 +1 903c50 +1 803c00 +1 903c50 +1 803c00 +9";
    assert_eq!(notes(&[words]), "C4@0+1 C4@1+1 C4@3+1");
    assert_eq!(notes(&["903c50 903c50 +2 803c00 +9"]), "C4@0+2 C4@0+2");
    assert_eq!(notes(&["903c50 +1 903c50 803c00 +1 903c50 803c00 +1"]), "C4@0+1 C4@1+1 C4@2+1");
}

#[test]
fn overlaps_with_all_their_note_offs_keep_their_lengths() {
    assert_eq!(notes(&["903c50 +1 903c50 +1 803c00 +2 803c00"]), "C4@0+2 C4@1+3");
    assert_eq!(notes(&["903c50 +4 803c00", "+1 903c50 +1 803c00"]), "C4@0+4 C4@1+1");
}

#[test]
fn all_notes_off_and_its_kin_end_the_notes_of_their_channel() {
    for number in ["78", "7b", "7c", "7f"] {
        let words = format!("903c50 914050 +1 b0{number}00 +1 903c50 +1 803c00 814000");
        assert_eq!(notes(&[&words]), "C4@0+1 E4@0+3 C4@2+1");
    }
    assert_eq!(notes(&[&format!("903c50 +1 {GS_RESET} +5")]), "C4@0+1");
}

#[test]
fn a_reset_centres_the_bend_and_only_a_whole_one_forgets_its_range() {
    let pitches = |reset: &str| {
        let bent = "b06500 b06400 b00604 e00060 903c50 +1 803c00";
        let score = recording(&[&format!("{bent} {reset} 903e50 +1 e00060 904050")]).score;
        Vec::from_iter(score.notes.iter().map(|note| note.pitch.midi()))
    };
    assert_eq!(pitches("b07900"), [62.0, 62.0, 66.0]);
    for reset in [GM_RESET, GM2_RESET, GS_RESET, XG_RESET] {
        assert_eq!(pitches(reset), [62.0, 62.0, 65.0]);
    }
}

#[test]
fn drum_parts_are_known_by_the_rules_of_gs_xg_and_gm2() {
    let name = |setup: &str, status: &str| {
        track_names(&recording(&[&format!("{setup} {status}2450 +1")])).concat()
    };
    assert_eq!(name(GS_DRUMS_ON_11, "9a"), "Drums");
    assert_eq!(name(&format!("{GS_DRUMS_ON_11} {GS_RESET}"), "9a"), "Grand Piano");
    assert_eq!(name(&format!("{GS_MELODY_ON_10} c928"), "99"), "Violin");
    assert_eq!(name(&format!("{XG_RESET} b8007f c800"), "98"), "Drums");
    assert_eq!(name(&format!("{XG_RESET} f043104c08020702f7"), "92"), "Drums");
    assert_eq!(name(&format!("{GM2_RESET} b00078 c000"), "90"), "Drums");
    // In GS that bank holds the MT-32's instruments.
    assert_eq!(name(&format!("{GS_RESET} b8007f c800"), "98"), "Grand Piano");
}

#[test]
fn time_code_and_a_very_fast_tempo_keep_real_time() {
    let seconds = |division: u16, words: &str| {
        let score = Recording::read([header(1, 1, division), track(words)].concat()).unwrap().score;
        (score.tempo_map().seconds_at(score.length).0 * 1e6).round() / 1e6
    };
    assert_eq!(seconds(0xe701, "+125"), 5.0);
    assert_eq!(seconds(0xe705, "ff5103030000 +125"), 1.0);
    assert_eq!(seconds(0xe301, "+30"), 1.001);
    assert_eq!(seconds(1, "ff51030001f4 +100"), 0.05);
}

#[test]
fn a_band_in_one_track_is_split_by_channel() {
    let band = format!("{} c149 c020 914850 902450 992650 +1", meta(3, "Band"));
    let alone = recording(&[&band]);
    assert_eq!(alone.score.title.as_deref(), Some("Band"));
    assert_eq!(track_names(&alone), ["Acoustic Bass", "Flute", "Drums"]);
    let second = recording(&["", &band]);
    assert_eq!(track_names(&second), ["Band: Acoustic Bass", "Band: Flute", "Band: Drums"]);
    let hands = recording(&["", &format!("{} 904850 912450 +1", meta(3, "Piano"))]);
    assert_eq!(track_names(&hands), ["Piano 1", "Piano 2"]);
}

#[test]
fn the_program_of_a_channel_without_notes_names_no_track() {
    assert_eq!(track_names(&recording(&["c549 c028 903c50 +1"])), ["Violin"]);
}

#[test]
fn an_export_keeps_its_voices_and_is_exported_again_byte_for_byte() {
    let text = "X:1\nL:1/4\nV:1 name=Oboe\nK:C\n[C^/4E]2 [I:MIDI channel 5] D & C4|\nw:/a b-";
    let (score, mut bytes) = (compile("abc", text), Vec::new());
    write_midi(&score, &mut bytes).unwrap();
    let back = Recording::read(bytes.clone()).unwrap();
    assert_eq!((track_names(&back), performed(&back.score)), (vec!["Oboe"], performed(&score)));
    assert_eq!((&back.score.lyrics, back.score.length), (&score.lyrics, Beats::whole(4)));
    assert_eq!(copy(&back), bytes);
}
