use std::collections::HashMap;

use midly::MidiMessage;

use super::sketch::{GM_RESET, GS_DRUMS_ON_11, meta};
use super::*;

const FLUTE: &str = "c049 e00060 904850 +1 804800";

#[test]
fn one_channel_on_two_ports_is_two_channels() {
    let on_their_own = "0:c049 0:e00060 0:904850 0:c13a 0:912450 1:804800 1:812400";
    let [first, second] = ["One", "Two"].map(|name| meta(9, name));
    for [flute, tuba] in [
        [FLUTE.to_owned(), "ff210101 c03a 902450 +1 802400".to_owned()],
        [format!("ff210103 {FLUTE}"), "c03a ff210107 902450 +1 802400".to_owned()],
        [format!("{first} {FLUTE}"), format!("{second} c03a 902450 +1 802400")],
    ] {
        let piece = recording(&[&flute, &tuba]);
        assert_eq!(performed(&piece.score), "C#5@0+1 C2@0+1");
        assert_eq!(track_names(&piece), ["Flute", "Tuba"]);
        assert_eq!(sent(&[&flute, &tuba]), on_their_own);
        let moved = tuba.replace("c03a", "c13a").replace("9024", "9124").replace("8024", "8124");
        assert_eq!(copy(&piece), file(&[&flute, &moved]));
    }
}

#[test]
fn a_setup_track_reaches_the_one_port_that_plays() {
    assert_eq!(sent(&[GM_RESET, "ff210102 903c50 +1"]), format!("0:{GM_RESET} 0:903c50 1:803c00"));
}

#[test]
fn a_reset_or_a_drum_part_holds_for_its_own_port_only() {
    let second = format!("ff210101 c03a +1 {GM_RESET} {GS_DRUMS_ON_11} 902450 9a2650 +1");
    let tracks = ["c049 904850 9a3c50 +2", &second];
    assert!(sent(&tracks).contains("0:c13a 1:c100 1:912450 1:992650 2:"), "{}", sent(&tracks));
    assert_eq!(copy(&recording(&tracks)), file(&tracks));
    let after_reset = sent(&[&format!("+1 {GM_RESET} 904850 +2"), "ff210101 c03a +2 902450 +1"]);
    assert!(after_reset.contains("2:c13a 2:912450"), "{after_reset}");
}

#[test]
fn more_parts_than_channels_take_turns_and_each_keeps_its_instrument() {
    const PARTS: u8 = 36;
    let mut random = fastrand::Rng::with_seed(5);
    // A part's key, program and volume are all its number.
    let tracks = Vec::from_iter((0..PARTS).map(|part| {
        let (port, channel) = (part / 9, part % 9);
        let note = |_| {
            let (rest, length) = (random.u8(1..20), random.u8(1..9));
            format!("+{rest} 9{channel}{part:02x}50 +{length} 8{channel}{part:02x}00 ")
        };
        let notes: String = (0..10).map(note).collect();
        format!("ff2101{port:02x} c{channel}{part:02x} b{channel}07{part:02x} {notes}")
    }));
    let tracks = Vec::from_iter(tracks.iter().map(String::as_str));
    let piece = recording(&tracks);
    let (mut programs, mut volumes, mut down) = ([0; 16], [0; 16], HashMap::new());
    let (mut struck, mut players) = (0, [None; 16]);
    for event in Performance::new(&piece.score, Some(&piece), &Arrangement::default()).events {
        let message = event.packet.message().unwrap();
        let channel = message.channel.index();
        match message.body {
            MidiMessage::ProgramChange { program } => programs[channel] = program.as_int(),
            MidiMessage::Controller { value, .. } => volumes[channel] = value.as_int(),
            MidiMessage::NoteOn { key, .. } => {
                assert_eq!([programs[channel], volumes[channel]], [key.as_int(); 2]);
                let takes_over = players[channel].replace(key) != Some(key);
                let disturbs = takes_over && down.values().any(|&busy| busy == channel);
                assert!(channel != 9 && (!disturbs || down.len() >= 15));
                down.insert(key, channel);
                struck += 1;
            }
            MidiMessage::NoteOff { key, .. } => assert_eq!(down.remove(&key), Some(channel)),
            other => panic!("{other:?}"),
        }
    }
    assert_eq!((struck, down.len()), (10 * usize::from(PARTS), 0));
    assert_eq!((track_names(&piece)[32], copy(&piece)), ("Acoustic Bass", file(&tracks)));
}
