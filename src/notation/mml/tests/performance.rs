//! What a text says beyond its written notes.

use super::{clean, joined, notes, performed};
use crate::notation::testing::assert_diagnostic;
use crate::score::{Beats, Clef, ControlKind};

fn tempos(text: &str) -> String {
    joined(clean(text).tempos.iter().map(|change| {
        format!("{}{}@{}", if change.gradual { "~" } else { "" }, change.tempo.bpm(), change.at)
    }))
}

fn controls(text: &str) -> String {
    joined(clean(text).controls.iter().map(|control| {
        let kind = match control.kind {
            ControlKind::Controller { number, value } => format!("{number}={value}"),
            ControlKind::Program(program) => program.name().to_owned(),
            ControlKind::KeyPressure(pitch, amount) => format!("{pitch}={amount}"),
            other => format!("{other:?}"),
        };
        format!("{kind}@{}", control.at)
    }))
}

fn bars(text: &str) -> String {
    let measures = clean(text).measures.into_iter();
    joined(measures.map(|bar| format!("{}:{}@{}", bar.number, bar.meter.unwrap(), bar.start)))
}

#[test]
fn the_tempo_starts_at_125_and_holds_for_all_parts() {
    assert_eq!(tempos("[{e $tempo(60) e} e**]"), "125@0 60@1");
    assert_eq!(tempos("$tempo(90) $tempo(80) e"), "80@0");
    assert!(
        (clean("e $tempo(60) e").tempo_map().seconds_at(Beats::whole(2)).0 - 1.48).abs() < 1e-9
    );
}

#[test]
fn a_tempo_ramp_runs_from_its_call_until_another_tempo_is_set() {
    assert_eq!(tempos("e $tempo([60, 90, (L2, 30)]) e**"), "125@0 60@1 ~90@2 ~30@3");
    assert_eq!(tempos("$tempo([60, (L2, 30)]) e* $tempo(99) e"), "60@0 ~30@2 99@2");
    assert_eq!(tempos("$tempo([60, (L2, 30, None)]) e**"), "60@0 30@2");
    assert_eq!(tempos("$tempo([60, (L1, 100)]) e $tempo(50)"), "60@0 ~70@1 50@1 100@4");
    assert_eq!(tempos("$tempo([60, (L4, 30)])|TimeStretch(3)"), "60@0 ~30@3");
}

#[test]
fn sounding_lengths_leave_the_written_ones_alone() {
    let text = "e e! e!! e(dr=120) e(du=600) e(du=-30) e(du=-30)! durate=50 duoffset=60 e";
    let lengths = joined(clean(text).notes.iter().map(|note| note.sounding().duration));
    assert_eq!(lengths, "1 1/2 1/4 6/5 5/4 15/16 1/2 5/8");
    assert_eq!(notes("e! g"), "E4@0+1 G4@1+1");
}

#[test]
fn time_shifts_move_notes_and_controls() {
    assert_eq!(performed("e< f> g(dt=-L8)"), "E4@0+1 F4@17/16+1 G4@3/2+1");
    assert_eq!(controls("$ped()< e $pedoff()>>"), "64=127@0 64=0@9/8");
}

#[test]
fn a_note_off_can_have_a_velocity() {
    let releases = clean("e nv=30 e e(nv=$(None))").notes.into_iter();
    let releases: Vec<_> = releases.map(|note| Some(note.expression?.release?.get())).collect();
    assert_eq!(releases, [None, Some(30), None]);
}

#[test]
fn programs_count_from_one_and_go_to_their_channel() {
    let text = "$prog(1) e $prog(gm.Flute, ch=3) $ctrl(C_PROG, gm.Horn)";
    assert_eq!(controls(text), "Grand Piano@0 Flute@1 French Horn@1");
    assert_eq!(
        joined(clean(text).controls.iter().map(|sent| sent.channel.unwrap().number())),
        "1 3 1"
    );
}

#[test]
fn controllers_take_bytes_pairs_and_words() {
    assert_eq!(controls("$pan(63.5) $ped2(9) $all_notes_off()"), "10=64@0 67=9@0 123=0@0");
    assert_eq!(controls("$bank((1,2)) $vol(300, word=True)"), "0=1@0 32=2@0 7=2@0 39=44@0");
    assert_eq!(controls("$rpc((1,2), 3, nrpc=True)"), "99=1@0 98=2@0 6=3@0");
    assert_eq!(controls("$fine_tune(cents=50)"), "101=0@0 100=1@0 6=96@0 38=0@0");
    assert_eq!(controls("$coarse_tune(-2)"), "101=0@0 100=2@0 6=62@0 38=0@0");
    assert_diagnostic("mml", "$vol(200)", "1:6 warning: this goes beyond MIDI's range, 0 to 127");
}

#[test]
fn bends_and_pressure_leave_the_pitch_as_written() {
    let text = "$bender_range(12) $bend(-8192) e $cpr(5) $kpr(E4, 6)";
    assert_eq!(controls(text), "BendRange(12)@0 Bend(-8192)@0 ChannelPressure(5)@1 E4=6@1");
    assert_eq!(notes(text), "E4@0+1");
}

#[test]
fn a_controller_ramp_sends_each_change_at_most_every_30_ticks() {
    assert_eq!(controls("$expr([0, (90, 30)])"), "11=0@0 11=10@1/16 11=20@1/8 11=30@3/16");
    assert_eq!(controls("$mod([0, (L2, 1), (L1, 9, None)])"), "1=0@0 1=1@1 1=1@2 1=9@4");
    assert_eq!(
        notes("$bend([0, (L2, 99)], duration='auto') e $vol(9, duration=L8) e"),
        "E4@2+1 E4@7/2+1"
    );
    assert_diagnostic("mml", "$vol([0, (L4, 9, 'free')])", "1:6 warning: curves are not");
}

#[test]
fn tracks_are_in_order_of_number_and_independent_of_channels() {
    let text = "$prog(5, ch=4) tk=7 ch=4 $instname('Oboe') e tk=2 ch=10 f \
        tk=3 $trackname('Lead') $instname('Tuba') $xml('clef', 'F') g";
    let score = clean(text);
    assert_eq!(joined(score.tracks.iter().map(|track| &track.name)), "Track 2 Lead Oboe");
    let places =
        score.notes.iter().map(|note| format!("{}/{}", note.track, note.channel.unwrap().number()));
    assert_eq!(joined(places), "2/4 0/10 1/10");
    assert_eq!((score.controls[0].track, score.tracks[1].clefs[0].value), (2, Clef::Bass));
}

#[test]
fn labels_become_title_facts_lyrics_and_markers() {
    let score =
        clean("$title('Air') $copyright('Mine') $lyric('ri-') e $marker('B') e($lyric('ver'))");
    assert_eq!(score.title.as_deref(), Some("Air"));
    assert_eq!(score.metadata, [("copyright".to_owned(), "Mine".to_owned())]);
    let lyrics =
        score.lyrics.iter().map(|sung| format!("{}@{}:{}", sung.text, sung.at, sung.continues));
    assert_eq!(joined(lyrics), "ri@0:true ver@1:false");
    assert_eq!((score.markers[0].text.as_str(), score.markers[0].at), ("B", Beats::whole(1)));
}

#[test]
fn a_short_first_meter_is_a_pickup() {
    assert_eq!(bars("e** e r"), "1:4/4@0 2:4/4@4");
    assert_eq!(bars("$timesig(1,4) e $timesig(3,4) e*. e"), "0:3/4@0 1:3/4@1 2:3/4@4");
    assert_eq!(bars("$timesig(3,4) e*. $timesig(5,8) e"), "1:3/4@0 2:5/8@3");
    assert_eq!(bars("$timesig(2,4) e** $timesig(3,4) e"), "1:2/4@0 2:2/4@2 3:3/4@4");
}

#[test]
fn a_key_signature_is_only_a_label() {
    let text = "$keysig('Bb-minor') b $keysig(3, True) f $keysig(-7)";
    assert_eq!(joined(clean(text).keys.iter().map(|key| key.value)), "Bb minor F# minor Cb major");
    assert_eq!(notes(text), "B4@0+1 F4@1+1");
}

#[test]
fn a_ramp_takes_the_steps_that_it_is_given() {
    assert_eq!(controls("$vol([0, (L4, 96)], tstep=L8DOT) c"), "7=0@0 7=72@3/4 7=96@1");
    assert_eq!(controls("$vol([0, (L4, 96)], ystep=40) c"), "7=0@0 7=42@7/16 7=84@7/8 7=96@1");
    assert_eq!(tempos("$tempo([60, (L2, 80)], tstep=L4) c"), "60@0 70@1 80@2");
    assert_diagnostic("mml", "$vol(1, tstep=0) c", "1:15 error: expected ticks above 0");
}

#[test]
fn labels_clicks_and_system_exclusive_reach_the_midi_file() {
    let text = "$copyright('(c)') $instname('Oud') $timesig(6, 8, 12) \
        $sysex([0xf0, 0x7e, 0x7f, 9, 1, 0xf7]) c $comment('hi')";
    let mut file = Vec::new();
    crate::write_midi(&clean(text), &mut file).unwrap();
    let wanted: [&[u8]; 5] = [
        b"\0\xff\x02\x03(c)",
        b"\0\xff\x04\x03Oud",
        b"\x87\x40\xff\x01\x02hi",
        b"\xff\x58\x04\x06\x03\x0c\x08",
        b"\0\xf0\x05\x7e\x7f\x09\x01\xf7",
    ];
    for bytes in wanted {
        assert!(file.windows(bytes.len()).any(|found| found == bytes), "{bytes:x?}");
    }
    assert_diagnostic("mml", "$sysex([0xf0, 200, 0xf7]) c", "1:8 error: expected 0xf0, then");
}
