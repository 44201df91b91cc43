use midly::{MidiMessage, Smf, TrackEventKind};

use super::*;
use crate::performance::{Performance, write_midi};
use crate::score::{Beats, ControlKind};
use crate::theory::Channel;

/// The messages on one channel with their beats, as the player sends them. The exported file must
/// hold the same.
fn sent(sketch: &str, channel: u8) -> Vec<(f64, MidiMessage)> {
    let score = clean(sketch);
    let events = Performance::of(&score).events.into_iter();
    let played: Vec<_> = (events.filter_map(|event| Some((event.at, event.packet.message()?))))
        .filter(|(_, message)| message.channel.number() == channel)
        .map(|(at, message)| (at.to_f64(), message.body))
        .collect();

    let mut bytes = Vec::new();
    write_midi(&score, &mut bytes).unwrap();
    let mut exported = Vec::new();
    for track in Smf::parse(&bytes).unwrap().tracks {
        let mut tick = 0;
        for event in track {
            tick += event.delta.as_int();
            if let TrackEventKind::Midi { channel: wire, message } = event.kind
                && wire.as_int() + 1 == channel
            {
                exported.push((f64::from(tick) / 960.0, message));
            }
        }
    }
    assert_eq!(exported, played);
    played
}

fn described(sketch: &str, channel: u8) -> String {
    let words = sent(sketch, channel).into_iter().map(|(at, message)| match message {
        MidiMessage::NoteOn { key, vel } => format!("{at}:on{key}/{vel}"),
        MidiMessage::NoteOff { key, .. } => format!("{at}:off{key}"),
        MidiMessage::PitchBend { bend } => format!("{at}:bend{}", bend.as_int()),
        MidiMessage::ProgramChange { program } => format!("{at}:program{program}"),
        MidiMessage::Controller { controller, value } => format!("{at}:cc{controller}={value}"),
        other => panic!("{other:?}"),
    });
    words.collect::<Vec<_>>().join(" ")
}

fn range(semitones: u8) -> String {
    format!("0:cc101=0 0:cc100=0 0:cc6={semitones} 0:cc38=0")
}

#[test]
fn each_spine_has_a_channel_with_its_range_set_and_each_bend_before_its_note() {
    // At 4096 to the semitone, 3/2 is 80 sharp, 7/4 is 1277 flat and 5/4 is 561 flat.
    let sketch = "**ratio|**ratio; 3/2|7/4; 1|5/4";
    let opening = format!("0:program0 {}", range(2));
    let first = "0:bend80 0:on67/64 1:off67 1:bend0 1:on60/64 2:off60";
    let second = "0:bend-1277 0:on70/64 1:off70 1:bend-561 1:on64/64 2:off64";
    assert_eq!(described(sketch, 1), format!("{opening} {first}"));
    assert_eq!(described(sketch, 2), format!("{opening} {second}"));
}

#[test]
fn every_ratio_spine_asks_for_a_bend_range() {
    let score = clean("**ratio|**drum|**ratio; *|*bend:5|*bend:99; 1|36|1");
    let mut ranges: Vec<_> = score.controls.iter().map(|set| (set.track, set.kind)).collect();
    ranges.sort_by_key(|&(track, _)| track);
    assert_eq!(ranges, [(0, ControlKind::BendRange(2)), (2, ControlKind::BendRange(24))]);
    assert!(described("**ratio; 1", 1).contains(&range(2)));
    let wide = described("**ratio; *bend:12; 7/4", 1);
    assert!(wide.contains(&format!("{} 0:bend-213 0:on70", range(12))), "{wide}");
}

#[test]
fn a_slide_is_a_stream_of_bends_at_the_rate_asked_for() {
    let stream = "0:bend0 0:on60/64 0.25:bend-2048 0.5:bend-4096 0.75:bend-6144 1:bend-8192";
    assert_eq!(
        described("**ratio; *grate:250; 1H; _-400ch; 1", 1),
        format!("0:program0 {} {stream} 2:off60 2:bend0 2:on60/64 3:off60", range(4))
    );
    let bends = |sketch| described(sketch, 1).matches("bend").count();
    assert_eq!((bends("**ratio; 1H; _3/2h"), bends("**ratio; 1; _3/2")), (21, 2));
}

#[test]
fn instruments_and_pan_are_sent_where_they_stand() {
    let sent = described("**ratio; *Iclars; *pan:-1; 1; *I#200; *pan0.5; *ICww; 1", 1);
    let changes = ["0:program71 0:cc10=0", "1:off60 1:program127 1:cc10=95 1:on60"];
    assert!(changes.iter().all(|change| sent.contains(change)), "{sent}");
}

#[test]
fn drums_are_short_hits_on_channel_ten() {
    let sketch = "**dtime|**drum; *|*Ikoto; *|*pan:1; 2|36 42V; 1|0";
    let hits = "0:cc10=127 0:on36/74 0:on42/74 0.125:off36 0.125:off42";
    assert_eq!(described(sketch, Channel::PERCUSSION.number()), hits);
    assert_eq!(clean(sketch).length, Beats::whole(3));
}
