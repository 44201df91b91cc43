use super::*;
use crate::notation::NoteEdit::{self, Double, Halve, Transpose};

#[track_caller]
fn assert_edit(sketch: &str, edit: NoteEdit, wanted: &str) {
    for line_end in ["\n", "\r\n"] {
        let saved = |sketch| text(sketch).replace('\n', line_end);
        assert_eq!(testing::rewritten(NAME, &saved(sketch), edit), Ok(saved(wanted)));
    }
}

#[track_caller]
fn assert_refused(sketch: &str, edit: NoteEdit, reason: &str) {
    let found = testing::rewritten(NAME, &text(sketch), edit).unwrap_err();
    assert!(found.contains(reason), "{found}");
}

#[test]
fn a_pitch_moves_in_its_own_form_and_comes_back() {
    for (low, semitones, high) in [
        ("3/4", 12, "3/2"),
        ("3/2", 12, "3"),
        ("7:4", 12, "7:2"),
        ("1.125", 12, "2.25"),
        ("220z", 12, "440z"),
        ("440z", 1, "466.164z"),
        ("60.1m", 1, "61.1m"),
        ("-13.7c", 1, "86.3c"),
        ("2^(7/12)", 1, "2^(8/12)"),
        ("2^(7/19)", 12, "2^(26/19)"),
        ("3", 1, "3*100c"),
        ("V3/2v", 1, "V(3/2)*100cv"),
        ("(3/2)*-100c", 1, "3/2"),
        ("(3/2)*100c", 12, "3*100c"),
        ("3^2/2^3", 12, "(3^2/2^3)*2"),
        ("5^(1/4)/2", 12, "5^(1/4)"),
    ] {
        let sketch = |token: &str| format!("**ratio; {token}");
        assert_edit(&sketch(&format!("«{low}»")), Transpose(semitones), &sketch(high));
        assert_edit(&sketch(&format!("«{high}»")), Transpose(-semitones), &sketch(low));
    }
}

#[test]
fn a_symbol_gives_way_to_another_or_takes_a_factor() {
    let with =
        |token: &str| format!("!!!RDF**ratio: c = 1; !!!RDF**ratio: high = 2; **ratio; {token}");
    assert_edit(&with("«cV»"), Transpose(12), &with("highV"));
    assert_edit(&with("«high»"), Transpose(12), &with("high*2"));
    assert_edit(&with("«c»"), Transpose(1), &with("c*2^(1/12)"));
}

#[test]
fn ties_and_slides_move_with_their_note() {
    assert_edit("**ratio; «1H»; .; _3/2h; 1", Transpose(12), "**ratio; 2H; .; _3h; 1");
    let shared = "!!!filter: myank -m 1,3,2,3; **ratio; =1; «1»; =2; 2; =3; _1";
    assert_refused(shared, Transpose(1), "also continues another note");
}

#[test]
fn a_drum_moves_to_the_next_key_and_has_no_length() {
    assert_edit("**drum; 36 «41V»", Transpose(1), "**drum; 36 42V");
    assert_refused("**drum; «81»", Transpose(1), "keys 35 to 81");
    assert_refused("**drum; «36»", Double, "no length");
}

#[test]
fn a_note_that_sounds_alone_changes_the_timeline() {
    for (timeline, short, long) in [
        ("dtime", "0.25", "0.5"),
        ("dtime", "3/8", "3/4"),
        ("dms", "62.5", "125"),
        ("recip", "8.", "4."),
        ("recip", "1", "0"),
        ("recip", "5%2", "5%4"),
    ] {
        let sketch = |length, note| format!("**{timeline}|**ratio; {length}|{note}; 1|2");
        assert_edit(&sketch(short, "«1»"), Double, &sketch(long, "1"));
        assert_edit(&sketch(long, "«1»"), Halve, &sketch(short, "1"));
    }
    let chord = "**dtime|**ratio|**ratio; 1|«1|2»; 2|_1|.";
    assert_edit(chord, Double, "**dtime|**ratio|**ratio; 2|1|2; 4|_1|.");
    assert_edit("**ratio; «1»; 2", Double, "**ratio; 1; .; 2");
}

#[test]
fn later_positions_follow() {
    assert_edit("**time|**ratio; 0|«1»; 1|2; 7/3|0", Halve, "**time|**ratio; 0|1; 0.5|2; 1+5/6|0");
    assert_edit("**ms|**ratio; 0|1; 500|«2»", Double, "**ms|**ratio; 0|1; 500|2; 2500|0");
}

#[test]
fn beside_another_note_a_rest_comes_and_goes() {
    for (long, short) in [
        (
            "**recip|**ratio|**ratio; 2|«1»|2; 4|3|.",
            "**recip|**ratio|**ratio; 4|«1»|2; 4|0|.; 4|3|.",
        ),
        (
            "**time|**ratio|**ratio; 0|«1»|2; 3|3|.",
            "**time|**ratio|**ratio; 0|«1»|2; 1.5|0|.; 3|3|.",
        ),
        ("**ratio|**ratio; «1»|2; .|3; 0|4", "**ratio|**ratio; «1»|2; 0|3; .|4"),
    ] {
        assert_edit(long, Halve, &short.replace(['«', '»'], ""));
        assert_edit(short, Double, &long.replace(['«', '»'], ""));
    }
}

#[test]
fn a_length_that_cannot_be_written_is_refused_with_the_reason() {
    assert_refused("**ratio|**ratio; «1»|2; 3|.", Double, "no rest follows");
    assert_refused("**ratio; «1»; 2", Halve, "add a `**dtime` spine");
    assert_refused("**dtime|**ratio; 1|1; 0|«2»; 1|3", Double, "grace note");
    assert_refused("**ratio|**ratio; «1H»|2; _2h|.", Halve, "slide");
}

#[test]
fn random_edits_change_only_their_targets() {
    const PITCHES: [&str; 10] =
        ["1", "3/2", "7:4V", "1.2", "702c", "330z", "61.5m", "2^(3/19)", "3*3/2*4", "sol"];
    let random = &mut fastrand::Rng::with_seed(7);
    for _ in 0..60 {
        let timeline = random.choice(["time", "ms", "dtime", "dms", "recip"]).unwrap();
        let voices = random.usize(1..4);
        let mut sketch =
            format!("!!!RDF**ratio: sol = 3/2; **{timeline}{}", "|**ratio".repeat(voices));
        for line in 0..8 {
            let time = if ["time", "ms"].contains(&timeline) { 3 * line } else { random.u8(1..9) };
            sketch += &format!("; {time}");
            for _ in 0..voices {
                let pitch = random.choice(PITCHES).unwrap();
                sketch += &match random.u8(..6) {
                    0 if line > 0 => "|.".to_owned(),
                    1 if line > 0 => "|0".to_owned(),
                    2 if line > 0 && voices == 1 => format!("|_{pitch}"),
                    _ => format!("|{pitch}"),
                };
            }
        }
        // Beside other voices a note can always be halved, but needs a rest to be doubled.
        sketch += &format!("; 30{}", "|0".repeat(voices));
        let edits = &testing::EVERY_EDIT[..if voices == 1 { 6 } else { 5 }];
        testing::assert_edits_hold(NAME, &text(&sketch), edits, random);
    }
}
