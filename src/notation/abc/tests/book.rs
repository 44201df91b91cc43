//! Where tunes start and end.

use crate::notation::Notation;
use crate::notation::testing::{self, listed, pitches};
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

#[test]
fn a_blank_line_ends_a_tune_only_after_its_first_note() {
    for text in [
        "X:1\nT:Gap\n\nK:D\nFA|\n",
        "X:1\nK:D\n\n \n% slowly\n+p+ F2 uA\n\nA faded page.\n",
        "X:1\n\nK:D\n[V:lead] \"^Intro\" z4|\n\nFA|\n\nAdded in pencil\n\nX:2\nK:C\nc|",
    ] {
        let score = testing::compile("abc", text);
        assert_eq!(
            (pitches(&score.notes).as_str(), &score.diagnostics[..]),
            ("F#4 A4", &[][..]),
            "{text}"
        );
    }
    let text = "X:1\nK:D\n\nFrom a fiddler's book\nFA|\n";
    assert_eq!(pitches(&testing::compile("abc", text).notes), "F#4 A4");
    testing::assert_diagnostic("abc", text, "4:1 warning: expected music or a field");
}

#[test]
fn a_tune_without_notes_says_why() {
    for (body, wanted) in [
        (
            "K:C\n\nSee the next page.",
            "4:1 warning: the tune has no notes: this text below a blank",
        ),
        ("K:C\nz4|Z2|", "3:1 warning: the tune has no notes: its music has only rests"),
        ("K:C\nW:Only words", "3:1 warning: the tune has no notes: it has words but no music"),
        (
            "K:C GABc|d4|",
            "2:1 warning: the tune has no notes: this music is on the line of a field",
        ),
        ("K:C\n% GABc|", "3:1 warning: the tune has no notes: this music is in a comment"),
        ("K:C\n%%begintext\nGABc|", "4:1 warning: the tune has no notes: this music is in a block"),
        ("P:A\nK:C\nP:A\nP:B\nGA|", "6:1 warning: the tune has no notes: none of those written"),
        ("T:Later\nK:C", "1:1 warning: this piece has text but no notes"),
        ("K:C\n\nX:2\nK:C\nGA|", "1:1 warning: this piece has text but no notes"),
    ] {
        testing::assert_diagnostic("abc", &format!("X:1\n{body}"), wanted);
    }
    for text in [crate::Notation::fallback().template(), "X:1\nK:C\n\"G\"z4|"] {
        assert_eq!(testing::compile("abc", text).diagnostics, [], "{text}");
    }
}
