use midly::Smf;

use super::sketch::{GM_RESET, GS_DRUMS_ON_11, GS_MELODY_ON_10, GS_RESET, meta};
use super::*;
use crate::performance::{Occasion, State};

#[test]
fn a_file_is_played_and_exported_message_for_message() {
    for words in [
        // A bend under the pedal, which goes down just before the key comes up.
        "903c50 +1 b0407f 803c40 +1 e07f7f +1 b04000",
        // A program between two notes, and a chord under one bend beside a muted channel.
        "c049 904850 c03a 902450 b10700 +1 e00060 +1 804800 802400",
        // A soft and a loud note in unison, and the drums' bend range.
        "903c10 b96500 903c7f b9060c 903c00 +1 803c00",
        &format!("{GS_RESET} {GS_DRUMS_ON_11} ca00 9a2450 +1 aa2410 da10 8a2400 {GM_RESET}"),
    ] {
        let mut beat = 0;
        let timed = words.split(' ').filter_map(|word| {
            beat += i32::from(word == "+1");
            (word != "+1").then(|| format!("{beat}:{word}"))
        });
        assert_eq!(sent(&[words]), Vec::from_iter(timed).join(" "));
        let tracks = [&format!("{} {}", meta(1, b"\x83s\0"), meta(0x60, "?")), words];
        let (copied, original) = (copy(&recording(&tracks)), file(&tracks));
        assert_eq!(Smf::parse(&copied).unwrap(), Smf::parse(&original).unwrap());
    }
}

#[test]
fn a_sysex_in_pieces_or_in_an_escape_is_sent_whole() {
    assert_eq!(sent(&["=00f0027e7f =01f7030901f7"]), format!("1:{GM_RESET}"));
    assert_eq!(sent(&[&format!("f706{GM_RESET} f702f301")]), format!("0:{GM_RESET}"));
}

#[test]
fn an_opening_reset_does_not_undo_the_setup_of_an_earlier_track() {
    let later = format!("c101 {GS_RESET} c106 +1 {GM_RESET}");
    assert_eq!(sent(&["c005", &later]), format!("0:c101 0:{GS_RESET} 0:c005 0:c106 1:{GM_RESET}"));
}

#[test]
fn keys_and_pedals_that_a_file_leaves_down_come_up_at_its_end() {
    assert_eq!(sent(&["b0407f 903c50 +2"]), "0:b0407f 0:903c50 2:803c00 2:b04000");
}

#[test]
fn muting_takes_out_a_track_s_notes_and_nothing_of_a_track_on_its_channel() {
    let duet = recording(&["c005 903c50 +1 803c00 804000", "903c60 904060 +2 803c00"]);
    let heard = "0:c005 0:903c60 0:904060 1:804000 2:803c00";
    assert_eq!(arranged(&duet, &Arrangement { muted: [0].into(), ..Default::default() }), heard);
    assert_eq!(arranged(&duet, &Arrangement { soloed: [1].into(), ..Default::default() }), heard);
}

#[test]
fn transposition_moves_everything_but_the_drum_parts() {
    let up = |words: &str| {
        let sent =
            arranged(&recording(&[words]), &Arrangement { transposition: 2, ..Default::default() });
        Vec::from_iter(sent.split(' ').filter(|word| word.len() == 8)).join(" ")
    };
    assert_eq!(
        up("903c50 a03c10 907f50 992450 +1"),
        "0:903e50 0:a03e10 0:992450 1:803e00 1:892400"
    );
    assert_eq!(
        up(&format!("{GS_MELODY_ON_10} 9a2450 992450 {GS_DRUMS_ON_11} +1 8a2400 9a2450 +1")),
        "0:9a2650 0:992650 1:8a2600 1:9a2450 2:892600 2:8a2400"
    );
}

#[test]
fn the_metronome_clicks_after_the_file_s_own_messages() {
    let clicking = Arrangement { metronome: true, ..Default::default() };
    assert_eq!(
        arranged(&recording(&[&format!("{GM_RESET} 903c50 +2 803c00")]), &clicking),
        format!("0:{GM_RESET} 0:903c50 0:994c6e 1/16:894c00 1:994d50 17/16:894d00 2:803c00")
    );
}

#[test]
fn one_note_of_a_chord_is_auditioned_as_the_file_plays_it() {
    let piece = recording(&[&format!("{GS_DRUMS_ON_11} 9a2350 +1 ca08 9a2450 9a2660 +1 ca10")]);
    let state = piece.audition(&piece.score.notes[2], &Arrangement::default());
    let heard = State::default().transition(&state, Occasion::Audition);
    assert_eq!(Vec::from_iter(heard.iter().map(hex)), [GS_DRUMS_ON_11, "ca08", "9a2660"]);
}
