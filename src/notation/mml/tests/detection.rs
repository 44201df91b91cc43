//! Telling MML from other text and from other dialects, and colouring it.

use super::joined;
use crate::notation::Likeness;
use crate::notation::mml::LANGUAGE;
use crate::notation::testing::assert_diagnostic;

#[test]
fn commands_mark_a_text_even_with_a_typo() {
    for text in
        ["$tempo(90) e f h g", "v=90 e", "L8 e f", "{e f}/ g", "e~~ f", "e|Tie() e", "$m=${e}"]
    {
        assert_eq!((LANGUAGE.likeness)(text), Likeness::Marked, "{text}");
    }
    assert_eq!((LANGUAGE.likeness)("e f [g a] ; plain"), Likeness::Conceivable);
}

#[test]
fn other_notations_and_prose_are_unlike() {
    let texts = [
        "X:1\nT:Duo2\nL:1/8\nK:C\n|A(BC) v=c {g}A|",
        "[ \\meter<\"4/4\"> \\text<\"a\", dy=3> c/4 d e ]",
        "t0 c5 d5 e5 t1 c4",
        "**dtime\t**ratio\n1\t3/2\n*-\t*-",
        "Set v=3 in the formula, then see volume v12 of the manual.",
        "for f in $(ls); do echo ${f}; done",
    ];
    for text in texts {
        assert_eq!((LANGUAGE.likeness)(text), Likeness::Unlike, "{text}");
    }
}

#[test]
fn another_dialect_is_marked_and_told_so_once() {
    let cases = [
        ("t120 o4 l8 v12 cde>c16<b&b r2 [ga]2", "1:1 error: `t120` is another dialect"),
        ("c4 d8\nO3 MS L12 E P4 V9", "2:1 error: `O3` is another dialect"),
        ("MML@c8d8e8,r2g2;", "1:1 error: `MML@` is another dialect"),
        ("#TITLE Cave\n@v0 = { 15 12 }\nA t150 @1 @v0 l16 cdef", "1:1 error: `#TITLE` is another"),
        ("10 PLAY \"T180 O2 L8 GGG\"", "1:4 error: `PLAY` is another dialect"),
    ];
    for (text, wanted) in cases {
        assert_eq!((LANGUAGE.likeness)(text), Likeness::Marked, "{text}");
        assert_diagnostic("mml", text, wanted);
    }
}

#[test]
fn one_foreign_command_among_ours_is_an_ordinary_error() {
    assert_diagnostic(
        "mml",
        "$tempo(90) o5 e",
        "1:12 error: expected a note or a command, found `o`",
    );
}

#[test]
fn tokens_colour_broken_text_too() {
    let text = "v=9 [e!r] h $title('A') ; x\n{g|Tie(";
    let tokens = (LANGUAGE.tokens)(text).into_iter();
    assert_eq!(
        joined(tokens.map(|token| format!("{:?}:{}", token.kind, &text[token.span.range()]))),
        "Keyword:v= Value:9 Structure:[ Note:e Decoration:! Rest:r Structure:] Keyword:$title \
         Grouping:( Text:'A' Grouping:) Comment:; x Grouping:{ Note:g Decoration:| \
         Decoration:Tie Value:("
    );
}
