use itertools::Itertools;

use super::*;
use crate::score::{BarLine, Beats, Meter, Note, Span};
use crate::theory::{Pitch, Velocity};
use crate::written::{Placed, Voice, WrittenScore};

fn beats(text: &str) -> Beats {
    let (count, of) = text.split_once('/').unwrap_or((text, "1"));
    Beats::new(count.parse().unwrap(), of.parse().unwrap()).unwrap()
}

/// Lengths in quarter notes, where `z` marks a rest and `|` a bar line.
fn page(meter: &str, music: &str) -> WrittenScore {
    let mut voice = Voice::default();
    for word in music.split(' ') {
        if word == "|" {
            voice.bar_lines.push(Placed::new(voice.length, BarLine::Plain));
            continue;
        }
        let length = beats(word.trim_start_matches('z'));
        let (pitch, velocity) = (Pitch::from_midi(60.0), Velocity::clamped(90));
        let note = Note::new(voice.length, length, pitch, velocity, 0, Span::default());
        voice.notes.extend((!word.starts_with('z')).then_some(note));
        voice.length += length;
    }
    let mut page = WrittenScore { voices: vec![voice], ..WrittenScore::default() };
    let (count, of) = meter.split_once('/').unwrap();
    page.header.meter = Meter::new(count.parse().unwrap(), of.parse().unwrap());
    page
}

/// Values as `4.` for a dotted quarter, with ties and the brackets of tuplets.
fn printed(meter: &str, music: &str, splitting: Splitting) -> String {
    let layout = lay_out(&page(meter, music), Features::all(), splitting).unwrap();
    let event = |event: &Event| {
        let value = event.value.map_or("bar".to_owned(), |NoteValue { base, dots }| {
            format!("{}{}", 4.0 / base.to_f64(), ".".repeat(dots.into()))
        });
        let open = event.tuplet.filter(|it| it.is_first());
        let open = open.map(|it| format!("{}:{}(", it.notes, it.in_time_of)).unwrap_or_default();
        let rest = if event.is_rest() { "z" } else { "" };
        let tie = if event.tones.iter().any(|tone| tone.is_tied) { "~" } else { "" };
        let close = if event.tuplet.is_some_and(TupletPlace::is_last) { ")" } else { "" };
        format!("{open}{rest}{value}{tie}{close}")
    };
    layout.staves[0].layers[0].bars.iter().map(|bar| bar.iter().map(event).join(" ")).join(" | ")
}

#[test]
fn notes_are_tied_only_where_bars_and_beats_demand() {
    for (meter, music, wanted) in [
        ("4/4", "1 2 1", "4 2 4"),
        ("4/4", "1/2 1 1 1 1/2", "8 4 8~ 8 4 8"),
        ("4/4", "1/4 1/2 1/4 3", "16 8 16 2."),
        ("4/4", "3/4 1 1/4 2", "8. 16~ 8. 16 2"),
        ("4/4", "13/4 3/4", "2.~ 16 8."),
        ("4/4", "3 6 3", "2. 4~ | 1~ | 4 2."),
        ("6/8", "2 1", "4.~ 8 4"),
        ("6/8", "1 1 1", "4 8~ 8 4"),
        ("9/8", "9/2", "2.~ 4."),
        ("4/4", "1 z3 z4 z1/2 z3 1/2", "4 z4 z2 | zbar | z2 z4 z8 8"),
        ("3/4", "3/2 | 3", "4. | 2."),
    ] {
        assert_eq!(printed(meter, music, Splitting::ByBeats), wanted, "{meter} {music}");
    }
}

#[test]
fn a_value_that_someone_wrote_stays_whole() {
    assert_eq!(printed("6/8", "1 1 1", Splitting::AsWritten), "4 4 4");
    assert_eq!(printed("4/4", "5/2 3/2", Splitting::AsWritten), "2~ 8 4.");
}

#[test]
fn tuplets_are_found_and_any_other_length_is_kept() {
    for (meter, music, wanted) in [
        ("2/4", "1/3 1/3 1/3 2/3 z1/3", "3:2(8 8 8) 3:2(4 z8)"),
        ("2/4", "2/3 2/3 2/3", "3:2(4 4 4)"),
        ("2/4", "1/3 4/3 1/3", "3:2(8 4~) 3:2(4 8)"),
        ("4/4", "7/3 1/3 1/3 1", "2~ 3:2(8 8 8) 4"),
        ("1/4", "1/5 1/5 1/5 2/5", "5:4(16 16 16 8)"),
        ("3/8", "3/10 3/10 3/10 3/10 3/10", "5:3(8 8 8 8 8)"),
        ("1/4", "37/100 63/100", "50:37(8) 100:63(4)"),
    ] {
        assert_eq!(printed(meter, music, Splitting::ByBeats), wanted, "{meter} {music}");
    }
}

#[test]
fn events_fill_their_bars_and_their_values_give_their_lengths() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let meter = random.choice(["4/4", "6/8", "5/8", "3/2", "7/16", "4/6"]).unwrap();
        let word = |_| {
            let of = random.choice([1, 2, 3, 4, 5, 6, 7, 8, 96, 1000]).unwrap();
            format!("{}{}/{of}", if random.bool() { "z" } else { "" }, random.i32(1..3 * of))
        };
        let music = (0..8).map(word).join(" ");
        let layout = lay_out(&page(meter, &music), Features::all(), Splitting::ByBeats).unwrap();
        for (bar, events) in layout.bars.iter().zip(&layout.staves[0].layers[0].bars) {
            let mut now = bar.start;
            for event in events {
                let factor = event.tuplet.map_or(1.into(), TupletPlace::factor);
                let length = event.value.map_or(bar.length, |value| value.length() * factor);
                assert_eq!((event.start, event.length), (now, length), "{meter} {music}");
                now += length;
            }
            assert_eq!(now, bar.end(), "{meter} {music}");
        }
    }
}

#[test]
fn a_line_has_four_bars_and_an_upbeat_and_is_halved_if_too_wide() {
    let layout = lay_out(&page("2/4", "1 | 20"), Features::all(), Splitting::ByBeats).unwrap();
    assert_eq!(layout.lines(|_| 10), [0..5, 5..9, 9..11]);
    assert_eq!(layout.lines(|_| 30), [0..3, 3..5, 5..7, 7..9, 9..11]);
}
