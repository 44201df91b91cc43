use super::{backup, listed, measures, notes, read};
use crate::musicxml::compile;
use crate::notation::testing::spelled;
use crate::theory::Channel;

const START: &str = r#"<tie type="start"/>"#;
const STOP: &str = r#"<tie type="stop"/>"#;

fn divisions(count: &str) -> String {
    format!("<attributes><divisions>{count}</divisions></attributes>")
}

#[test]
fn one_cursor_runs_through_a_measure() {
    let forward = "<forward><duration>1</duration></forward>";
    let music = format!("[C4 2][E4 2 <chord/>][D4] {} {forward} [G3] | [A3]", backup(3));
    assert_eq!(notes(&music), "C4@0+2 E4@0+2 G3@1+1 D4@2+1 A3@3+1");
}

#[test]
fn divisions_change_and_may_be_fractional() {
    let music =
        format!("{} [C4] {} [D4] | {} [E4]", divisions("2"), divisions("3"), divisions("0.5"));
    assert_eq!(notes(&music), "C4@0+1/2 D4@1/2+1/3 E4@5/6+2");
}

#[test]
fn a_measure_lasts_as_long_as_its_longest_part_or_else_its_meter() {
    let time = "<attributes><time><beats>2+1</beats><beat-type>4</beat-type></time></attributes>";
    let score = read("", &[&format!("{time} [C4] || [D4]"), &format!("{time} [C3 2] || [D3]")]);
    assert_eq!(listed(&score.notes), "C4@0+1 C3@0+2 D4@5+1 D3@5+1");
    assert_eq!(score.measures[0].number, 0);
}

#[test]
fn rounded_tuplets_get_their_exact_lengths() {
    let triplet = "<type>eighth</type><time-modification><actual-notes>3</actual-notes>\
                   <normal-notes>2</normal-notes></time-modification>";
    let upper = format!("[C4 85 {triplet}][D4 85 {triplet}][E4 85 {triplet}][F4 256]");
    let music = format!("{} {upper} {} [G3 256]", divisions("256"), backup(256));
    assert_eq!(notes(&music), "C4@0+1/3 D4@1/3+1/3 E4@2/3+1/3 F4@1+1 G3@1+1");
}

#[test]
fn grace_notes_take_no_time_and_cue_notes_are_silent() {
    let score = read("", &["[C4 1 <cue/>][E4 0 <grace/>][D4]"]);
    assert_eq!(listed(&score.notes), "D4@1+1");
    assert_eq!(listed(&score.extra_notes), "E4@7/8+1/8");
}

#[test]
fn only_alter_and_transpose_change_a_pitch() {
    let attributes = "<attributes><key><fifths>2</fifths><mode>minor</mode></key>\
        <clef><sign>G</sign><clef-octave-change>-1</clef-octave-change></clef>\
        <transpose><chromatic>-2</chromatic><octave-change>-1</octave-change></transpose></attributes>";
    let quarter_tone = "<note><pitch><step>D</step><alter>0.25</alter><octave>5</octave></pitch>\
                        <duration>1</duration></note>";
    let score = read("", &[&format!("{attributes} [F5][Bb4] {quarter_tone}")]);
    assert_eq!(listed(&score.notes), "D#4@0+1 G#3@1+1 C4+25c@2+1");
    assert_eq!(score.keys[0].value.to_string(), "A minor");
}

#[test]
fn a_tie_needs_both_ends_and_may_hold_part_of_a_chord() {
    assert_eq!(notes(&format!("[C4 1 {START}][C4][C4 1 {STOP}]")), "C4@0+1 C4@1+1 C4@2+1");
    let music = format!("[C4][E4 1 <chord/>{START}] | [C4][E4 1 <chord/>{STOP}]");
    assert_eq!(notes(&music), "C4@0+1 E4@0+2 C4@1+1");
}

#[test]
fn a_tie_crosses_voices_and_staves() {
    let lower = format!("[C4 1 {START}<voice>5</voice><staff>2</staff>]");
    let score = read("", &[&format!("[G4][C4 1 {STOP}] {} {lower}", backup(2))]);
    assert_eq!(listed(&score.notes), "G4@0+1 C4@0+2");
    assert_eq!(score.notes[1].track, 1);
}

#[test]
fn a_voice_stays_with_its_staff_and_overlapping_ones_are_layers() {
    let music = format!("[Db4][C#3 1 <staff>2</staff>] {} [A3 2]", backup(2));
    let written = super::sheet(super::document("", &[&music])).written;
    let notes = &written.voices[0].notes;
    assert_eq!(spelled(notes), "D4 A3 C3");
    assert_eq!(Vec::from_iter(notes.iter().map(|note| note.engraving.layer)), [0, 1, 0]);
}

#[test]
fn an_unpitched_note_plays_the_drum_of_its_instrument() {
    let list = r#"<part-list><score-part id="P1"><part-name>Kit</part-name>
        <midi-instrument id="a"><midi-unpitched>37</midi-unpitched></midi-instrument>
        <midi-instrument id="b"><midi-unpitched>43</midi-unpitched></midi-instrument>
        </score-part></part-list>"#;
    let hit =
        |id| format!(r#"<note><unpitched/><duration>1</duration><instrument id="{id}"/></note>"#);
    let score = read(list, &[&(hit("b") + &hit("a"))]);
    let hits = Vec::from_iter(score.notes.iter().map(|note| (note.pitch.midi(), note.channel)));
    assert_eq!(hits, [(42.0, Some(Channel::PERCUSSION)), (36.0, Some(Channel::PERCUSSION))]);
}

#[test]
fn a_timewise_score_has_its_parts_inside_its_measures() {
    let part = |id, music| measures(music).replace("<measure>", id).replace("measure>", "part>");
    let [a, b] = [r#"<part id="a">"#, r#"<part id="b">"#];
    let (first, second) =
        (part(a, "[C4]") + &part(b, "[C3 2]"), part(b, "[D3]") + &part(a, "[D4]"));
    let score = compile(&format!(
        "<score-timewise><measure>{first}</measure><measure>{second}</measure></score-timewise>"
    ));
    assert_eq!(listed(&score.notes), "C4@0+1 C3@0+2 D4@2+1 D3@2+1");
    assert_eq!(score.tracks.len(), 2);
}
