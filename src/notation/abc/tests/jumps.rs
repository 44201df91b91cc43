//! Da capo, dal segno, Fine and coda.

use super::{clean, letters, order, tune};
use crate::notation::testing::listed;
use crate::score::Beats;

#[test]
fn a_jump_or_a_fine_acts_at_the_next_bar_line() {
    for (body, wanted) in [
        ("G!fine!A|B!D.C.!C|]", "GABCGA"),
        ("GA!fine!|BC!dacapo!|]", "GABCGA"),
        ("!fine!GA|!D.C.alfine!BC", "GABCGA"),
        ("GA||!fine!\nBC|]!D.C.!\n", "GABCGA"),
        ("GA!fine!|BC!D.C. al fine!|]", "GABCGA"),
        ("GSA|B!fine!|C!D.S.!|]", "GABCAB"),
        ("G|SA!fine!|BSC!D.S.!|]", "GABCA"),
        ("G|A|B|]\ns:!fine! * !D.C.!", "GABG"),
        ("U:W=!fine!\nWG|A!D.C.!|]", "GAG"),
    ] {
        assert_eq!(order(body), wanted, "{body}");
    }
}

#[test]
fn words_in_quotes_are_marks_too() {
    for jump in ["D.C.", "^DC", "_d. c. al fine", "Da Capo", "@4,-9 Da capo al Fine", "(D.C.)"] {
        assert_eq!(order(&format!(r#"G|A"<FINE"||B"{jump}"|]"#)), "GABGA", "{jump}");
    }
    for jump in ["D.S.", ">Dal Segno", "dal segno al fine"] {
        assert_eq!(order(&format!(r#"G|SA"Fine."||"G""{jump}"B|]"#)), "GABA", "{jump}");
    }
    for other in ["D/C", "D(C)", "Dsus", "DC twice"] {
        assert_eq!(order(&format!(r#"SG|A"Fine"||"{other}"B|]"#)), "GAB", "{other}");
    }
}

#[test]
fn the_way_back_leaves_for_the_coda() {
    for body in [
        "G|SA!dacoda!|B!D.S.!||!coda!C|]",
        r#"G|SA"To Coda"|B"D.S. al Coda"||"^Coda"C"Fine"|]"#,
        "G|SAO|B!D.S.alcoda!||OC|]",
        "G|SA|OB!D.S.!O||C|]",
    ] {
        assert_eq!(order(body), "GABAC", "{body}");
    }
}

#[test]
fn a_jump_without_a_fine_or_a_coda_is_not_followed() {
    assert_eq!(order("G|HA||B!D.C.!|]"), "GAB");
    assert_eq!(order("G|SA||B\"D.S.\"|]"), "GAB");
    assert_eq!(order("G!fine!|OA|B|]"), "GAB");
}

#[test]
fn jumps_and_repeats_work_together() {
    for (body, wanted) in [
        ("|:G!fine!::A!D.C.!:|", "GGAAGG"),
        ("|:G|1A:|2B!fine!||C|1D:|2E!D.C.!|]", "GAGBCDCEGAGB"),
        ("|:G|1A!fine!:|2B||C!D.C.!|]", "GAGBCGA"),
        ("|:G!dacoda!|1A:|2B!D.C.!||OC|]", "GAGBGC"),
        ("G!fine!||A!D.C.!||B!D.C.!|]", "GAGABG"),
    ] {
        assert_eq!(order(body), wanted, "{body}");
    }
    let score = clean("P:ABA\n", "P:A\nG!fine!||\nP:B\nA!D.C.!|]");
    assert_eq!(letters(&score.notes), "GAG");
}

#[test]
fn marks_in_one_voice_move_all() {
    let score =
        clean("M:2/4\n", "V:1\ncSd|e2|f2!D.S.!|]\nV:2\nCD|z\"Fine\"E|F2\"D.S.\"|]\nV:3\nG,A,");
    let again: Vec<_> =
        score.notes.iter().filter(|note| note.start >= Beats::whole(6)).cloned().collect();
    assert_eq!(listed(&again), "D5@6+1 D4@6+1 A3@6+1 E5@7+2 E4@8+1");
    assert_eq!(score.length, Beats::whole(9));
}

#[test]
fn a_jump_restores_the_tempo_and_sings_the_next_verse() {
    let score = tune("Q:1/4=80\n", "G!fine!||[Q:1/4=100]A!D.C.!|]\nw:one two\nw:three");
    let tempos: Vec<_> = score.tempos.iter().map(|change| change.tempo.bpm()).collect();
    assert_eq!(tempos, [80.0, 100.0, 80.0]);
    let sung = score.lyrics.iter().filter(|lyric| lyric.sung).map(|lyric| lyric.text.as_str());
    assert_eq!(sung.collect::<Vec<_>>(), ["one", "two", "three"]);
}
