//! Repeats, endings, jumps and bars.

use super::expression::programs;
use super::{changes, clean, joined, melody, notes, sung, tempos};
use crate::notation::guido::read;
use crate::notation::testing;
use crate::written::{Dynamic, DynamicLevel};

fn letters(text: &str) -> String {
    melody(text).replace(['4', ' '], "").to_lowercase()
}

/// Each bar as `number@start`.
fn bars(text: &str) -> String {
    joined(&clean(text).measures, |bar| format!("{}@{}", bar.number, bar.start))
}

#[test]
fn repeats_go_back_to_their_begin_or_the_previous_end() {
    assert_eq!(letters(r"c \repeatBegin<3> d \repeatEnd e \repeatEnd \repeatBegin f"), "cdddeef");
    assert_eq!(letters(r"\repeatEnd c \repeatBegin<1> d \repeatEnd"), "cd");
}

#[test]
fn endings_are_played_on_the_passes_they_list() {
    assert_eq!(
        letters(r#"c \volta<"1.-2., 4">(d \repeatEnd) \volta<"3">(e) \repeatEnd \volta<"5">(f)"#),
        "cdcdcecdcf"
    );
    assert_eq!(letters(r#"c \repeatEnd<1>(d) \volta<"2">(e) f \repeatEnd"#), "cdceff");
    assert_eq!(letters(r#"c \volta<"1">(d) \volta<"2">(e) \volta<"last">(f)"#), "cdef");
}

#[test]
fn jumps_are_taken_once_and_repeats_again() {
    assert_eq!(letters(r"c \repeatEnd d \daCapo e"), "ccdccde");
    assert_eq!(letters(r"c \segno d \fine e \dalSegnoAlFine"), "cded");
    assert_eq!(letters(r"c \daCoda d \daCapo \coda e"), "cdce");
    assert_eq!(letters(r"c \fine \daCoda d \dalSegno \coda e"), "cde");
    assert_eq!(
        letters(r#"c \volta<"1">(d) \repeatEnd \volta<"2">(e) \fine f \daCapoAlFine"#),
        "cdcefcdce"
    );
}

#[test]
fn any_jump_stops_at_a_fine_before_it() {
    assert_eq!(letters(r"c d \fine e f \daCapo"), "cdefcd");
    assert_eq!(letters(r"c \segno d \fine e \dalSegno"), "cded");
    assert_eq!(letters(r"c \daCapo d \fine e"), "ccde");
    assert_eq!(letters(r"c \fine d \daCapo e \fine f \daCapo"), "cdcdefc");
}

#[test]
fn a_silent_voices_early_repeat_end_is_that_of_the_others() {
    let with =
        |second| letters(&format!(r"{{ [ \meter<'2/4'> c/2 d e \repeatEnd f ], [ {second} ] }}"));
    assert_eq!(with(r"empty*1 | \repeatEnd empty/2 | empty"), "cdecdef");
    assert_eq!(with(r"empty*5/4 \repeatEnd"), "cdecdef");
    assert_eq!(with(r"empty*1 \repeatEnd _/2"), "cdcdeef");
    assert_eq!(with(r"empty/2 \repeatEnd empty*1"), "ccdedef");
    assert_eq!(with(r"empty*1 \repeatEnd empty/2 \repeatEnd"), "cdcdeef");
    let text = r"{ [ c | d e \repeatEnd ], [ empty \repeatEnd empty empty ] }";
    assert_eq!((letters(text), bars(text)), ("cdecde".into(), "1@0 2@1 3@3 4@4".into()));
}

#[test]
fn the_signs_of_one_voice_govern_all() {
    assert_eq!(notes(r"{ [ c \repeatEnd ], [ e f ] }"), "C4@0+1 E4@0+1 C4@1+1 E4@1+1 F4@2+1");
}

#[test]
fn no_tie_crosses_a_jump_and_grace_notes_go_with_their_note() {
    assert_eq!(notes(r"\tie(c \repeatEnd c)"), "C4@0+1 C4@1+2");
    assert_eq!(letters(r"c \repeatBegin \grace(g) d \repeatEnd \grace(a) e"), "cgdgdae");
}

#[test]
fn a_jump_restores_tempo_meter_key_and_instrument() {
    let score = clean(
        r#"\meter<"1/4"> \key<1> c \meter<"2/4"> \key<-1> \tempo<"", "1/4=1/8"> \instr<"Oboe"> d e
           \repeatEnd \tempo<"[1/4]=50"> f"#,
    );
    assert_eq!(tempos(&score), "120@0 240@1 120@3 240@4 50@6");
    assert_eq!(
        changes(&score.meters, |meter| meter.unwrap().to_string()),
        "1/4@0 2/4@1 1/4@3 2/4@4"
    );
    assert_eq!(changes(&score.keys, |key| key.short_name()), "G@0 F@1 G@3 F@4");
    assert_eq!(programs(&score), "0:0@0 0:68@1 0:0@3 0:68@4");
    assert_eq!(joined(&score.measures, |bar| bar.start.to_string()), "0 1 3 4 6");
}

#[test]
fn lyrics_are_replayed_with_the_next_verse() {
    let text = r#"\lyrics<"one oh">(\lyrics<"two">(c) d) \repeatEnd"#;
    assert_eq!(sung(&clean(text)), "one@0 oh@1 two@2 oh@3");
}

#[test]
fn the_meter_counts_on_from_each_written_bar_line() {
    assert_eq!(bars(r#"\meter<"3/4"> c*7/4"#), "1@0 2@3 3@6");
    assert_eq!(bars(r#"\meter<"3/4"> c*5/4 | c*1"#), "1@0 2@3 3@5 4@8");
    assert_eq!(bars(r"c c | c \repeatEnd"), "1@0 2@2 3@3 4@5");
}

#[test]
fn without_automatic_bar_lines_only_written_ones_count() {
    let free = |music| bars(&format!(r#"\meter<"4/4", autoBarlines="off"> {music}"#));
    assert_eq!(free("c d e f g a | b"), "1@0 2@6");
    assert_eq!(free("c*3 | c/2 | c | c*3"), "1@0 2@12 3@14 4@16");
    assert_eq!(free(r"c | c*1 | c/2 \repeatBegin c | c"), "0@0 1@1 2@5 3@9");
    assert_eq!(free(r#"c*2 \meter<"2/4"> c*1"#), "1@0 2@8 3@10");
}

#[test]
fn an_empty_meter_is_none() {
    for none in ["", "0"] {
        let text = format!(r"\meter<'1/4'> c c \meter<'{none}'> c*2 | c");
        assert_eq!(changes(&clean(&text).meters, |it| it.is_some().to_string()), "true@0 false@2");
        assert_eq!(bars(&text), "1@0 2@1 3@2 4@10");
    }
}

#[test]
fn a_bar_number_may_end_in_letters() {
    assert_eq!(
        bars(r#"c \bar<measNum=4a> d \bar<measNum=4mb, dx=2mm, hidden="true"> e"#),
        "1@0 2@1 3@2"
    );
}

#[test]
fn a_pickup_is_bar_zero_and_completes_the_bar_before_its_repeat() {
    assert_eq!(
        bars(r#"\meter<"3/4"> g | c/2. c/2 \repeatEnd g/4 c/2."#),
        "0@0 1@1 2@4 3@7 4@10 5@13"
    );
    assert_eq!(bars(r#"\meter<"3/4"> g \repeatBegin c/2. \repeatEnd"#), "0@0 1@1 2@4");
    let endings = r#"\meter<"3/4"> g | \volta<"1">(c/2) \repeatEnd \volta<"2">(c/2.) c"#;
    assert_eq!(bars(endings), "0@0 1@1 2@4 3@7");
}

#[test]
fn the_written_score_keeps_what_playing_loses() {
    let text = r#"\i<"mp"> \slur(a&/6 b& b) _/4 \repeatBegin \tieBegin c2
        \volta<"1">(c \tieEnd) \repeatEnd \volta<"2">(\grace(d) c)"#;
    let voice = &read::score(text, &mut Default::default()).voices[0];
    assert_eq!(testing::spelled(&voice.notes), "A4( B4( B4 C5- C5 {D5} C5");
    assert_eq!(&text[voice.rests[0].span.range()], "_/4");
    assert_eq!(voice.dynamics[0].level, Some(DynamicLevel::Named(Dynamic::Mp)));
    assert_eq!(testing::signs(&voice.signs), "|:@3 [1@4 :|@5 ]@5 [2@5 ]@6");
}

#[test]
fn ranges_and_chords_hold_however_far_into_a_voice_they_stand() {
    let text = r"\tieBegin c {c, e} \tieEnd \stacc(d) f ".repeat(300);
    let score = clean(&text);
    assert_eq!(score.notes.len(), 4 * 300);
    assert_eq!(score.notes.iter().filter(|note| note.marks.staccato).count(), 300);
}
