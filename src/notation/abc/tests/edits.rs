//! Musical edits.

use crate::notation::NoteEdit::{Double, Halve, Transpose};
use crate::notation::testing::{EVERY_EDIT, assert_edits_hold, rewritten};

#[test]
fn edits_read_as_a_person_would_write_them() {
    for (before, edit, after) in [
        ("«C»2 C c|C", Transpose(1), "^C2 =C c|C"),
        ("«^C» =C", Transpose(-1), "C C"),
        ("«^F» F", Transpose(1), "G ^F"),
        ("K:F\n«A» B", Transpose(1), "K:F\nB B"),
        ("«B, B» b", Transpose(12), "B b b"),
        ("«A»-|A A", Transpose(-1), "_A-|A A"),
        ("[C«E»G]2", Transpose(-1), "[C_EG]2"),
        ("«^/A»", Transpose(-1), "_/A"),
        ("«A B2 c3» d", Halve, "A/ B c3/2 d"),
        ("«A/»-A>B", Double, "A-A2>B"),
        ("[C«E»G] A", Double, "[CEG]2 A"),
        ("^!2!«F» F", Transpose(1), "!2!G ^F"),
        ("«^F» ^.F", Transpose(12), "^f ^.F"),
        ("^.«F»", Double, "^.F2"),
        ("[«C»E]-2[CE]", Halve, "[CE]-[CE]/"),
        ("K:C _/B\n«B» B", Transpose(12), "K:C _/B\nb B"),
        ("%%part-name Lute\n«F» f F", Transpose(1), "%%part-name Lute\n^F f =F"),
        ("(&«C»|C&C|C&)", Transpose(1), "(&^C|C&C|C&)"),
    ] {
        assert_eq!(rewritten("abc", before, edit).as_deref(), Ok(after), "{before}");
    }
}

#[test]
fn edits_leave_all_other_notes_as_they_were() {
    let pieces = [
        "C",
        "^C",
        "c",
        "_D/",
        "=D",
        "F2",
        "^^F,",
        "=f'",
        "B-B",
        "^G-|G",
        "[CE^G]",
        "[F2A2]-[FA]",
        "{^f}g",
        "A>_B",
        "(3FGF",
        "z",
        "|",
        "[K:Eb]",
        "[K:A transpose=2]",
        "^/E",
        "|:c:|",
        "|E&_E|",
        "_!2!A",
        "[C^.F]",
        "[+mf+DG]-2[DG]",
        "(3:2:4E(3^FGF",
        "|(&^G|G&G|_G&)G|",
        "[K:G _/B shift=CD]",
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let body: Vec<&str> = (0..14).map(|_| random.choice(pieces).unwrap()).collect();
        assert_edits_hold("abc", &format!("K:D\nF {}", body.join(" ")), &EVERY_EDIT, &mut random);
    }
}
