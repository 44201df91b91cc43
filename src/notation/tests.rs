//! What holds for every notation.

use std::fs;
use std::path::{Path, PathBuf};

use super::Notation;
use crate::performance::Performance;
use crate::score::Span;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn examples(notation: Notation) -> Vec<String> {
    let mut paths: Vec<_> =
        fs::read_dir(in_project("examples")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths
        .retain(|path| path.extension().is_some_and(|extension| extension == notation.extension()));
    paths.sort();
    assert!(paths.len() >= 2, "{notation:?} needs two examples");
    paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[track_caller]
fn assert_clean(notation: Notation, text: &str) {
    for piece in notation.pieces(text) {
        let score = notation.compile_piece(text, &piece);
        assert_eq!(score.diagnostics, [], "in {text}");
        assert!(!score.notes.is_empty(), "no notes in {text}");
    }
}

#[test]
fn examples_are_clean_and_known_by_their_content() {
    for notation in Notation::all() {
        for text in examples(notation) {
            assert_clean(notation, &text);
            assert_eq!(Notation::detect(None, &text), Some(notation));
        }
    }
}

#[test]
fn templates_are_clean() {
    for notation in Notation::all() {
        assert_eq!(notation.compile(notation.template()).diagnostics, [], "{notation:?}");
    }
}

#[test]
fn syntax_cards_fit_a_small_screen() {
    for notation in Notation::all() {
        assert!((8..=17).contains(&notation.card().len()), "{notation:?}");
        for (example, meaning) in notation.card() {
            assert!(example.chars().count() <= 26 && meaning.chars().count() <= 38, "{example}");
        }
    }
}

#[test]
fn the_examples_of_each_reference_page_are_clean() {
    for notation in Notation::all() {
        let page = fs::read_to_string(in_project(&format!("docs/{}.md", notation.name()))).unwrap();
        let fence = format!("```{}\n", notation.name());
        let blocks: Vec<_> =
            page.split(&fence).skip(1).filter_map(|rest| rest.split("```").next()).collect();
        assert!(!blocks.is_empty(), "{notation:?} has no examples in its page");
        blocks.into_iter().for_each(|text| assert_clean(notation, text));
    }
}

/// Cuts, splices and mistypes a text.
fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    const STRAYS: &str = "[]{}()<>|:\"'!$%@*/\\_^=&~+-.,#\n\t 0919é歌’";
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..12) {
        let start = random.usize(..=characters.len());
        let end = characters.len().min(start + random.usize(..40));
        match random.u8(..8) {
            0 => characters.truncate(end),
            1 | 2 => drop(characters.drain(start..end)),
            3 | 4 => {
                let (piece, at) =
                    (characters[start..end].to_vec(), random.usize(..=characters.len()));
                characters.splice(at..at, piece);
            }
            _ => {
                characters.insert(start, random.choice(STRAYS.chars().collect::<Vec<_>>()).unwrap())
            }
        }
    }
    characters.into_iter().collect()
}

#[test]
fn damaged_examples_compile_and_every_span_lies_in_the_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for notation in Notation::all() {
        let examples = examples(notation);
        for _ in 0..300 {
            let text = mutated(random.choice(&examples).unwrap(), &mut random);
            let check =
                |span: Span| assert!(text.get(span.range()).is_some(), "{span:?} in {text}");
            let tokens = notation.tokens(&text);
            tokens.iter().for_each(|token| check(token.span));
            assert!(tokens.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{text}");
            for piece in notation.pieces(&text) {
                let score = notation.compile_piece(&text, &piece);
                score.notes.iter().chain(&score.extra_notes).for_each(|note| check(note.span));
                score.diagnostics.iter().for_each(|diagnostic| check(diagnostic.span));
                assert!(score.notes.is_sorted_by_key(|note| note.start), "{text}");
                let performance = Performance::of(&score);
                let (_, at_end) = performance.cue(performance.duration());
                assert!(!at_end.silence().iter().any(|message| message.is_note_off()), "{text}");
            }
        }
    }
}
