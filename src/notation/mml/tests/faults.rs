//! Diagnostics, recovery and limits.

use crate::notation::testing::{assert_diagnostic, compile, diagnostics, listed};
use crate::score::Beats;

#[test]
fn each_fault_is_named_once_at_its_place() {
    let cases = [
        ("e h/. g", "1:3 error: expected a note or a command, found `h`"),
        ("L8 ~ e", "1:4 error: expected a note or a command, found `~`"),
        ("L6 e", "1:1 error: expected L1, L2, L4"),
        ("{e ^}", "1:4 error: expected a note or a group after"),
        ("e/0", "1:2 error: expected a divisor above 0"),
        ("Ebbb", "1:1 error: expected at most two"),
        ("e | g", "1:3 error: expected an effector"),
        ("[e g}", "1:5 error: expected `]`, found `}`"),
        ("v=loud e", "1:3 error: expected a value, found `loud`"),
        ("key='C\ne", "1:5 error: this string is never closed"),
        ("o=4.5", "1:3 error: expected an octave, found 4.5"),
        ("ch=17", "1:4 error: expected a channel from 1 to 16, found 17"),
        ("L=-1", "1:3 error: expected a length of 0 ticks or more"),
        ("dt=1920 e>", "1:10 error: expected a time shift"),
        ("e16", "1:1 error: this note lies outside MIDI's range"),
        ("$tempo(0)", "1:8 error: expected a tempo"),
        ("$prog(0)", "1:7 error: expected a program from 1 to 128"),
        ("$prog(gm.Kazoo)", "1:7 error: expected an instrument"),
        ("$timesig(3,5)", "1:12 error: expected a note value"),
        ("$vol([1,2])", "1:6 error: expected a last point with its time"),
        ("$vol(1,lound=2)", "1:14 error: `lound` is not supported by `vol`"),
        ("$note()", "1:1 error: expected a value for `pitch`"),
        ("$rest(1,2)", "1:9 error: `rest` takes no more arguments"),
        ("$([1][1])", "1:7 error: expected an index inside the list"),
        ("$('a'+1)", "1:2 error: this operator cannot take the string `a` and 1"),
        ("$x=$(1/0) $(x) $x()", "1:4 error: this divides by zero"),
        ("$L=3", "1:1 error: expected a name for a variable"),
        ("$f(1)=2 $f(1)", "1:4 error: expected the name of a parameter"),
        ("$else{e}", "1:1 error: expected `$if` before"),
        ("$mml('e h')", "1:9 error: expected a note"),
        ("{eee}|Product('c'+' h')", "1:15 error: expected a note"),
        ("$for(i in range(9)){$(tune)}", "1:22 error: `tune` is not defined"),
    ];
    for (text, wanted) in cases {
        assert_diagnostic("mml", text, wanted);
    }
}

#[test]
fn python_is_not_supported_rather_than_wrong() {
    let texts = [
        "e|Randomize(5)",
        "$note(random.randint(60,70))",
        "e|Product(lambda: note(C4))",
        "$([k for k in [1]])",
        "$(note(C4).Transpose(2))",
        "$([1,2][1:])",
        "$({1:2})",
        "$(1<<2)",
        "$mml(f'{x}')",
        "$note(60.5)",
        "e|Clip('2:0')",
    ];
    for text in texts {
        let found = diagnostics("mml", text);
        assert!(
            matches!(&found[..], [only] if only.ends_with("not supported")),
            "{text} {found:?}"
        );
    }
}

/// Typing what is between `«` and `»` gives one error and moves no note.
#[track_caller]
fn assert_harmless(marked: &str) {
    let (before, rest) = marked.split_once('«').unwrap();
    let (typed, after) = rest.split_once('»').unwrap();
    let (whole, broken) = (format!("{before}{after}"), format!("{before}{typed}{after}"));
    assert_eq!(diagnostics("mml", &broken).len(), 1, "{broken}\n{:?}", diagnostics("mml", &broken));
    assert_eq!(
        listed(&compile("mml", &broken).notes),
        listed(&compile("mml", &whole).notes),
        "{broken}"
    );
}

#[test]
fn a_half_typed_command_leaves_the_rest_where_it_was() {
    let typed = [
        "$",
        "$te",
        "$tempo(",
        "$tempo(9",
        "$tempo([60, (L4,",
        "$title('Ai",
        "$x=",
        "$for(i in",
        "$if(",
        "$p:",
        "v=",
        "L",
        "|",
        "|Tra",
        "|Transpose(",
        "@",
        "(",
        "(v=9",
        "{",
        "[",
        "}",
        "\\",
    ];
    for typed in typed {
        assert_harmless(&format!("e «{typed}»\nf g\n[a b] {{c d}}/"));
    }
}

#[test]
fn an_evaluation_error_costs_only_its_own_part() {
    assert_harmless("e {f g}«|Louder(2)»|Transpose(1) a");
    assert_harmless(&format!("e «$vol([1 2{}])» f", ", 3".repeat(500)));
    assert_harmless("e «$m=$(note(C4)*2+1)» f");
    assert_harmless("e «$nobody:»{f g} a");
    assert_harmless("e {f «v='x'» g} a");
    assert_harmless("$f()=${e «$(3)» f} $f() a");
    assert_eq!(listed(&compile("mml", "e+++ g").notes), "G4@1+1");
}

#[test]
fn an_open_bracket_does_not_take_the_closer_of_the_one_around_it() {
    assert_harmless("[\n  {\n    e f «{»\n    g a\n  }\n  {c d}\n]\nb");
    assert_harmless("[\n  {e f} «[»\n  {c d}\n]\nb a");
    assert_harmless("[{e «{» f}\n {c d}]\nb");
    assert_diagnostic("mml", "{\n  e {f\n  g\n}", "2:5 error: this `{` is never closed");
}

/// Compiles on a small stack, and gives the first diagnostic and the count of notes.
fn bounded(text: String) -> (String, usize) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(move || {
        let score = compile("mml", &text);
        assert!(score.length <= Beats::whole(4_000_000));
        (score.diagnostics[0].message.clone(), score.notes.len())
    });
    thread.unwrap().join().unwrap()
}

#[test]
fn deep_nesting_is_refused() {
    let deep = |opener: &str| opener.repeat(10_000);
    let expressions = [format!("v={}1", deep("-")), format!("$({}1)", deep("2**"))];
    for text in ["{", "c(", "$x=${", "$if(1){"].map(deep).into_iter().chain(expressions) {
        let start = text[..9].to_owned();
        assert!(bounded(text).0.contains("nested more than 64"), "{start}");
    }
    let (message, notes) = bounded(format!("e {}{} g", "[".repeat(1000), "]".repeat(1000)));
    assert_eq!((message.as_str(), notes), ("this is nested more than 64 deep", 2));
}

#[test]
fn what_explodes_is_refused_and_the_rest_plays() {
    let deep = format!("$f()=${{$mml('{}{}') $f()}} $f()", "c(".repeat(60), ")".repeat(60));
    let cases = [
        ("{{{c}@99}@99}@999", "more than 2000000 notes"),
        ("$m=${c@9999} $for(i in range(99)){$m=$(m*999)} $(m)", "more than 2000000 notes"),
        ("$s='c' $for(i in range(99)){$s=$(s+s)}", "longer than 1000000"),
        ("$x=$([]) $for(i in range(99)){$x=$([x,x])}", "longer than 1000000"),
        ("$x=$([]) $for(i in range(99)){$x=$([x])}", "nested more than 64"),
        ("$for(i in range(10**9)){c}", "longer than 1000000"),
        ("$x=$(9**9**9)", "too large"),
        ("$f()=${c $f() $f()} $f()", "nested more than 300"),
        ("$f(x)=$(f(x)+1) v=$f(1)", "nested more than 300"),
        ("$s='$mml(s)' $mml(s)", "nested more than 300"),
        ("$s='c|Product(s)' $mml(s)", "nested more than 300"),
        ("$f()=${$mml('c|f()')} $f()", "nested more than 300"),
        (&deep, "nested more than 300"),
        ("r(L=L1*1000000000)", "more than 4000000 quarter notes"),
        ("r@4000000000", "more than 4000000 quarter notes"),
        ("{r/1000003 r/1000033 r/1000037 r/1000039 r/1000081}", "too fine"),
        ("$tempo([60,(L1*9999,90)])@3", "quarter notes of tempo ramps"),
    ];
    for (text, wanted) in cases {
        let (message, notes) = bounded(format!("e {text} g"));
        assert!(message.contains(wanted) && notes == 2, "{text}: {message}, {notes} notes");
    }
}

#[test]
fn endless_work_stops_the_piece_where_it_is() {
    let (message, notes) = bounded("e $for(i in range(999)){$x=$('c'*999999)} g".to_owned());
    assert_eq!(
        (message.as_str(), notes),
        ("the piece stops here: it has more than 5000000 steps to run", 1)
    );
}

#[test]
fn calls_with_any_arguments_compile() {
    const CALLS: &str = "note rest tempo vol bend rpc kpr fine_tune timesig keysig range round sum \
        sorted min Scale DEG mml newcontext Transpose Invert Repeat TimeStretch ScaleVelocity Clip \
        Product Arpeggio Swing Retrograde Tie";
    const VALUES: &str = "0 1 -1 3 L8 1/7 2**0.5 2**31-1 -2**31 2**62 -2**63 10.0**300 None 'c@@' \
        'M3' m Scale(2**31-1) [] (1,2) [9,(L4,60)] [(0,1),(0,2)] L=1/999983 dt=-99 du=-1 dr=2**62";
    let mut random = fastrand::Rng::with_seed(3);
    let [calls, values] = [CALLS, VALUES].map(|list| Vec::from_iter(list.split_whitespace()));
    for _ in 0..1500 {
        let mut text = "$m=${c d>! $tempo([60,(L4,90)]) [e g]} $(m)".to_owned();
        for _ in 0..3 {
            let [call, lead, operator] =
                [&calls[..], &["|", " $"], &[",", ",", "*", "//", "**", "-"]]
                    .map(|choices| *random.choice(choices).unwrap());
            let arguments = (0..random.usize(..3)).map(|_| *random.choice(&values).unwrap());
            text += &format!("{lead}{call}({})", Vec::from_iter(arguments).join(operator));
        }
        for note in compile("mml", &text).notes {
            assert!(note.pitch.key().is_some() && note.duration >= Beats::ZERO, "{text}");
        }
    }
}

#[test]
fn reading_stops_at_the_note_limit_and_what_came_before_plays() {
    let text = "c@1000 c@1998999 d e {h";
    let score = compile("mml", text);
    let [only] = &score.diagnostics[..] else { panic!("{:?}", score.diagnostics) };
    assert_eq!(only.message, "the piece stops here: it has more than 2000000 notes and controls");
    assert_eq!((&text[only.span.range()], score.notes.len()), ("e", 2_000_000));
}

#[test]
fn stored_values_are_bounded_however_many_steps_a_long_file_has() {
    let stores = "$x=$(range(1000000)) ".repeat(7);
    let (message, notes) = bounded(format!("e {stores} g $title('{}')", "x".repeat(3_000_000)));
    assert!(message.contains("more than 6000000 events and elements") && notes == 1, "{message}");
}

#[test]
fn what_follows_many_notes_still_reaches_back_over_them() {
    let many = "r& d ".repeat(1200);
    let score = compile("mml", &format!("tk=3 {many} c|Tie()& {{{many}}}& r c|EndTie() tk=2 e"));
    assert_eq!(score.diagnostics, []);
    let others = score.notes.iter().filter(|note| note.pitch.midi() != 62.0).cloned();
    assert_eq!(listed(&Vec::from_iter(others)), "C4@1200+2 E4@1202+1");
    assert_eq!((score.notes[0].track, score.notes.len()), (1, 2402));
    assert_harmless(&format!("{many}\ne «{{»\nf g"));
}
