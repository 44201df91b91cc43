//! Never losing work.

use super::*;
use crate::document::recovery;

#[test]
fn typing_and_deleting_a_character_saves_the_same_bytes() {
    let files: [&[u8]; 5] = [
        b"\xef\xbb\xbfK:C\r\nC\tD \r\n",
        b"T:\xe9\x80\rK:C\rC",
        b"K:C\r\nC\nD\rE\n\n",
        b"\xfe\xff\0C\0\r\0\n\0D",
        b"C\0\n\0D\0",
    ];
    for bytes in files {
        let mut editor = Editor::open_named("tune.abc", bytes);
        editor.press("Down x Backspace ctrl-s").sees("Saved");
        assert_eq!(fs::read(editor.path("tune.abc")).unwrap(), bytes);
    }
}

#[test]
fn a_character_outside_the_encoding_offers_utf8() {
    let mut editor = Editor::open_named("tune.abc", b"T:\xe9\r\n");
    editor.press("End").write("♭").press("ctrl-s").sees("cannot hold");
    assert_eq!(fs::read(editor.path("tune.abc")).unwrap(), b"T:\xe9\r\n");
    assert_eq!(editor.press("u").saved(), "T:é♭\r\n");
}

#[test]
fn a_stray_byte_is_reported_and_outlives_an_edit_of_its_line() {
    let mut editor = Editor::open_named("tune.abc", b"K:C % \xc3\xa9\nC % \xe9");
    editor.sees("Line 2: the file is UTF-8, but").press("Down").write("D").press("ctrl-s");
    assert_eq!(fs::read(editor.path("tune.abc")).unwrap(), b"K:C % \xc3\xa9\nDC % \xe9");
}

#[test]
fn a_pasted_mail_plays_and_is_edited_where_it_stands() {
    let mut editor = Editor::open("");
    editor.send(TerminalEvent::Paste("Ed wrote:\r> X:1\r> K:C\r> C D".to_owned()));
    editor.settle().sees("1 warning").press("alt-Up");
    assert_eq!(editor.saved(), "Ed wrote:\n> X:1\n> K:C\n> C ^D");
}

#[test]
fn a_clean_text_reloads_and_keeps_its_cursor_and_its_playing() {
    let mut editor = Editor::open("K:C\nC800|\nD|");
    editor.press("ctrl-End Left F5").hear("90 3c");
    fs::write(editor.path("tune.abc"), "T:New\nK:C\nC800|\nD|").unwrap();
    editor.wait_for("Reloaded").sees(" 4:2 ").sees("Playing").sees("╭ New ");
    assert_eq!(editor.midi(), ["c0 00", "90 3c 69"]);
}

#[test]
fn with_unsaved_edits_the_user_chooses_and_saving_asks_again() {
    let mut editor = Editor::open("C");
    editor.write("D");
    fs::write(editor.path("tune.abc"), "theirs").unwrap();
    editor.wait_for("Changed on disk").press("k ctrl-s").sees("changed by another");
    assert_eq!(fs::read_to_string(editor.path("tune.abc")).unwrap(), "theirs");
    assert_eq!(editor.press("r").sees("theirs").press("ctrl-z").saved(), "DC");
}

#[test]
fn a_deleted_file_leaves_the_text_and_asks_before_quitting() {
    let mut editor = Editor::open("CDE");
    fs::remove_file(editor.path("tune.abc")).unwrap();
    editor.wait_for("is gone").press("ctrl-q").sees("Unsaved changes").press("y");
    assert_eq!(fs::read_to_string(editor.path("tune.abc")).unwrap(), "CDE");
}

#[test]
fn an_unnamed_text_is_recovered_and_its_copy_goes_once_it_is_saved() {
    let state = tempfile::tempdir().unwrap();
    let start =
        || Editor::start(None, |setup, _| setup.folders.recovery = Some(state.path().to_owned()));
    start().press("Esc").write("GABc");

    let mut editor = start();
    let name = editor.path("kept");
    editor
        .sees("unnamed piece")
        .press("r")
        .sees("GABc")
        .press("ctrl-s")
        .write(name.to_str().unwrap())
        .press("Enter");
    assert_eq!(fs::read_to_string(editor.path("kept.abc")).unwrap(), "GABc");
    drop(editor);
    assert!(recovery::orphans(state.path()).is_empty());
}

#[test]
fn opening_another_file_asks_first() {
    let mut editor = Editor::open("C");
    editor
        .write("D")
        .press("ctrl-n Enter")
        .sees("Unsaved changes")
        .press("ctrl-n")
        .sees("Unsaved changes");
    editor.press("y").sees("untitled");
    assert_eq!(fs::read_to_string(editor.path("tune.abc")).unwrap(), "DC");
}

#[test]
fn an_export_never_replaces_its_source() {
    let mut editor = Editor::open(SCALE);
    let link = editor.path("tune.mid");
    fs::hard_link(editor.path("tune.abc"), &link).unwrap();
    editor.press("ctrl-e Enter").sees("itself");
}

#[test]
fn a_recovered_text_does_not_silently_replace_a_file_that_changed_under_it() {
    let place = tempfile::tempdir().unwrap();
    let file = place.path().join("shared.abc");
    let start = || {
        Editor::start(None, |setup, _| {
            setup.document = Document::open(&file).ok();
            setup.folders.recovery = Some(place.path().join("state"));
        })
    };
    fs::write(&file, "C").unwrap();
    let mut first = start();
    fs::write(&file, "theirs").unwrap();
    first.write("D");
    drop(first);
    start().sees("also").press("r ctrl-s").sees("Not saved");
    assert_eq!(fs::read_to_string(&file).unwrap(), "theirs");
}
