//! Edits from the piano roll.

use crate::notation::NoteEdit::{self, Double, Halve, Transpose};
use crate::notation::testing::{EVERY_EDIT, assert_edits_hold, compile, rewritten};

#[track_caller]
fn assert_rewrites(cases: &[(&str, NoteEdit, &str)]) {
    for &(marked, edit, wanted) in cases {
        assert_eq!(rewritten("mml", marked, edit).as_deref(), Ok(wanted), "{marked} {edit:?}");
    }
}

#[test]
fn a_semitone_is_spelled_for_the_key_and_in_the_style_of_the_note() {
    assert_rewrites(&[
        ("«c e b F/ g+» a", Transpose(1), "c+ f ^c F#/ a a"),
        ("«e B ^c Eb d#» a", Transpose(-1), "e- Bb b D d a"),
        ("key=1 «f f% c5»", Transpose(-1), "key=1 f% e b4"),
        ("key=-1 «a b»", Transpose(1), "key=-1 b b%"),
    ]);
}

#[test]
fn an_octave_keeps_the_notes_way_of_giving_it() {
    assert_rewrites(&[
        ("«e _e e, e'/ e3 e-»", Transpose(12), "^e e e e''/ e4 ^e-"),
        ("«e0 e(o=5)» e", Transpose(-12), "e0, e(o=5), e"),
        ("«e»(g)", Transpose(12), "e(g)'"),
    ]);
}

#[test]
fn lengths_get_their_shortest_signs() {
    assert_rewrites(&[
        ("«e e* e. e~ e~~ e/3 e*~/ e5!»", Halve, "e/ e e/. e e. e/6 e~// e5/!"),
        ("«e/ e/.. e/3 e/6 e+`»", Double, "e e.. e*/3 e/3 e+*`"),
        (
            "«e(L8DOT v=9) e(L1) e(L=100) e~(L8) e(L8)/»",
            Double,
            "e(L4DOT v=9) e(L1)* e(L=100)* e*~(L4) e(L8)",
        ),
        (
            "$mmlconfig(octave_number_suffix=False) «e8.»",
            Halve,
            "$mmlconfig(octave_number_suffix=False) e16.",
        ),
    ]);
}

#[test]
fn tokens_do_not_run_together() {
    assert_rewrites(&[
        ("«G#»b", Transpose(-1), "G b"),
        ("G«^c»", Transpose(-1), "G b"),
        ("«G/»b", Double, "G b"),
        ("«e/+5»", Transpose(-1), "e/2 5"),
        ("«e ; held\n ~ ~»", Double, "e ; held\n **. "),
    ]);
}

#[test]
fn tied_parts_move_together() {
    assert_rewrites(&[
        ("«e»|Tie() e/|EndTie() e", Transpose(1), "f|Tie() f/|EndTie() e"),
        ("«e»|Tie() e/|EndTie() e", Double, "e*|Tie() e|EndTie() e"),
        ("{«e» g}@2|ScaleVelocity(0.5)", Halve, "{e/ g}@2|ScaleVelocity(0.5)"),
    ]);
}

#[test]
fn computed_notes_are_refused_with_the_reason() {
    let cases = [
        ("$m=${«e»} $(m)", "macro"),
        ("$mml('«e»')", "macro"),
        ("«$note(60)»", "call"),
        ("{«e»}|Transpose(2)", "effector"),
        ("«e»|Product('[ce]')", "effector"),
        ("«e»|Tie() d|Transpose(2)|EndTie()", "effector"),
    ];
    for (marked, wanted) in cases {
        let reason = rewritten("mml", marked, Transpose(1)).unwrap_err();
        assert!(reason.contains(wanted), "{marked}: {reason}");
    }
}

fn random_note(random: &mut fastrand::Rng) -> String {
    const SIGNS: [&str; 18] = [
        "", "", "/", "*", ".", "~", "/3", "'", ",", "!", "`", " 4 ", "(L8)", "(v=70)", "(o=3)",
        "(L=100)", "(g)", " ",
    ];
    let heads = ["c", "e", "a", "b", "f+", "e-", "b%", "G", "A", "Bb", "C#"];
    let mut note =
        [*random.choice(&["", "", "^", "_"]).unwrap(), random.choice(heads).unwrap()].concat();
    (0..random.usize(..4)).for_each(|_| note += random.choice(SIGNS).unwrap());
    // After a slash or a number, a number would be read as part of it.
    note.replace("/ 4", "/").replace("/  4", "/")
}

fn random_music(random: &mut fastrand::Rng, depth: u32) -> String {
    let items =
        (0..random.usize(1..6)).map(|_| match random.u8(..if depth < 2 { 12 } else { 8 }) {
            0 => format!(" key={} ", random.i32(-7..=7)) + &random_note(random),
            1 => " d/|Tie() d|EndTie()".to_owned(),
            8 => format!("{{{}}}/", random_music(random, depth + 1)),
            9 => format!("^[{}]", random_music(random, depth + 1))
                .replace("d/|Tie() d|EndTie()", "d"),
            10 => format!("{{{}}}@2", random_music(random, depth + 1)),
            11 => format!(" L8 r{}", random_music(random, depth + 1)),
            _ => random_note(random),
        });
    items.collect()
}

#[test]
fn random_edits_change_nothing_else() {
    let mut random = fastrand::Rng::with_seed(7);
    let texts: Vec<String> = (0..300).map(|_| random_music(&mut random, 0)).collect();
    // Joined at random, a few have too many flats or octaves.
    let valid: Vec<_> = texts.iter().filter(|text| !compile("mml", text).has_errors()).collect();
    assert!(valid.len() > 250);
    valid.into_iter().for_each(|text| assert_edits_hold("mml", text, &EVERY_EDIT, &mut random));
}
