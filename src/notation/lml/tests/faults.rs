//! Diagnostics, recovery and limits.

use super::notes;
use crate::notation::lml::{self, Options};
use crate::notation::testing::{assert_diagnostic, compile, listed};
use crate::score::limits;

#[test]
fn a_wrong_word_is_told_what_was_expected() {
    for (word, expected) in [
        ("h", "a note, a rest or a command"),
        ("tempo", "a note, a rest or a command"),
        ("cde", "a space between notes"),
        ("c,", "a space after the note"),
        ("c10", "an octave of one digit"),
        ("f5+", "at most one accidental"),
        ("c++", "at most one accidental"),
        ("c*", "a length from 1 to 999"),
        ("c/0", "a length from 1 to 999"),
        ("r0", "a length from 1 to about"),
        ("c*1000", "a length from 1 to 999"),
        ("c*99999999999", "a length from 1 to 999"),
        ("c*2/3", "a length of one whole number"),
        ("c*1.5", "a length of one whole number"),
        ("c.................", "at most 16 dots"),
        ("c@1.5", "a whole number of quarter notes"),
        ("d@4*2", "the length first"),
        ("ks8", "a number from -7 to 7"),
        ("ksG", "a number from -7 to 7"),
        ("ts3/0", "two numbers"),
        ("t", "a track number"),
        ("m-1", "a measure number"),
        ("dtc", "a count or a space"),
        ("/2", "a clef"),
        ("$C/G", "a chord name"),
        ("4", "a note before this number"),
        ("[c", "`{` or `}`"),
        ("}", "a `{` before"),
    ] {
        assert_diagnostic(
            "lml",
            &format!("c\n {word} d"),
            &format!("2:2 error: expected {expected}"),
        );
    }
}

#[test]
fn likely_slips_are_warned_of() {
    assert_diagnostic("lml", "c f# g", "1:3 warning: `#` starts a comment");
    assert_diagnostic("lml", "# bpm: fast\nc", "1:8 warning: expected a tempo");
    assert_diagnostic("lml", "# staff: big\nc t1 c", "1:10 warning: expected `grand`");
}

#[test]
fn a_half_typed_text_is_marked_once_and_the_rest_stays_in_place() {
    for (broken, place, mended) in [
        ("c d* e", "1:3", "c d e"),
        ("c d*2@ e", "1:3", "c d*2 e"),
        ("c r/ e", "1:3", "c r e"),
        ("c ts3/ e", "1:3", "c e"),
        ("c { d | e", "1:3", "c { d | e }"),
        ("m {dt c d\nm {e f}", "1:3", "m {dt c d} m {e f}"),
        ("m {c {dt d}\nm {e} | g", "1:3", "m {c {dt d}} m {e} | g"),
        ("c \"la d e", "1:3", "c d e"),
        ("c \"la d \"lo\" e \"li\"", "1:3", "c d e"),
        ("c 'la d\ne # it's", "1:3", "c d e"),
        ("c 'it's' d", "1:6", "c d"),
        ("c \"a\\qb\" d", "1:5", "c d"),
        ("b9 e a d", "1:6", "b9 e r d"),
    ] {
        assert_diagnostic("lml", broken, &format!("{place} error"));
        assert_eq!(listed(&compile("lml", broken).notes), notes(mended), "{broken}");
    }
}

#[test]
fn each_limit_has_its_error() {
    let tracks: String = (0..256).map(|number| format!("t{number}\n")).collect();
    for (text, wanted) in [
        (&*format!("{} c", "{".repeat(100_000)), "1:65 error: blocks are nested more than 64"),
        (&format!("{}c{}", "{".repeat(999), "}".repeat(999)), "1:65 error: blocks are nested"),
        ("ht99 c", "1:1 error: this scales lengths"),
        ("tt9 tt9 c", "1:5 error: this scales lengths"),
        ("ht20 c*999", "1:6 error: this is left out: the piece would have more than 4000000 q"),
        ("m99999999999 c", "1:1 error: this is left out"),
        ("c@99999999999", "1:1 error: this is left out"),
        ("c/997 c/991 c/983 c/977 c/971 c/967 c/953", "1:37 error: the lengths here"),
        (&tracks, "256:1 error: this is left out: the piece would have more than 255 tracks"),
    ] {
        assert_diagnostic("lml", text, wanted);
    }
}

#[test]
fn the_finest_fractions_together_overflow_nothing() {
    let words = "ts65521/65519 ts997/991 tt13 dt21 c/997 r/991 c/983................ $C m m3 { } |";
    let words: Vec<&str> = words.split(' ').collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let text: Vec<&str> = (0..24).map(|_| *random.choice(&words).unwrap()).collect();
        let score = compile("lml", &text.join(" "));
        assert!(score.notes.iter().all(|note| note.end() <= score.length), "{text:?}");
    }
}

#[test]
fn reading_stops_at_the_note_limit_and_what_came_before_plays() {
    let text = "c/9 ".repeat(limits::NOTES) + "d { ?";
    let score = compile("lml", &text);
    let [only] = &score.diagnostics[..] else { panic!("{:?}", score.diagnostics) };
    assert_eq!(only.message, "the piece stops here: it has more than 2000000 notes");
    assert_eq!((&text[only.span.range()], score.notes.len()), ("d", limits::NOTES));
}

#[test]
fn a_tree_plays_as_its_text_does_however_the_braces_fall() {
    let words = ["{", "{", "}", "m", "m", "dt", "ks2", "t1", "|", "c", "f", "$G", "?"];
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let text = Vec::from_iter((0..16).map(|_| random.choice(words).unwrap())).join(" ");
        let from_tree = lml::parse(&text).compile(&Options::default());
        assert_eq!(format!("{from_tree:?}"), format!("{:?}", compile("lml", &text)), "{text}");
    }
}

#[test]
fn only_an_unclosed_block_ends_at_the_next_measure() {
    assert_eq!(notes("m {dt c m d} e"), "C4@0+1/2 D4@4+1/2 E4@9/2+1");
    assert_eq!(listed(&compile("lml", "m {dt c m d e").notes), "C4@0+1/2 D4@4+1 E4@5+1");
}
