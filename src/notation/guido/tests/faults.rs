//! Diagnostics, recovery and limits.

use crate::notation::testing::{assert_diagnostic, compile, diagnostics, listed};

/// Asserts one diagnostic, and the same notes as the mended text has.
#[track_caller]
fn assert_recovers(broken: &str, diagnostic: &str, mended: &str) {
    assert_diagnostic("guido", broken, diagnostic);
    assert_eq!(listed(&compile("guido", broken).notes), super::notes(mended), "{broken}");
}

#[track_caller]
fn assert_limit(text: &str, message: &str) {
    let found = diagnostics("guido", text);
    assert!(found.iter().any(|it| it.contains(" error: ") && it.contains(message)), "{found:#?}");
}

#[test]
fn a_half_typed_note_keeps_its_place() {
    assert_recovers("[ c d/ e ]", "1:5 error: expected a number after `/`", "c d e");
    assert_recovers("[ c d*/4 e ]", "1:5 error: expected a number after `*`", "c d e");
    assert_recovers("[ c/0 d ]", "1:3 error: expected a number above 0", "c d");
    assert_recovers("[ c/99999999999 d ]", "1:3 error: expected a number below", "c d");
    assert_recovers("[ c.... ]", "1:3 error: expected at most three dots", "c...");
    assert_recovers("[ _#2 d ]", "1:3 error: expected only a length", "_ d");
    assert_recovers("[ c2#/8 d ]", "1:5 error: expected the name of a note", "c2 d");
    assert_recovers("[ c Xyz/4 d ]", "1:5 error: expected a note, a rest", "c d");
    assert_recovers("[ c 2/8 ]", "1:5 warning: expected no space", "c2/8");
}

#[test]
fn a_half_typed_tag_swallows_no_notes() {
    for (tag, diagnostic) in [
        (r"\", "1:5 error: expected the name of a tag"),
        (r"\te", r"1:5 warning: `\te` is no known tag"),
        (r"\tie", "1:5 warning: expected its notes in parentheses"),
        (r"\tieBegin:", "1:5 error: expected a number after `:`"),
        (r"\text<", "1:14 error: expected `,` or `>`"),
        (r"\text<>", "1:11 error: expected a string"),
        (r#"\text<""#, "1:11 error: expected `\"` to close"),
        (r#"\text<"very slow"#, "1:11 error: expected `\"` to close"),
        (r#"\text<"x>"#, "1:11 error: expected `\"` to close"),
        (r#"\text<"x""#, "1:15 error: expected `,` or `>`"),
        (r#"\text<"x", dx="#, "1:22 error: expected `,` or `>`"),
        (r"\grace(", r"2:13 error: expected `)` to close the `\grace(` on line 1"),
        ("(", "1:5 error: expected a tag before `(`"),
        (")", "1:5 error: expected a `(`"),
        ("$", "1:5 error: expected the name of a variable"),
        ("$x", "1:5 error: `$x` is not declared"),
        ("[", "1:5 error: expected `]`"),
        ("]", "1:7 error: expected the end of the text"),
        ("{", "1:9 error: expected `,` or `}`"),
    ] {
        assert_recovers(&format!("[ c {tag} d e\n \\i<\"p\"> f g]"), diagnostic, "c d e f g");
    }
}

#[test]
fn a_broken_chord_moves_nothing_after_it() {
    assert_recovers("[ {c e g} d ]", "1:6 error: expected `,` or `}`", "{c, e, g} d");
    assert_recovers("[ {c, e d {f, a} ]", "1:9 error: expected `,` or `}`", "{c, e} d {f, a}");
    assert_recovers("[ {c, } d ]", "1:7 error: expected a note in this chord", "c d");
    assert_recovers("[ {c, ?} d ]", "1:7 error: expected a note, a rest", "c d");
    assert_recovers(r"[ \slur({c, e) d ]", "1:14 error: expected `}`", "{c, e} d");
    assert_recovers(r"[ {\slur(c, e)} d ]", "1:11 error: expected `)`", "{c, e} d");
    assert_recovers("[ c, e} d ]", "1:4 error: expected a `{`", "c e d");
}

#[test]
fn voices_survive_a_missing_bracket_or_comma() {
    let mended = "{ [ c ], [ e ] }";
    assert_recovers("{ [ c ] [ e ] }", "1:9 error: expected `,`", mended);
    assert_recovers("{ [ c, [ e ] }", "1:6 error: expected `]`", mended);
    assert_recovers("{ [ c\n  [ e ] }", "2:3 error: expected `]`", mended);
    assert_recovers("{ [ c ], [ e }", "1:14 error: expected `]`", mended);
    assert_recovers("{ [ c ], e ] }", "1:10 error: expected `[`", mended);
    assert_recovers("{ [ c ], [ e ], }", "1:17 error: expected `[`", mended);
    assert_recovers("{ [ c ], [ e ]\n", "1:15 error: expected `,`", mended);
    assert_recovers("[ c ], [ e ]", "1:6 error: expected the end", mended);
}

#[test]
fn an_unclosed_comment_or_declaration_ends_with_its_line() {
    assert_recovers("[ c (* soon\n d (* e *) ]", "1:5 error: expected `*)`", "c d");
    assert_recovers("$a = \"c d\n$b = \"e\"; [ $a $b ]", "1:6 error: expected `\"`", "c d e");
    assert_recovers("$a = \"c\"\n[ $a ]", "1:1 error: expected `;`", "c");
    assert_recovers("$a =\n[ c $a ]", "1:1 error: expected a string or a number", "c");
    assert_recovers("[ c $a = 1; d ]", "1:5 error: expected music", "c d");
}

#[test]
fn a_fault_in_a_variable_is_marked_there_once() {
    assert_recovers("$a = \"c\\n?\";\n[ $a $a ]", "1:10 error: expected a note", "c c");
    assert_recovers("$a = \"c $b\"; $b = \"$a\";\n[ $a d ]", "2:3 error: `$a` expands into", "c d");
}

#[test]
fn a_value_that_makes_no_sense_is_ignored_with_a_warning() {
    for tag in [
        r#"\meter<"3/0">"#,
        r#"\key<"X">"#,
        r"\key<99>",
        r#"\tempo<"", "fast">"#,
        r#"\tempo<"[1/4] = 0">"#,
        r#"\tempo<"", "1/0=1/0">"#,
        r#"\i<"loud">"#,
        r#"\instr<"x", MIDI=128>"#,
        r#"\alter<"x">"#,
    ] {
        assert_recovers(&format!("[ {tag} c ]"), "1:3 warning: expected", "c");
    }
    assert_recovers("[ c99999999999 d1 ]", "1:3 warning: this note lies outside", "_ d");
}

#[test]
fn endless_brackets_are_errors() {
    for (opener, message) in [
        ("[", "expected `]`"),
        ("{", "expected `}`"),
        (r"\slur(", "at most 64 ranges"),
        ("(*\n", "`*)`"),
    ] {
        assert_limit(&opener.repeat(20_000), message);
    }
    assert_limit(&format!("{{ {} [ c ] }}", "[ c ],".repeat(256)), "at most 256 voices");
}

#[test]
fn variables_cannot_explode() {
    let chain = |count: usize, uses: usize, last: &str| {
        let link = |n: usize| format!("$v{n} = '{}';", format!("$v{} ", n + 1).repeat(uses));
        format!("{} $v{count} = '{last}'; [ $v0 ]", (0..count).map(link).collect::<String>())
    };
    assert_limit(&chain(40, 2, &format!("c{}", " ".repeat(1000))), "exceed 4000000 bytes");
    assert_limit(&chain(100, 1, "c"), "more than 64 deep");
}

#[test]
fn repeats_and_lengths_cannot_explode() {
    assert_limit(r"\repeatBegin<99999999999> c \repeatEnd", "100000 repeats and jumps");
    assert_limit(r#"\volta<"1-999999999">(c*1000) \repeatEnd"#, "4000000 quarter notes");
    let long_mark = format!(r"\repeatBegin<9999> \mark<'{}'> c \repeatEnd", "x".repeat(64_000));
    assert_limit(&long_mark, "2000000 rests, signs and settings");
    assert_limit("[ c*1000000000 ]", "4000000 quarter notes");
    assert_limit("[ c/4000000007 c/4000000009 c/4000000011 ]", "too fine");
}
