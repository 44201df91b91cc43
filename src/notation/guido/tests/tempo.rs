//! Tempo marks, words, ramps and fermatas.

use super::{clean, joined, tempos};
use crate::notation::guido::read;
use crate::notation::testing::{assert_diagnostic, compile};
use crate::score::Beats;
use crate::written::{RampKind, TempoDirection, TempoRamp};

/// Each change as `bpm@beat`, with `~` if a ramp leads to it.
fn ramps(text: &str) -> String {
    joined(&clean(text).tempos, |change| {
        format!("{}{}@{}", if change.gradual { "~" } else { "" }, change.tempo.bpm(), change.at)
    })
}

/// Each passing change of speed as `factor@start-end`.
fn rubatos(text: &str) -> String {
    joined(&clean(text).rubatos, |it| format!("{}@{}-{}", it.factor, it.start, it.end))
}

fn seconds(text: &str) -> f64 {
    let score = clean(text);
    score.performed_tempo_map().seconds_at(score.length).0
}

#[test]
fn tempo_comes_from_bpm_or_else_from_the_text() {
    let text = r#"[ c \tempo<"[1/4] = 200", "3/8=80"> c \tempo<"Largo [1/2]=22.5"> c
        \tempo<"Dolce"> c \tempo<"[1/4.] = 60"> c \tempo<bpm="1/8=100"> c ]"#;
    assert_eq!(tempos(&clean(text)), "120@0 45@2 90@4 50@5");
}

#[test]
fn a_metronome_mark_has_many_spellings() {
    for mark in [
        "[/4] = 84",
        "Lento [/2]=42",
        "tempo 1/4=84",
        "No. 2 in 6/8 (3/8 = 56)",
        "[1/4] = ca. 84",
        "[1/4]. = c.56",
        "[1/4] ca. 84",
        "[1/4] = 84-92",
        "[1/4] = 84/92",
    ] {
        assert_eq!(tempos(&clean(&format!(r#"\tempo<"{mark}"> c"#))), "84@0", "{mark}");
    }
    assert_eq!(tempos(&clean(r#"\tempo<"in 3/4 84"> c"#)), "120@0");
}

#[test]
fn an_equation_of_note_values_counts_once_for_all_voices() {
    for equation in [r#""", "1/4=1/8""#, r#""Doppio [1/4] = [/8]""#] {
        let voice = format!(r#"[ \tempo<"", "1/4=60"> c \tempo<{equation}> c ]"#);
        assert_eq!(tempos(&clean(&format!("{{ {voice}, {voice} }}"))), "60@0 120@1");
    }
    assert_diagnostic("guido", r#"\tempo<"[1/1] = [1/9999]"> c"#, "1:1 warning: expected 1 to");
}

#[test]
fn a_word_alone_sets_its_customary_tempo() {
    let text = r#"\tempo<"Adagio"> c \tempo<"Presto"> c \tempo<"Andantino grazioso"> c
        \tempo<"larghetto"> c"#;
    assert_eq!(tempos(&clean(text)), "59@0 192@1 96@2 66@3");
}

#[test]
fn a_word_means_the_number_that_the_piece_gives_it() {
    let text = r#"{ [ \tempo<"[1/4] = 50"> c ], [ \tempo<"Adagio"> c ] }"#;
    assert_eq!(tempos(&clean(text)), "50@0");
    let text = r#"\tempo<"Allegro", "1/4=138"> c \tempo<"Lento"> c \tempo<"Allegro"> c"#;
    assert_eq!(tempos(&clean(text)), "138@0 62@1 138@2");
}

#[test]
fn a_tempo_and_tempo_primo_go_back() {
    let after = |last: &str| {
        let opening = r#"\tempo<"1/4=100"> c \tempo<"Presto"> c \tempo<"Adagio"> c"#;
        tempos(&clean(&format!("{opening} {last} c"))).replace("100@0 192@1 59@2", "…")
    };
    assert_eq!(after(r#"\tempo<"a tempo"> c \tempo<"a tempo">"#), "… 192@3");
    assert_eq!(after(r#"\tempo<"Tempo I (Allegro)">"#), "… 100@3");
    assert_eq!(after(r#"\text<"Tempo primo">"#), "… 100@3");
    assert_eq!(after(r#"\text<"a tempo">"#), "…");
    assert_eq!(after(r#"\rit(c) \tempo<"a tempo">"#), "…");
    assert_eq!(after(r#"\tempo<"Tempo I"> \repeatBegin c \repeatEnd"#), "… 100@3");
    assert_eq!(tempos(&clean(r#"\tempo<"Lento"> c \tempo<"a tempo"> c"#)), "62@0");
}

#[test]
fn a_ramp_runs_between_its_marks_and_stays() {
    assert_eq!(ramps(r#"c \rit<after="[1/4] = 60">(c c) c"#), "120@0 120@1 ~60@3 60@3");
    let text = r#"\accelBegin<before="[1/2]=30", after="90"> c \accelEnd \tempo<"1/4=1/8"> c
        \tempo<"Tempo I"> c"#;
    assert_eq!(ramps(text), "60@0 ~90@1 180@1 60@2");
    let text = r#"\rit<after="1/4=60">(c) c \text<"a tempo"> c"#;
    assert_eq!(ramps(text), "120@0 ~60@1 60@1 120@2");
    assert!((seconds(r#"\rit<after="1/4=60">(c*1) c/4"#) - 4.0 * 2.0_f64.ln() - 1.0).abs() < 1e-3);
}

#[test]
fn a_tempo_undoes_the_latest_run_of_ramps() {
    let last = |between| {
        let text = format!(r"\rit<after='80'>(c) {between} \rit<after='60'>(c) \text<'a tempo'> c");
        clean(&text).tempos.last().unwrap().tempo.bpm()
    };
    assert_eq!(["", "c"].map(last), [120.0, 80.0]);
}

#[test]
fn a_ramp_with_marks_counts_over_one_without() {
    let text = r"{ [ \rit(c c) \accel(c) ], [ \rit<after='60'>(c c) ] }";
    assert_eq!((ramps(text), rubatos(text)), ("120@0 ~60@2 60@2".into(), "1.25@2-3".into()));
}

#[test]
fn a_jump_plays_a_ramp_afresh() {
    let text = r#"\rit<after="1/4=60">(c c) \repeatEnd c"#;
    assert_eq!(ramps(text), "120@0 ~60@2 120@2 ~60@4 60@4");
    assert_eq!(rubatos(r#"c \text<"rit."> c \repeatEnd c"#), "0.75@1-2 0.75@3-5");
}

#[test]
fn a_ramp_without_marks_changes_only_the_performance_and_passes() {
    let text = r"{ [ c \rit(c c) \accel(c) c ], [ c \rit(c c) ] }";
    assert_eq!((rubatos(text), ramps(text)), ("0.75@1-3 1.25@3-4".into(), "120@0".into()));
    let map = clean(text).performed_tempo_map();
    let bpm = |beat| map.tempo_at(Beats::nearest(beat)).bpm().round();
    assert_eq!([0.5, 2.0, 2.99, 3.99, 4.0].map(bpm), [120.0, 105.0, 90.0, 149.0, 120.0]);
}

#[test]
fn a_word_in_a_text_lasts_until_the_next_mark_if_one_is_near() {
    assert_eq!(rubatos(r#"c \text<"poco rit.">(c) c \t<"a tempo"> c"#), "0.75@1-3");
    assert_eq!(rubatos(r#"\tempo<"accel."> c c \tempo<"Presto"> c"#), "1.25@0-2");
    assert_eq!(rubatos(r#"c \i<"p", after="rall."> c \text<"molto rit."> c"#), "0.75@1-3");
    assert_eq!(rubatos(r#"\rit c*20"#), "0.75@0-8");
    assert_eq!(rubatos(r#"\accel c \rit c"#), "1.25@0-1 0.75@1-2");
}

#[test]
fn the_written_score_keeps_a_ramp_as_one() {
    let voice = &read::score(r"c \rit(c c)", &mut Default::default()).voices[0];
    let length = Some(Beats::whole(2));
    let ramp = TempoRamp { kind: RampKind::Ritardando, length, from: None, to: None };
    assert_eq!(voice.tempo_directions[0].value, TempoDirection::Ramp(ramp));
    assert_eq!((voice.tempo_directions[0].at, voice.tempos.len()), (Beats::whole(1), 0));
}

#[test]
fn a_long_fermata_is_longer_and_counts_over_a_short_one() {
    let held = |kind: &str| seconds(&format!(r"\fermata<type='{kind}'>(c)"));
    assert_eq!(["short", "regular", "long"].map(held), [0.75, 1.0, 1.5]);
    assert_eq!(seconds(r#"{ [ \fermata<"long"> c ], [ \fermata<"short">(c/2) ] }"#), 2.25);
}

#[test]
fn ramps_count_towards_the_limits() {
    let text = format!(r"\repeatBegin<99999> {} \repeatEnd", r"\rit(empty/64) ".repeat(64));
    assert!(compile("guido", &text).diagnostics[0].message.contains("rests, signs and settings"));
}
