//! Lyrics and colours.

use super::tune;
use crate::notation::{Notation, TokenKind};

#[test]
fn lyrics_align_and_a_repeat_sings_the_next_verse() {
    let score = tune("", "|:C z D E|F G A B:|\nw:ca-f\\'e | of~the_ * x\\-y\nw:two");
    let sung = score.lyrics.iter().filter(|lyric| lyric.sung);
    let sung: Vec<_> = sung
        .map(|lyric| {
            format!("{}@{}{}", lyric.text, lyric.at, if lyric.continues { "-" } else { "" })
        })
        .collect();
    assert_eq!(sung, ["ca@0-", "fé@2", "of the@4", "x-y@7", "two@8"]);
}

#[test]
fn tokens_tell_music_from_prose() {
    let text = "prose\nX:1\nK:C % why\n\"G\"!p!G2 z|";
    let tokens = Notation::named("abc").unwrap().tokens(text);
    let tokens: Vec<_> =
        tokens.iter().map(|token| (text[token.span.range()].trim(), token.kind)).collect();
    use TokenKind::*;
    let kinds = [
        Comment,
        Keyword,
        Value,
        Keyword,
        Value,
        Comment,
        ChordSymbol,
        Decoration,
        Note,
        Rest,
        Structure,
    ];
    let texts = ["prose", "X:", "1", "K:", "C", "% why", "\"G\"", "!p!", "G2", "z", "|"];
    assert_eq!(tokens, texts.into_iter().zip(kinds).collect::<Vec<_>>());
}
