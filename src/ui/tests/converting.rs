use super::*;

const REPEATED: &str = "X:1\nT:Twice\nM:2/4\nL:1/4\nK:G\n|:GA|B2:|";

#[test]
fn a_conversion_opens_as_a_new_text_that_has_yet_to_be_saved() {
    let mut editor = Editor::open(REPEATED);
    editor.press("alt-w").sees("Convert to").press("Enter").sees("\\repeatEnd").sees("untitled");
    editor.press("ctrl-q").sees("Unsaved changes").press("Esc ctrl-s").sees("twice.gmn");
}

#[test]
fn unsaved_changes_are_asked_about_before_a_conversion_replaces_them() {
    let mut editor = Editor::open(REPEATED);
    editor.press("ctrl-End").write("c2|").press("alt-w Enter").sees("Unsaved changes");
    editor.press("Esc").sees("B2:|c2|");
}

#[test]
fn what_a_conversion_loses_is_named_first() {
    let mut editor = Editor::open(&format!("{REPEATED}[CE"));
    editor.press("alt-w Enter").sees("the parts with errors").press("o").sees("\\repeatEnd");
}

#[test]
fn a_midi_file_offers_to_become_text() {
    let mut editor = Editor::open(SCALE);
    let mut file = Vec::new();
    crate::write_midi(&crate::notation::testing::compile("abc", REPEATED), &mut file).unwrap();
    fs::write(editor.path("twice.mid"), file).unwrap();
    editor.press("ctrl-o").write("twice\n").sees("w Convert to text");
    editor.press("w Enter o").sees("K:G").sees("T:Twice");
}

#[test]
fn an_export_to_text_keeps_the_repeats() {
    let mut editor = Editor::open(REPEATED);
    let path = editor.path("twice.gmn");
    editor.press("ctrl-e").write(&format!("{}\n", path.display())).wait_for("Exported");
    assert!(fs::read_to_string(path).unwrap().contains("\\repeatEnd"));
}
