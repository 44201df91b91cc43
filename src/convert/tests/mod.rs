mod abc;
mod guido;
mod round_trips;

use super::Conversion;
use crate::notation::Notation;
use crate::notation::testing::{assert_faultless, compile};

#[track_caller]
fn converted(from: &str, to: &str, text: &str) -> Conversion {
    let [source, target] = [from, to].map(|name| Notation::named(name).unwrap());
    let conversion = super::convert(text, source, target).unwrap();
    assert_faultless(&compile(to, &conversion.text), &conversion.text);
    conversion
}

#[test]
fn a_piece_keeps_its_text_in_its_own_notation() {
    let first = "% book\nL:1/4\n\nX:1\nK:C\nC  D % remark\n\nWords below it.\n\n";
    assert_eq!(converted("abc", "abc", &format!("{first}X:2\nK:G\nG\n")).text, first);
    let guido = "(* remark *) [ do re ] % end";
    assert_eq!(converted("guido", "guido", guido).text, guido);
}

#[test]
fn repeats_that_would_play_otherwise_are_written_out() {
    let conversion = converted("abc", "guido", "M:2/4\nL:1/4\nK:C\n|:CD-|1D2:|2DE|]");
    assert_eq!(conversion.warnings, ["repeats and jumps are written out"]);
    assert!(conversion.text.contains("\\tie(d | d/2) | c/4 \\tie(d |"), "{}", conversion.text);
}

#[test]
fn each_kind_of_loss_is_named_once() {
    let text = "K:C\n%%MIDI channel 10\n~C ~D {E}F {G}A";
    let wanted =
        ["rolls become turns", "grace notes become comments", "drums become pitched notes"];
    assert_eq!(converted("abc", "guido", text).warnings, wanted);
}

#[test]
fn a_text_with_errors_is_converted_as_far_as_it_goes() {
    let conversion = converted("abc", "guido", "K:C\nC ^ D");
    assert!(conversion.text.contains("c1/8 d"), "{}", conversion.text);
    assert_eq!(conversion.warnings, ["the parts that have errors are left out"]);
}
