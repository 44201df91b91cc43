use super::*;
use crate::notation::Notation;

#[track_caller]
fn assert_fault(sketch: &str, wanted: &str) {
    testing::assert_diagnostic(NAME, &text(sketch), wanted);
}

/// Asserts the one diagnostic, and what plays in spite of it.
#[track_caller]
fn assert_recovers(sketch: &str, diagnostic: &str, notes: &str) {
    assert_fault(sketch, diagnostic);
    assert_eq!(testing::listed(&compiled(sketch).notes), notes);
}

#[test]
fn a_broken_ratio_is_a_rest_between_its_neighbours() {
    for (token, message) in [
        ("3/", "expected a number, found the end"),
        ("(3/2", "expected `)`"),
        ("3/2)", "this `)` closes nothing"),
        ("3/0", "this ratio divides by zero"),
        ("0/3", "expected a ratio above 0"),
        ("-2", "expected a ratio above 0"),
        ("sol", "expected a ratio or a defined symbol, found `sol`"),
        ("3/2+10c", "ratios cannot be added"),
        ("3/2/2", "a second `/` needs brackets"),
        ("440z*2", "hertz and MIDI numbers cannot"),
        ("5,4", "expected `*`, `/` or `^`, found `,`"),
        ("999", "this pitch lies outside"),
        ("9^999", "this pitch lies outside"),
    ] {
        let sketch = format!("**ratio; 1; {token}; 2");
        assert_recovers(&sketch, &format!("3:1 error: {message}"), "C4@0+1 C5@2+1");
    }
    assert_eq!(compiled("**ratio; x; 1; x").diagnostics.len(), 2);
    assert_recovers("**ratio; 1; _3/; 2", "3:1 error", "C4@0+2 C5@2+1");
}

#[test]
fn a_broken_time_leaves_its_line_in_a_likely_place() {
    let even = "C4@0+2 C5@2+2 C6@4+1";
    assert_recovers(
        "**dtime|**ratio; 2|1; 1/|2; 1|4",
        "3:1 error: expected the line's length",
        even,
    );
    assert_recovers(
        "**dtime|**ratio; 2|1; .|2; 1|4",
        "3:1 error: expected the line's length",
        even,
    );
    assert_recovers("**dtime|**ratio; 2|1; 1/0|2; 1|4", "3:1 error: this time divides", even);
    assert_recovers("**recip|**ratio; 2|1; 3%|2; 4|4", "3:1 error: expected a note value", even);
    assert_recovers(
        "**time|**ratio; 0|1; x|2; 4|4",
        "3:1 error: expected the line's position",
        even,
    );
    assert_recovers("**time|**ratio; 0|1; 20|2; 4|4", "4:1 error: this time is earlier", even);
    let late = "C4@2+1 C4@3+1 C5@4+1 C6@5+1";
    assert_recovers("**time|**ratio; 2|1; 3|1; 1|2; 5|4", "4:1 error: this time is earlier", late);
}

#[test]
fn a_line_with_too_few_or_too_many_fields_takes_its_time_and_plays() {
    let with = |line| format!("**dtime|**ratio|**ratio; {line}; 1|4|4");
    let miscount = "2:1 error: expected 3 fields, one for each spine, but found";
    assert_recovers(&with("2"), miscount, "C6@2+1 C6@2+1");
    assert_recovers(&with("2|1"), miscount, "C4@0+2 C6@2+1 C6@2+1");
    assert_recovers(&with("2|1|2|x"), miscount, "C4@0+2 C5@0+2 C6@2+1 C6@2+1");
    assert_eq!(compiled(&with("2||1")).notes[0].track, 1);
    assert_eq!(compiled(&with("|1|2")).notes[0].duration.to_f64(), 1.0);
}

#[test]
fn files_as_people_save_them_give_the_same_music() {
    let plain = text(
        "!!!OTL: The \"Air\"; !!!filter: myank -m 1,1; **dtime|**ratio|**drum; \
         *MM90|*I\"Top line|*; =1|=1|=1; !a b|!|!; 1/2|3 / 2|36 42; 1|-100c|kick; *-|*-|*-; \
         !!!RDF**drum: kick = 35",
    );
    let each_line = |change: &dyn Fn(&str) -> String| {
        plain.lines().map(|line| change(line) + "\n").collect::<String>()
    };
    let quote = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
    let music = |text: &str| {
        let score = testing::compile(NAME, text);
        assert_eq!(score.diagnostics, [], "{text}");
        (testing::listed(&score.notes), score.title, score.tempos, score.tracks[0].name.clone())
    };
    for saved in [
        format!("\u{feff}\n \n{}", plain.replace('\n', " \r\n").trim_end()),
        each_line(&|line| format!("{line}\t\t\n\t\t")),
        each_line(&|line| line.split('\t').map(quote).collect::<Vec<_>>().join("\t") + "\t\"\""),
        plain.replace('\t', " "),
        plain.replace('\t', "    "),
        plain.replace(['\t', ' '], "\u{a0}").replace("-100", "−100").replace("Top\u{a0}", "Top "),
    ] {
        let (notes, title, tempos, name) = music(&saved);
        let title = title.map(|title| title.replace('\u{a0}', " "));
        assert_eq!((notes, title, tempos, name), music(&plain), "{saved}");
    }
}

#[test]
fn spaces_for_tabs_are_named_where_they_leave_doubt_or_stand_among_tabs() {
    let spaces = "error: spaces stand where tabs belong";
    assert_recovers("**dtime|**ratio; 2 1; 1|2", &format!("2:1 {spaces}"), "C4@0+2 C5@2+1");
    assert_recovers("**dtime **ratio; 2|1; 1|2", &format!("1:1 {spaces}"), "C4@0+2 C5@2+1");
    assert_fault("**drum **drum; 36 38 42; *- *-", &format!("2:1 {spaces}: 3 values for 2"));
    let tracks =
        clean("**drum  **drum; 36 38  42; *-  *-").notes.into_iter().map(|note| note.track);
    assert_eq!(tracks.collect::<Vec<_>>(), [0, 0, 1]);
    let commas = testing::diagnostics(NAME, "**dtime,**ratio\n1,1\n*-,*-");
    assert!(commas[0].starts_with("1:1 error: expected tabs"), "{commas:?}");
}

#[test]
fn music_plays_without_its_end_and_after_it() {
    testing::assert_diagnostic(NAME, "**ratio\n1", "2:2 warning: expected `*-`");
    let typed = Notation::named(NAME).unwrap().template().to_owned() + "1\t2\n1\t4";
    testing::assert_diagnostic(NAME, &typed, "6:1 warning: the segment has already ended");
    assert_eq!(testing::pitches(&testing::compile(NAME, &typed).notes), "C4 C5 C6");
    assert_recovers("My piece; **ratio; 1", "1:1 warning: text outside", "C4@0+1");
    assert_recovers("**ratio; 1; *-; The end", "4:1 warning: text outside", "C4@0+1");
    testing::assert_diagnostic(NAME, "1\t1\n1\t2", "1:1 error: expected a header");
}

#[test]
fn a_broken_filter_is_left_out() {
    for (filter, message) in [
        ("extract -s 1,3", "1:25 error: there is no spine 3"),
        ("myank -m 1-7", "1:21 error: there is no bar 7"),
        ("myank -m 1,", "1:23 error: expected a number"),
        ("transpose -b 5", "1:12 error: expected `extract -s`"),
        ("myank -m 1*999999999", "1:21 error: this is left out: the piece would have more"),
        ("extract -s 1*999", "1:23 error: a segment has at most 256"),
    ] {
        assert_recovers(&format!("!!!filter: {filter}; **ratio; =1; 1"), message, "C4@0+1");
    }
    assert_fault("!!!filter: myank -m 1; **ratio; 1", "1:12 error: `myank` needs numbered");
}

#[test]
fn what_cannot_be_played_is_named() {
    for (line, message) in [
        ("*^", "error: spines cannot split"),
        ("*MM0", "error: expected a tempo"),
        ("*ref:H2", "error: expected a reference pitch"),
        ("*Ikazoo", "warning: expected an instrument's code"),
        ("*vel:200", "warning: expected a velocity"),
        ("*pan:left", "warning: expected a place"),
        ("!!!RDF**ratio: x", "error: expected `name = value`"),
        ("2H", "warning: this slide never ends"),
    ] {
        assert_fault(&format!("**ratio; {line}; 1"), &format!("2:1 {message}"));
    }
    assert_fault("**kern; 4c", "1:1 error: expected a `**ratio` or `**drum`");
    assert_fault("**drum; 36 kick", "2:4 error: expected a drum key");
    assert_fault("**drum; 12", "2:1 warning: General MIDI has no drum");
    assert_fault("**ratio; 1; _8", "3:1 warning: a note bends at most 24");
    assert_fault("**ratio|**ratio; *|3/2", "2:3 warning: expected `*`");
    assert_fault("**ratio|**ratio; *-|*; *-|*-", "2:1 error: one spine cannot end");
    assert_fault(&["**ratio"; 16].join("|"), "1:121 error: MIDI has channels to tune 15");
}

#[test]
fn grace_notes_without_room_are_named() {
    assert_recovers("**dtime|**ratio; 0|2; 1|1", "2:1 warning: the first line", "C4@0+1");
    assert_recovers("**dtime|**ratio; 1|1; 0|2", "3:1 warning: the last line", "C4@0+1");
    let pair = "C4@0+4/5 C5@4/5+1/10 C6@9/10+1/10 C4@1+1";
    assert_recovers("**dtime|**ratio; 1|1; 0|2; 0|4; 1|1", "4:1 warning: Ratioscore allows", pair);
}

#[test]
fn limits_are_named() {
    assert_fault(&format!("**ratio; {}", "(".repeat(100_000)), "2:1 error: brackets nest");
    assert_fault("**dtime|**ratio; 4000000000|1", "2:1 error: this is left out");
    assert_fault("**dms|**ratio; 99999999999999999999|1", "2:1 error: this time has too many");
    assert_fault("**dtime|**ratio; 3000000|1; 3000000|1", "3:1 error: the piece stops here");
    let fine = "**dtime|**ratio; 1/4000000007|1; 1/4000000009|1; 1|1";
    assert!(testing::diagnostics(NAME, &text(fine))[0].contains("too fine to add"));

    let name = |length| "abcdefgijklnopqrs"[length..=length].repeat(length + 1);
    let doubling = (1..17).map(|n| format!("; !!!RDF**ratio: {} = {1}*{1}", name(n), name(n - 1)));
    let sketch = format!("**ratio; {}; *-{}", name(16), doubling.collect::<String>());
    assert_fault(&sketch, "2:1 error: the symbols in this token make it longer");
}

#[test]
fn reading_stops_at_the_note_limit_and_what_came_before_plays() {
    let symbol = format!("!!!RDF**drum: k = {}", "36 ".repeat(1000));
    let text = text(&format!("**drum; {}38; x; *-; {symbol}", "k; ".repeat(2000)));
    let score = testing::compile(NAME, &text);
    let [only] = &score.diagnostics[..] else { panic!("{:?}", score.diagnostics) };
    assert_eq!(only.message, "the piece stops here: it has more than 2000000 notes");
    assert_eq!((&text[only.span.range()], score.notes.len()), ("38", 2_000_000));
}

#[test]
fn a_position_past_the_longest_piece_ends_its_segment() {
    let sketch = "**time|**ratio; 0|1; 4000000|2";
    assert_recovers(sketch, "3:1 error: the piece stops here", "C4@0+1");
}
