use midly::Smf;

use super::sketch::{GM_RESET, GS_DRUMS_ON_11, bytes, chunk, header, meta, track};
use super::*;
use crate::score::{Severity, limits};

const TWO_NOTES: &str = "903c50 +1 803c00 903e50 +1 803e00";
const AS_WRITTEN: &str = "C4@0+1 D4@1+1";

/// The notes and the warnings. An export must have the same notes, and no fault.
fn opened(file: Vec<u8>) -> (String, String) {
    let recording = Recording::read(file).unwrap();
    let (score, mended) = (&recording.score, copy(&recording));
    Smf::parse(&mended).unwrap();
    let again = Recording::read(mended).unwrap().score;
    assert_eq!((performed(&again), &again.diagnostics), (performed(score), &vec![]));
    assert!(score.diagnostics.iter().all(|found| found.severity == Severity::Warning));
    let warnings = Vec::from_iter(score.diagnostics.iter().map(|found| found.message.as_str()));
    (performed(score), warnings.join("\n"))
}

#[track_caller]
fn opens_whole(file: Vec<u8>, warning: &str) {
    assert_eq!(opened(file), (AS_WRITTEN.to_owned(), warning.to_owned()));
}

#[test]
fn bytes_around_and_between_the_tracks_are_skipped() {
    let whole = file(&[TWO_NOTES]);
    for tail in [b"\r\n".as_slice(), &[0x1a; 100], &[0; 13], &whole] {
        let warning = format!("byte 42: skipped {} bytes outside the tracks", tail.len());
        opens_whole([&whole, tail].concat(), &warning);
    }
    opens_whole([&[0; 128], &whole[..]].concat(), "byte 0: skipped 128 bytes outside the tracks");
    let parts = [header(1, 2, 1), track(""), vec![0], track(TWO_NOTES)];
    opens_whole(parts.concat(), "byte 26: skipped 1 byte outside the tracks");
}

#[test]
fn other_chunks_and_a_riff_wrapper_are_no_fault() {
    let parts = [header(1, 1, 1), b"XFIH\0\0\0\x04MTrk".to_vec(), track(TWO_NOTES)];
    opens_whole(parts.concat(), "");
    let inner = file(&[TWO_NOTES]);
    let length = (inner.len() as u32).to_le_bytes();
    opens_whole([b"RIFF\0\0\0\0RMIDdata", &length[..], &inner, b"LIST\x04\0\0\0INFO"].concat(), "");
}

#[test]
fn an_odd_meta_event_is_left_out() {
    for (event, name) in [
        ("ff5900", "a key signature"),
        ("ff59020c00", "a key signature"),
        ("ff54050000001e00", "a SMPTE offset"),
        ("ff200110", "a channel prefix"),
        ("ff510207a1", "a tempo"),
        ("ff5103000000", "a tempo"),
        ("ff580104", "a time signature"),
        ("ff2100", "a port number"),
    ] {
        let warning =
            format!("track 1, byte 23: {name} is too short or out of range; it is left out");
        opens_whole(file(&[&format!("{event} {TWO_NOTES}")]), &warning);
    }
}

#[test]
fn running_status_is_followed_past_a_meta_event_or_sysex() {
    for between in ["ff05016c", "f0437300f7"] {
        let (notes, warning) = opened(file(&[&format!("903c50 +1 3c00 {between} 3e50 +1 3e00")]));
        assert_eq!(notes, AS_WRITTEN);
        assert!(warning.contains("running status"), "{warning}");
    }
}

#[test]
fn counts_and_lengths_give_way_to_the_content() {
    let under = |header: Vec<u8>| [header, track(""), track(TWO_NOTES)].concat();
    let together = "byte 8: format 0 has one track, but there are 2; they play together";
    opens_whole(under(header(0, 2, 1)), together);
    opens_whole(under(header(7, 2, 1)), "byte 8: there is no format 7; it is read as 1");
    opens_whole(under(header(1, 1, 1)), "byte 10: the header counts 1 track, but the file has 2");
    opens_whole(under(header(1, 3, 1)), "byte 10: the header counts 3 tracks, but the file has 2");
    for (tracks, length) in [(1, 0), (1, 9), (1, 200), (2, 9), (2, 25), (2, 200)] {
        let mut wrong = file(&[TWO_NOTES, ""][..tracks]);
        wrong[21] = length;
        let warning =
            format!("track 1, byte 18: its length is given as {length} bytes, but is read as 20");
        opens_whole(wrong, &warning);
    }
}

#[test]
fn after_the_end_of_a_track_events_are_read_and_padding_is_not() {
    let padded = [header(1, 1, 1), chunk(&[&track(TWO_NOTES)[8..], &[0, 0, 0]].concat())];
    opens_whole(padded.concat(), "track 1, byte 42: skipped 3 bytes after the end of the track");
    opens_whole(
        file(&["903c50 +1 803c00 ff2f00 903e50 +1 803e00"]),
        "track 1, byte 34: events follow the end of the track; they are read",
    );
}

#[test]
fn data_bytes_are_clamped_with_one_warning() {
    let odd = format!("c0ff b00780 {TWO_NOTES}");
    let warning = "track 1, byte 24: a data byte is 255; it is read as 127 (and 1 more like it)";
    opens_whole(file(&[&odd]), warning);
    assert!(sent(&[&odd]).starts_with("0:c07f 0:b0077f"));
}

#[test]
fn what_may_not_be_sent_is_left_out() {
    for (event, cause) in [("f8", "message F8"), ("f20102", "message F2"), ("f041ff00f7", "127")] {
        let odd = format!("{event} {TWO_NOTES}");
        assert!(opened(file(&[&odd])).1.contains(cause));
        assert_eq!(sent(&[&odd]), sent(&[TWO_NOTES]));
    }
    let dump = [bytes("00f0c100"), vec![0; 8319], bytes("f7 00ff2f00")].concat();
    let whole = [header(1, 1, 1), chunk(&dump)].concat();
    let recording = Recording::read(whole.clone()).unwrap();
    assert!(recording.score.diagnostics[0].message.ends_with("it is exported, not played"));
    assert_eq!(
        (arranged(&recording, &Arrangement::default()), copy(&recording)),
        ("".into(), whole)
    );
}

#[test]
fn a_track_that_makes_no_sense_says_what_is_lost_and_spares_the_others() {
    let (notes, warnings) = opened(file(&["3c50", "914050 +1 c100 =ffffffff7f", TWO_NOTES]));
    assert_eq!(notes, "E4@0+1 C4@0+1 D4@1+1");
    assert_eq!(
        Vec::from_iter(warnings.lines()),
        [
            "track 1, byte 22: an event has no status byte; the rest of the track, 7 bytes, is left out",
            "track 2, byte 44: a time or length has more than four bytes; the rest of the track, 9 bytes, is left out"
        ]
    );
}

#[test]
fn a_file_cut_anywhere_plays_as_far_as_it_goes_and_says_so() {
    let whole = file(&["914350 +9 814300", TWO_NOTES]);
    for length in 0..whole.len() {
        let cut = whole[..length].to_vec();
        if length < 22 {
            assert!(Recording::read(cut).is_err(), "{length}");
        } else {
            let (_, warnings) = opened(cut);
            assert!(warnings.contains("cut short") || warnings.contains("has 1"), "{warnings}");
        }
    }
    // The last note ends with its track, and does not drone on under the other.
    let warning =
        "track 2, byte 56: the file is cut short, by at least 6 bytes; it plays as far as it goes";
    assert_eq!(opened(whole[..56].to_vec()), (format!("G4@0+9 {AS_WRITTEN}"), warning.to_owned()));
}

#[test]
fn the_patterns_of_format_2_follow_each_other() {
    let patterns = [header(2, 2, 1), track("903c50 +1 803c00"), track("903e50 +1 803e00")];
    opens_whole(patterns.concat(), "");
}

#[test]
fn a_file_without_a_unit_of_time_or_past_a_limit_is_refused() {
    let refusal = |parts: [Vec<u8>; 2]| Recording::read(parts.concat()).unwrap_err().to_string();
    for division in [0, 0xe700, 0x8001] {
        assert!(refusal([header(1, 1, division), track("")]).ends_with("no unit of time"));
    }
    let notes = [bytes("00903c50"), bytes("003c50").repeat(limits::NOTES)].concat();
    assert_eq!(refusal([header(1, 1, 1), chunk(&notes)]), "it has more than 2000000 notes");
    assert_eq!(
        refusal([header(1, 1, 1), chunk(&[]).repeat(1 << 16)]),
        "it has more than 65535 tracks"
    );
    assert_eq!(
        refusal([header(1, 1, 1), track("=ffffff7fc000")]),
        "it is longer than 4000000 beats"
    );
}

#[test]
fn any_damage_gives_an_error_or_music_that_ends_and_is_exported_well_formed() {
    let words = format!("{} {}", meta(1, "@TAir"), meta(5, "la "));
    let whole = file(&[
        &format!("{GM_RESET} {GS_DRUMS_ON_11} ff5103061a80 ff580403021808 {words}"),
        &format!("c005 b0407f e00050 {TWO_NOTES} 9a2450 +1 2400"),
        &format!("ff210101 {TWO_NOTES} b07b00"),
    ]);
    let mut random = fastrand::Rng::with_seed(11);
    let mut opened = 0;
    for _ in 0..1500 {
        let mut damaged = whole.clone();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..damaged.len());
            match random.u8(..4) {
                0 => _ = damaged.remove(at),
                1 => damaged.insert(at, random.u8(..)),
                _ => damaged[at] = random.u8(..),
            }
        }
        let Ok(recording) = Recording::read(damaged) else { continue };
        opened += 1;
        let arrangement =
            Arrangement { muted: [1].into(), transposition: 70, ..Default::default() };
        let performance = Performance::new(&recording.score, Some(&recording), &arrangement);
        assert!(performance.events.is_sorted_by_key(|event| event.at));
        assert!(!performance.cue(crate::score::Seconds(f64::MAX)).1.is_sounding());
        Smf::parse(&copy(&recording)).unwrap();
    }
    assert!(opened > 1000, "{opened}");
}
