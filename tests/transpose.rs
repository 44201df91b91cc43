//! `--transpose`, as a script would use it.

mod common;

use std::fs;

use common::Home;
use serde_json::Value;

const TUNE: &str = "X:1\nQ:1/4=900\nK:G\nV:1\n\"G\"GF|\nV:2\n%%MIDI channel 10\nC,,D,,|\n";

fn events(home: &Home, file: &str) -> Value {
    serde_json::from_str(&home.run(&format!("events {file}")).out).unwrap()
}

fn pitches(home: &Home, file: &str) -> Vec<i64> {
    let notes = events(home, file)["notes"].as_array().unwrap().clone();
    let mut pitches = Vec::from_iter(notes.iter().map(|note| note["pitch"].as_i64().unwrap()));
    pitches.sort_unstable();
    pitches
}

#[test]
fn a_text_keeps_its_encoding_its_line_ends_and_all_around_the_tune() {
    let home = Home::with(&[]);
    let file = |music: &[u8]| [b"% Caf\xe9\r\n\r\nX:1\r\n", music, b"\n\nThe end"].concat();
    fs::write(home.path("old.abc"), file(b"K:G\r\n\"Em\"EF| % \xe9")).unwrap();
    assert_eq!(home.run("export old.abc -o new.abc --transpose -2").status, Some(0));
    assert_eq!(fs::read(home.path("new.abc")).unwrap(), file(b"K:F\r\n\"Dm\"DE| % \xe9"));
}

#[test]
fn every_tune_of_a_book_goes_to_the_key() {
    let home =
        Home::with(&[("book.abc", "X:1\r\nT:a\r\nK:G\r\nG|\r\n\r\nX:2\r\nT:b\r\nK:Em\r\nE|\r\n")]);
    assert_eq!(home.run("export book.abc --all --to abc -o out --transpose D").status, Some(0));
    assert_eq!(home.read("out/1-a.abc"), "X:1\r\nT:a\r\nK:D\r\nD|\r\n\r\n");
    assert_eq!(home.read("out/2-b.abc"), "X:2\r\nT:b\r\nK:Dm\r\nD|\r\n");
}

#[test]
fn midi_files_move_with_their_keys_and_without_their_drums() {
    let home = Home::with(&[("tune.abc", TUNE)]);
    home.run("export tune.abc -o plain.mid");
    home.run("export tune.abc -o text.mid --transpose Bb");
    home.run("export plain.mid -o copy.mid --transpose Bb");
    let moved = |pitch| if [36, 38].contains(&pitch) { pitch } else { pitch + 3 };
    let wanted = Vec::from_iter(pitches(&home, "plain.mid").into_iter().map(moved));
    for file in ["text.mid", "copy.mid"] {
        assert_eq!(pitches(&home, file), wanted);
        assert_eq!(events(&home, file)["keys"][0]["tonic"], "Bb");
    }
}

#[test]
fn another_notation_gets_the_key_the_spelling_and_the_chords() {
    let home = Home::with(&[("tune.gmn", r#"[ \key<"D"> \harmony<"A7/C#"> d e# f# a ]"#)]);
    let abc = home.run("export tune.gmn -o - --to abc --transpose -4").out;
    assert!(abc.contains("K:Bb\n\"F7/A\"B,") && abc.contains("^C"), "{abc}");
}

#[test]
fn play_and_roll_take_it_too() {
    let home = Home::with(&[("tune.abc", TUNE)]);
    home.run("export tune.abc -o tune.mid");
    for file in ["tune.abc", "tune.mid"] {
        home.run(&format!("play {file} --silent --log-midi log --transpose 2"));
        let strikes =
            |start| home.logged("log").iter().any(|it| it.to_lowercase().starts_with(start));
        assert!(strikes("90 45") && strikes("99 24") && !strikes("90 43"), "{}", home.read("log"));
    }
    let roll = home.run("roll tune.abc --transpose Bb").out;
    assert!(roll.contains("Bb"), "{roll}");
}

#[test]
fn a_wrong_request_writes_nothing_and_says_why() {
    let home = Home::with(&[("tune.abc", TUNE)]);
    for (request, status, reason) in [("H", 2, "a key such as"), ("100", 1, "MIDI's range")] {
        for file in ["out.abc", "out.mid"] {
            let run = home.run(&format!("export tune.abc -o {file} --transpose {request}"));
            assert!(run.status == Some(status) && run.err.contains(reason), "{run:?}");
            assert!(!home.path(file).exists());
        }
    }
}
