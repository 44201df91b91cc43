//! Where tunes start and end.

use crate::notation::Notation;
use crate::notation::testing::listed;
use crate::score::limits;

#[test]
fn a_book_gives_its_header_to_every_tune_and_a_bad_tune_spoils_no_other() {
    let text = "L:1/2\nSome prose.\n\nX:7\nT:Bad\nK:Q\n[C\n\nMore prose.\nX:08\nT:Good\nK:D\nF|\n";
    let abc = Notation::named("abc").unwrap();
    let pieces = abc.pieces(text);
    assert_eq!(pieces.iter().map(|piece| piece.number).collect::<Vec<_>>(), [Some(7), Some(8)]);
    let good = abc.compile_piece(text, &pieces[1]);
    assert_eq!((good.title.as_deref(), listed(&good.notes).as_str()), (Some("Good"), "F#4@0+2"));
    assert_eq!(good.diagnostics, []);
}

#[test]
fn a_book_stops_at_its_limit_and_says_so() {
    let (abc, text) = (Notation::named("abc").unwrap(), "X:\n".repeat(limits::PIECES + 5));
    let pieces = abc.pieces(&text);
    assert_eq!(pieces.len(), limits::PIECES);
    let last = abc.compile_piece(&text, pieces.last().unwrap()).diagnostics.pop().unwrap();
    assert_eq!(last.span.start, 3 * limits::PIECES);
    assert!(last.message.starts_with("the book stops here"));
}
