//! Tremolos, arpeggios, the pedal, and the details of ornaments.

use super::{clean, joined, notes};
use crate::notation::testing::{self, assert_diagnostic};
use crate::performance::{Message, Performance, performed_notes};
use crate::score::{Beats, ControlKind};
use crate::theory::Channel;

fn performed(text: &str) -> String {
    testing::performed(&clean(text))
}

/// Each move as `track:value@beat`.
pub(super) fn pedals(text: &str) -> String {
    let moves = clean(text).controls.into_iter().filter_map(|control| match control.kind {
        ControlKind::Controller { number: 64, value } => Some((control, value)),
        _ => None,
    });
    joined(&Vec::from_iter(moves), |(it, value)| format!("{}:{value}@{}", it.track, it.at))
}

#[test]
fn a_tremolo_fills_its_note_with_strokes() {
    let text = r#"\trem<"/">(c/4. _/8 \stacc(d) e*5/16)"#;
    assert_eq!(
        performed(text),
        "C4@0+1/2 C4@1/2+1/2 C4@1+1/2 D4@2+1/4 D4@9/4+1/4 E4@5/2+1/2 E4@3+1/2 E4@7/2+1/4"
    );
    assert_eq!(notes(text), "C4@0+3/2 D4@2+1/2 E4@5/2+5/4");
    let strokes = |text| performed_notes(&clean(text)).len();
    assert_eq!(strokes(r"\trem(c)"), 8);
    assert_eq!(strokes(r"\tremBegin<style='//'> {c, e} \tremEnd"), 8);
    assert_eq!(strokes(r"\trem(c*100000)"), 4096);
}

#[test]
fn a_tremolo_alternates_with_its_second_pitches() {
    assert_eq!(performed(r#"\trem<"/", pitch="e&">(c2) d"#), "C5@0+1/2 D#5@1/2+1/2 D5@1+1");
    assert_eq!(
        performed(r#"\trem<"/", pitch="{f0, a, c1}">({c0, e}) g"#),
        "C3@0+1/2 E3@0+1/2 F3@1/2+1/2 A3@1/2+1/2 C4@1/2+1/2 G3@1+1"
    );
    assert_diagnostic("guido", r#"\trem<pitch="X">(c)"#, "1:1 warning: expected a note or a chord");
}

#[test]
fn a_tremolo_keeps_to_its_own_notes_of_a_tie() {
    assert_eq!(performed(r#"\tie(c \trem<"/">(c) c)"#), "C4@0+1 C4@1+1/2 C4@3/2+3/2");
    assert_eq!(performed(r#"\trem<"/">(\tie(c c/8))"#), "C4@0+1/2 C4@1/2+1/2 C4@1+1/4 C4@5/4+1/4");
}

#[test]
fn an_arpeggio_rolls_by_pitch_and_ends_together() {
    let text = r"\arpeggio({e, c, g} d)";
    assert_eq!(performed(text), "C4@0+1 E4@1/8+7/8 G4@1/4+3/4 D4@1+1");
    assert_eq!(notes(text), "E4@0+1 C4@0+1 G4@0+1 D4@1+1");
    assert_eq!(performed(r"\arpeggio<direction='down'>({c, e})"), "E4@0+1 C4@1/8+7/8");
    assert_eq!(performed(r"\arpeggio({c/16, e})"), "C4@0+1/4 E4@1/16+3/16");
    assert_eq!(performed(r"\arpeggio(\stacc({c, e}))"), "C4@0+1/2 E4@1/8+3/8");
    assert_eq!(performed(r"\tie(c \arpeggio({c, e, g}))"), "C4@0+2 E4@1+1 G4@9/8+7/8");
}

#[test]
fn the_pedal_is_changed_by_pressing_it_again() {
    assert_eq!(pedals(r"[\pedalOn c e g \pedalOff c]"), "0:127@0 0:0@3");
    assert_eq!(pedals(r"\pedalOff \pedalOn c \pedalOn d"), "0:127@0 0:0@1 0:127@1");
}

#[test]
fn the_end_of_the_piece_lifts_the_pedal() {
    let last = Performance::of(&clean(r"\pedalOn c d")).events.pop().unwrap();
    assert_eq!(
        (last.at, last.packet),
        (Beats::whole(2), Message::controller(Channel::FIRST, 64, 0).into())
    );
}

#[test]
fn a_jump_finds_the_pedal_as_it_was_written() {
    assert_eq!(pedals(r"c \pedalOn d \pedalOff \repeatEnd e"), "0:127@1 0:0@2 0:127@3 0:0@4");
    assert_eq!(pedals(r"\pedalOn c \repeatEnd"), "0:127@0 0:0@1 0:127@1");
    assert_eq!(
        pedals(r"\pedalOn c \repeatBegin d \pedalOff e \repeatEnd"),
        "0:127@0 0:0@2 0:127@3 0:0@4"
    );
}

#[test]
fn an_ornament_starts_at_its_own_note_of_a_tie() {
    let text = r"\tie(c/2 \trill(c/8))";
    assert_eq!(performed(text), "C4@0+2 D4@2+1/8 C4@17/8+3/8");
    assert_eq!(notes(text), "C4@0+5/2");
    assert_eq!(performed(r"\tie(\mord(c) c \turn(c))").split(' ').nth(3), Some("D4@2+1/8"));
    let through = performed(r"\trill(c/2)");
    assert_eq!([r"\tie(\trill(c) c)", r"\trill(\tie(c c))"].map(performed), [&*through; 2]);
}

#[test]
fn the_first_note_waits_for_its_grace_notes() {
    assert_eq!(performed(r"[\grace(d) c]"), "D4@0+1/8 C4@1/8+7/8");
    assert_eq!(notes(r"[\grace(d) c]"), "D4@0+1/8 C4@0+1");
    assert_eq!(performed(r"\grace(d e) {c/16, g}"), "D4@0+1/16 E4@1/16+1/16 C4@1/8+1/8 G4@1/8+1/8");
    assert_eq!(performed(r"_/32 \grace(d e) c/4"), "D4@0+1/8 E4@1/8+1/8 C4@1/4+7/8");
    assert_eq!(performed(r"\grace(d) c \repeatEnd"), "D4@0+1/8 C4@1/8+7/8 D4@7/8+1/8 C4@1+1");
}

#[test]
fn a_long_mordent_shakes_twice() {
    let pitches = |text| testing::pitches(&performed_notes(&clean(text)));
    assert_eq!(pitches(r"\mord<type='prallprall'>(c/32)"), "C4 D4 C4 D4 C4");
    assert_eq!(pitches(r"\mord<type='prallinverted'>(c)"), "C4 B3 C4 B3 C4");
    assert_eq!(pitches(r"\mord<type='prall'>(c)"), "C4 D4 C4");
}

#[test]
fn a_heavy_staccato_is_shorter() {
    assert_eq!(performed(r"\stacc(\stacc<type='heavy'>(c) d)"), "C4@0+1/4 D4@1+1/2");
}
