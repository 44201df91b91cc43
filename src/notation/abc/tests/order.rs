//! Repeats, endings and parts.

use super::{clean, order, tune};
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
