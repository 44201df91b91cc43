//! Edits made from the piano roll.

use crate::notation::NoteEdit::{self, Double, Halve, Transpose};
use crate::notation::testing::{EVERY_EDIT, assert_edits_hold, rewritten};

#[track_caller]
fn assert_edit(marked: &str, edit: NoteEdit, wanted: &str) {
    assert_eq!(rewritten("guido", marked, edit).as_deref(), Ok(wanted));
}

#[track_caller]
fn assert_refused(marked: &str, edit: NoteEdit, reason: &str) {
    let result = rewritten("guido", marked, edit);
    assert!(result.as_ref().is_err_and(|found| found.contains(reason)), "{result:?}");
}

#[test]
fn a_semitone_is_spelled_by_the_key_and_the_direction() {
    assert_edit("[ «c» d ]", Transpose(1), "[ c# d ]");
    assert_edit("[ «d/8. f#» ]", Transpose(-1), "[ d&/8. f ]");
    assert_edit(r#"[ \key<"F"> «a<1>» ]"#, Transpose(1), r#"[ \key<"F"> b<1>& ]"#);
}

#[test]
fn names_stay_in_the_style_of_the_piece() {
    assert_edit("[ «mi sol» ]", Transpose(1), "[ fa sol# ]");
    assert_edit("[ h «a#» ]", Transpose(1), "[ h h ]");
}

#[test]
fn the_next_note_keeps_its_octave_and_a_repair_is_dropped_again() {
    assert_edit("[ c1 «b» _ empty g ]", Transpose(1), "[ c1 c2 _ empty g1 ]");
    assert_edit("[ c1 «c2» _ g1 ]", Transpose(-1), "[ c1 b _ g ]");
    assert_edit("[ «c2» d1 e1 ]", Transpose(-12), "[ c1 d e1 ]");
}

#[test]
fn the_next_event_keeps_its_length_and_its_dots() {
    assert_edit("[ c/4. «d» _ e ]", Halve, "[ c/4. d/8. _/4. e ]");
    assert_edit("[ c/4 «d/8» e/4 ]", Double, "[ c/4 d e ]");
    assert_edit("[ «c/4» d. e ]", Halve, "[ c/8 d/4. e ]");
    assert_edit("[ «c/1 d*3/8 e*1/4 f*250ms» ]", Double, "[ c*2 d*3/4 e*1/2 f*500ms ]");
    assert_edit("[ «c*5ms» s1:0: ]", Halve, "[ c*5/8000 s1:0:*5ms ]");
}

#[test]
fn tied_parts_move_together_and_take_their_chords_along() {
    assert_edit(r"[ \tie(«c» | c/8) c ]", Transpose(1), r"[ \tie(c# | c#/8) c ]");
    assert_edit(r"[ \tie({«c», e} {c, g}) d ]", Halve, r"[ \tie({c/8, e} {c, g/4}) d ]");
    assert_edit("[ {«c», e} ]", Halve, "[ {c/8, e/4} ]");
}

#[test]
fn tablature_moves_along_its_string_or_to_the_nearest() {
    assert_edit("[ c «s3:2:/8 s3:9:» d ]", Transpose(1), "[ c s3:3:/8 s3:10: d ]");
    assert_edit("[ «s2:0:» d ]", Transpose(-1), "[ s3:3: d ]");
    assert_edit("[ «s5:3: s5:15:» d ]", Transpose(12), "[ s5:15: s4:22: d ]");
    assert_edit("[ «s5:3:» s1:x: ]", Halve, "[ s5:3:/8 s1:x:/4 ]");
    assert_refused("[ «s6:0:» ]", Transpose(-1), "lowest string");
}

#[test]
fn a_tremolos_second_pitches_move_with_all_its_notes() {
    let chord = |marked| format!(r#"\trem<pitch="{{f, b}}">({marked})"#);
    assert_edit(&chord("«{c0, e}»"), Transpose(1), r#"\trem<pitch="{f#0, c1}">({c#0, f})"#);
    assert_edit(&chord("{«c0», e}"), Transpose(1), &chord("{c#0, e}"));
    assert_edit(&chord("«c»"), Halve, &chord("c/8"));
    assert_edit(
        r#"$m = "\trem<pitch=\"e1\">(«c1»)"; [ $m $m ]"#,
        Transpose(12),
        r#"$m = "\trem<pitch=\"e2\">(c2)"; [ $m $m ]"#,
    );
}

#[test]
fn neighbours_do_not_fuse_into_another_name() {
    assert_edit("[ «e»a ]", Transpose(1), "[ f a ]");
    assert_edit("[ f«g#» ]", Transpose(1), "[ f a ]");
    assert_edit("[ «eg#» ]", Transpose(1), "[ f a ]");
}

#[test]
fn a_note_in_a_variable_changes_at_every_use() {
    assert_edit(
        r#"$m = "\i<\"p\"> c1 «d»"; [ $m e $m ]"#,
        Transpose(12),
        r#"$m = "\i<\"p\"> c1 d2"; [ $m e1 $m ]"#,
    );
    assert_edit("$m = '«c»'; [ $m e2 $m ]", Transpose(1), "$m = 'c#'; [ $m e2 $m ]");
}

#[test]
fn what_cannot_be_written_is_refused_with_the_reason() {
    assert_refused("$m = '«c»'; [ $m e2 $m ]", Transpose(12), "different octave or length");
    assert_refused(r"[ c \grace(«d») e ]", Halve, "grace note");
    assert_refused("$m = 'c'; [ «$m/2» ]", Halve, "in pieces");
}

fn random_event(random: &mut fastrand::Rng) -> String {
    let mut pick = |choices: &[&'static str]| *random.choice(choices).unwrap();
    let mut note = || {
        let name = pick(&["c", "e", "f", "a", "h", "b", "fis", "sol", "si"]);
        let pitch = [pick(&["", "", "#", "&"]), pick(&["", "", "0", "+1", "2"])].concat();
        (name.to_owned() + &pitch, pick(&["", "", "", "/8", "/4.", "..", "*3/8", "*1", "*125ms"]))
    };
    let ((first, length), (second, other_length)) = (note(), note());
    match random.u8(..13) {
        0 => format!("_{length}"),
        1 => format!("empty{length}"),
        2 => format!("{{{first}{length}, {second}{other_length}}}"),
        3 => format!(r"\tie({first}{length} | {first}{other_length})"),
        4 => format!(r"\alter<0.5>({first}{length}) \key<-4>"),
        5 => format!("s1:{}:{length}", 50 + random.u8(..3)),
        6 => format!(r#"\trem<pitch="{second}">({first}{length})"#),
        _ => first + length,
    }
}

#[test]
fn random_edits_change_nothing_else() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..150 {
        let mut events =
            |count| (0..count).map(|_| random_event(&mut random) + " ").collect::<String>();
        let (motif, upper, lower) = (events(3), events(8), events(5));
        let text = format!(r"$m = 'c1/4 {motif}'; {{ [ {upper} $m g $m ], [ $m {lower} ] }}");
        assert_edits_hold("guido", &text, &EVERY_EDIT, &mut random);
    }
}
