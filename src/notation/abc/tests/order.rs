//! Repeats, endings and parts.

use super::{clean, letters, order, tune};
use crate::notation::testing::{listed, pitches};

#[test]
fn repeats_and_endings_unfold() {
    assert_eq!(order("C|:D:|E"), "CDDE");
    assert_eq!(order("C||D:|E||F:|"), "CDCDEFF");
    assert_eq!(order("|::C::|D::E:|"), "CCCDDEE");
    assert_eq!(order("|:C[1,3D:|[2E:|[4F||G"), "CDCECDCFG");
    assert_eq!(order("|:C[1D||[2E||F:|"), "CDFCEF");
}

#[test]
fn parts_bring_all_voices_in_together_and_restore_their_tempo() {
    let score =
        tune("P:(AB)2\nQ:1/4=60\n", "P:A\nV:1\nc2|\nV:2\nC|\nP:B\nV:1\nQ:1/4=90\nd|\nV:2\nD|");
    assert_eq!(listed(&score.notes[..5]), "C5@0+2 C4@0+1 D5@2+1 D4@2+1 C5@3+2");
    let tempos: Vec<_> =
        score.tempos.iter().map(|change| (change.at.to_f64(), change.tempo.bpm())).collect();
    assert_eq!(tempos, [(0.0, 60.0), (2.0, 90.0), (3.0, 60.0), (5.0, 90.0)]);
}

#[test]
fn dashes_separate_parts_and_prose_without_labels_is_no_fault() {
    assert_eq!(pitches(&clean("P:B-A2-B\n", "P:A\nG|\nP:B\nd|").notes), "D5 G4 G4 D5");
    assert_eq!(pitches(&clean("P:Twice through\n", "G|d|").notes), "G4 D5");
}

#[test]
fn a_run_of_strokes_and_colons_is_one_bar_line() {
    for (body, wanted) in [
        ("G|A[|]:|B|]", "GAGAB"),
        ("G|:A:[|]B|]", "GAAB"),
        ("G|:A|:|B|]", "GAAB"),
        ("G|:A|::|B:|", "GAABB"),
        ("G|:A[|]::|", "GAAA"),
        ("G|:A:|:|B|]", "GAAB"),
        ("G|:A]:|:[|]:B:]", "GAABB"),
        ("G[|]:A:|", "GAA"),
        ("G:|A[|]B:|", "GGABAB"),
        ("G:|A]B:|", "GGABB"),
        ("|:G|1A:|2B]|C:|", "GAGBCC"),
        ("|:[GB]:|[2A]", "GBGBA"),
        ("|:G|\nA:[|]", "GAGA"),
    ] {
        assert_eq!(order(body), wanted, "{body}");
    }
}

#[test]
fn an_open_last_ending_is_as_long_as_the_first() {
    for (body, wanted) in [
        ("|:G|1A:|2B|C|D:|", "GAGB CDCD"),
        ("|:G|1A|A:|2B|B|\n|C|D|E:|", "GAAGBB CDECDE"),
        ("|:G|1A:|2B|C|1D:|2E|F|G:|", "GAGB CDCE FGFG"),
        ("|:G|1A:|2B:|3F|C|D:|", "GAGBGF CDCD"),
        ("G|GG|1A:|2BC|DD|E:|", "GGGA GGGB CDDECDDE"),
        // These `:|` belong to the ending.
        ("|:G|1A:|2B:|C", "GAGBC"),
        ("|:G|1A:|2B|C:|D", "GAGBCD"),
        ("|:G|1A:|2B|C|D:|3E|]", "GAGBCDGE"),
        ("|:G|1,3A:|2B|C|D:|", "GAGBCDGA"),
        ("|:G|1A:|2B|C|D|]", "GAGBCD"),
    ] {
        assert_eq!(order(body), wanted.replace(' ', ""), "{body}");
    }
}

#[test]
fn an_ending_after_a_two_way_repeat_opens_the_next_section() {
    assert_eq!(order("|:G|1A::2B|C:|"), "GAGBCBC");
    assert_eq!(order("|:G|1A:|\n|:[2B|C:|"), "GAGBCBC");
    assert_eq!(order("|:G|1A:|2B:|:[3C|1D:|2E|]"), "GAGBGCDCE");
    assert_eq!(order("|:G::[1A:|[2B|]"), "GGAB");
}

#[test]
fn an_ending_may_be_named_in_quotes() {
    for (body, wanted) in [
        (r#"|:G|["1st time"A:|["2nd time"B|]"#, "GAGB"),
        (r#"|:G["1, 3"A:|["2"B:|["4"C|]"#, "GAGBGAGC"),
        (r#"|::G::|["to finish" B|C:|"#, "GGGBC"),
        (r#"|:G|["first" A:|["last" B|]"#, "GAGB"),
        (r#"|:G:|["Em"EG]|"#, "GGEG"),
    ] {
        assert_eq!(order(body), wanted, "{body}");
    }
}

#[test]
fn the_number_of_an_ending_may_stand_apart() {
    assert_eq!(order("|:G| 1 A:| \\\n 2 B|]"), "GAGB");
    assert_eq!(order("|:G| % so far\n1,  2 A:|\nw:la la\n3 B|]"), "GAGAGB");
    for slip in ["G| 3ABC|", "G|AB]2C|"] {
        assert_eq!(letters(&tune("", slip).notes), "GABC", "{slip}");
    }
}
