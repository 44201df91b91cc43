//! Chord symbols, and what each style makes of them.

use super::{clean, clean_with, joined};
use crate::notation::testing::{compile, diagnostics};
use crate::score::Score;

/// Each made-up note as `key@start+length`.
fn accompaniment(score: &Score) -> String {
    let notes: Vec<_> = score.notes.iter().filter(|note| score.is_accompaniment(note)).collect();
    joined(&notes, |note| format!("{}@{}+{}", note.pitch.midi(), note.start, note.duration))
}

fn played(text: &str, style: &str) -> String {
    accompaniment(&clean_with(text, &[("lml.chords", style)]))
}

#[test]
fn each_style_has_its_pattern() {
    for (style, wanted) in [
        ("bossa-nova", "50@0+3/2 50@3/2+1/2 55@2+3/2 55@7/2+1/2"),
        ("root", "55@0+4"),
        ("triad", "55@0+4 59@0+4 62@0+4 65@0+4"),
        ("root-5", "43@0+2 50@2+2"),
        ("arp", "43@0+1 47@1+1 53@2+1 47@3+1"),
        ("off", ""),
    ] {
        assert_eq!(played("$G7 c5*4", style), wanted, "{style}");
    }
    assert_eq!(accompaniment(&clean("$G7 c5*4")), played("$G7 c5*4", "bossa-nova"));
}

#[test]
fn a_pattern_drops_only_if_it_would_reach_the_melody() {
    assert_eq!(played("$G", "bossa-nova"), "55@0+3/2 55@3/2+1/2 62@2+3/2 62@7/2+1/2");
    assert_eq!(played("$G d5*4", "root-5"), "55@0+2 62@2+2");
    assert_eq!(played("$G", "arp"), "55@0+1 59@1+1 62@2+1 59@3+1");
    assert_eq!(played("r2 $G c5*2", "arp"), "55@2+1 59@3+1");
}

#[test]
fn rate_and_spacing_shape_the_pattern() {
    let with = |style, name, value| {
        accompaniment(&clean_with("ts2/4 $G c5*2", &[("lml.chords", style), (name, value)]))
    };
    assert_eq!(with("root", "lml.chord-rate", "2"), "55@0+1 55@1+1");
    assert_eq!(with("root-5", "lml.chord-rate", "2"), "43@0+1/2 50@1/2+1/2 43@1+1/2 50@3/2+1/2");
    assert_eq!(with("root", "lml.chord-spacing", "4"), "55@0+2");
    assert_eq!(with("root", "lml.chord-spacing", "5"), "43@0+2");
}

#[test]
fn symbols_name_a_root_and_a_type() {
    let keys = |symbol| {
        let score = clean_with(symbol, &[("lml.chords", "triad")]);
        joined(&score.notes, |note| note.pitch.midi().to_string())
    };
    assert_eq!(["$bm", "$bb", "ks3 $Cb"].map(keys), ["59 62 66", "58 62 65", "59 63 66"]);
    assert_eq!(["$CdimM7", "$CaugM7"].map(keys), ["60 63 66 71", "60 64 68 71"]);
    assert_eq!(["$CQ", "$CQb4"].map(keys), ["60 65 70", "60 64 69"]);
}

#[test]
fn a_chord_lasts_until_the_next_or_the_end_of_its_own_measure() {
    assert_eq!(played("{$C r} r/2 $G r9", "root"), "60@0+3/2 55@3/2+5/2");
    assert_eq!(played("m $C m ts3/4 $G m r $A", "root"), "60@0+4 55@4+3 57@8+2");
}

#[test]
fn the_root_keeps_below_every_note_that_sounds_with_it() {
    assert_eq!(played("m t1 c4*8 m $C t0 e6 m $C m c3", "root"), "36@4+4 60@8+4");
    assert_eq!(played("$G c0*4", "root"), "7@0+4");
}

#[test]
fn chord_notes_have_a_track_of_their_own_and_the_span_of_their_symbol() {
    let text = "c $Am d";
    let score = clean_with(text, &[("lml.chords", "root")]);
    let described = joined(&score.notes, |note| {
        format!("{}:{}", score.tracks[note.track].name, &text[note.span.range()])
    });
    assert_eq!(described, "Track 0:c Track 0:d Autochords:$Am");
    assert_eq!(score.length.to_string(), "4");

    let silent = clean_with(text, &[("lml.chords", "off")]);
    assert_eq!(silent.tracks.len(), 1);
    assert_eq!(
        joined(&silent.chord_symbols, |chord| format!("{}@{}", chord.text, chord.at)),
        "Am@1"
    );
}

#[test]
fn a_chord_that_cannot_sound_is_warned_of_and_cuts_no_other() {
    for (text, same_as, warning) in [
        ("$C r $Gsus4", "$C", "1:6 warning: LML has no such chord"),
        ("m1 $C m0 $G", "$G", "1:4 warning: this chord is silent"),
        ("$F#m", "$F", "1:1 warning: `#` starts a comment"),
    ] {
        assert_eq!(accompaniment(&compile("lml", text)), accompaniment(&clean(same_as)));
        assert!(matches!(&diagnostics("lml", text)[..], [only] if only.starts_with(warning)));
    }
}
