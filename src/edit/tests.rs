//! Edits against a plain list of characters, each of which is unlike every other.

use super::*;

/// A source of characters of two and three bytes that never repeats one.
fn fresh(next: &mut u32, count: usize) -> String {
    let character = |_| {
        *next += 1;
        char::from_u32(*next + if next.is_multiple_of(2) { 0x100 } else { 0x4e00 }).unwrap()
    };
    (0..count).map(character).collect()
}

/// Replacements in the order of the text, which may meet or be empty.
fn random_replacements(text: &str, next: &mut u32, random: &mut fastrand::Rng) -> Vec<Replacement> {
    let edges = Vec::from_iter((0..=text.len()).filter(|&offset| text.is_char_boundary(offset)));
    let mut cuts =
        Vec::from_iter((0..2 * random.usize(..4)).map(|_| *random.choice(&edges).unwrap()));
    cuts.sort_unstable();
    let replacement = |pair: &[usize]| Replacement {
        span: Span::new(pair[0], pair[1]),
        text: fresh(next, random.usize(..4)),
    };
    cuts.chunks(2).map(replacement).collect()
}

#[test]
fn edits_apply_invert_and_move_every_character_that_they_leave() {
    let mut random = fastrand::Rng::with_seed(10);
    for _ in 0..500 {
        let mut next = 0;
        let first = fresh(&mut next, 24);
        let (mut text, mut log) = (first.clone(), EditLog::default());
        for _ in 0..random.usize(1..5) {
            let replacements = random_replacements(&text, &mut next, &mut random);
            let mut expected = text.clone();
            for Replacement { span, text } in replacements.iter().rev() {
                expected.replace_range(span.range(), text);
            }
            let edit = Edit::checked(&text, replacements).unwrap();
            assert_eq!(edit.applied_to(&text), expected);
            let inverse = edit.inverse(|span| text[span.range()].into());
            assert_eq!(inverse.applied_to(&expected), text);
            assert_eq!(inverse.inverse(|span| expected[span.range()].into()), edit);
            edit.add_to(&mut log);
            text = expected;
        }

        let mapping = log.since(TextRevision::default());
        for (old, character) in first.char_indices() {
            if let Some(new) = text.find(character) {
                assert_eq!((mapping.offset(old), mapping.old_offset(new)), (new, old));
            }
        }
        let moved = Vec::from_iter(first.char_indices().map(|(old, _)| mapping.offset(old)));
        assert!(moved.is_sorted() && moved.iter().all(|&new| text.is_char_boundary(new)));
        let [old, new] = mapping.changed().unwrap_or_default();
        assert_eq!(
            (&first[..old.start], &first[old.end..]),
            (&text[..new.start], &text[new.end..])
        );
    }
}

#[test]
fn a_span_takes_in_what_is_typed_at_its_end_or_in_its_place() {
    let note = Span::new(2, 4);
    let after = |edits: &[(usize, usize, &str)]| {
        let mut log = EditLog::default();
        for &(start, end, text) in edits {
            Edit::replacing(Span::new(start, end), text).add_to(&mut log);
        }
        log.since(TextRevision::default()).span(note).range()
    };
    assert_eq!(after(&[(2, 2, "x")]), 3..5);
    assert_eq!(after(&[(4, 4, "x")]), 2..5);
    assert_eq!(after(&[(2, 4, "xyz")]), 2..5);
    assert_eq!(after(&[(1, 5, "")]), 1..1);
    assert_eq!(after(&[(2, 4, ""), (2, 2, "x")]), 2..3);
}

#[test]
fn a_log_still_maps_from_the_oldest_revision_that_it_keeps() {
    let (mut log, insertion) = (EditLog::default(), Edit::replacing(Span::default(), "x"));
    insertion.add_to(&mut log);
    let kept = log.revision();
    insertion.add_to(&mut log);
    let latest = log.revision();
    log.discard_before(kept);
    assert_eq!((log.revision(), log.since(kept).offset(5)), (latest, 6));
}

#[test]
fn replacements_that_overlap_or_split_a_character_make_no_edit() {
    let of = |spans: &[(usize, usize)]| {
        let each = |&(start, end)| Replacement { span: Span::new(start, end), text: "x".into() };
        Edit::checked("abcé", spans.iter().map(each).collect()).map(|edit| edit.applied_to("abcé"))
    };
    assert_eq!(of(&[(2, 3), (0, 2)]).as_deref(), Some("xxé"));
    assert_eq!([of(&[(0, 2), (1, 3)]), of(&[(4, 5)]), of(&[(5, 6)])], [None, None, None]);
}

#[test]
fn the_edit_between_two_texts_gives_the_second_and_spares_the_lines_between_changes() {
    let edit = Edit::between("T:a\nCDE|\nFGA|\n", "T:ab\nCDE|\nFA|\n");
    assert_eq!(
        Vec::from_iter(edit.replacements()),
        [(Span::new(3, 3), "b"), (Span::new(10, 11), "")]
    );

    let mut random = fastrand::Rng::with_seed(11);
    let mut text = || -> String {
        (0..random.usize(..12))
            .map(|_| random.choice(["a", "é", "è", "\n", "b\n"]).unwrap())
            .collect()
    };
    for _ in 0..2000 {
        let (old, new) = (text(), text());
        assert_eq!(Edit::between(&old, &new).applied_to(&old), new);
    }
}
