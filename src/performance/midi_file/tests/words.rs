use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251, WINDOWS_1252};

use super::sketch::meta;
use super::*;

const TEXT: u8 = 1;
const NAME: u8 = 3;
const LYRIC: u8 = 5;
const TUNE: &str = "903c50 +1 803c00 903e50 +1 803e00 904050 +1 804000";

/// One to a beat.
fn syllables<T: AsRef<[u8]>>(kind: u8, texts: impl IntoIterator<Item = T>) -> String {
    texts.into_iter().map(|text| meta(kind, text) + " +1 ").collect()
}

fn sung(recording: &Recording) -> String {
    let lyrics = recording.score.lyrics.iter();
    let text: String =
        lyrics.flat_map(|it| [it.text.as_str(), if it.continues { "-" } else { " " }]).collect();
    text.trim_end().to_owned()
}

#[test]
fn one_encoding_is_guessed_for_all_the_texts() {
    let files: [(&Encoding, &str, &str, &str); 7] = [
        (SHIFT_JIS, "ふるさと", "ピアノ", "う さ ぎ"),
        (WINDOWS_1251, "Вальс", "Скрипка", ""),
        (GBK, "Song", "Melody", "山 水 明"),
        (WINDOWS_1252, "Für Elise", "Flûte", "é té"),
        (WINDOWS_1252, "Song", "Flöte", ""),
        (WINDOWS_1252, "Canción", "Piano", ""),
        (UTF_8, "Für Elise", "ピアノ", "山"),
    ];
    for (encoding, title, name, words) in files {
        let stored = |text| encoding.encode(text).0;
        let words_track = syllables(LYRIC, words.split_whitespace().map(stored));
        let piece = recording(&[
            &format!("{} {words_track}", meta(NAME, stored(title))),
            &format!("{} {TUNE}", meta(NAME, stored(name))),
        ]);
        assert_eq!((piece.score.title.as_deref(), track_names(&piece)), (Some(title), vec![name]));
        assert_eq!(sung(&piece), words);
    }
}

#[test]
fn a_name_ends_at_its_nul() {
    let piece =
        recording(&[&meta(NAME, "Song\0"), &format!("{} {TUNE}", meta(NAME, b"Bass \0\xcd\0"))]);
    assert_eq!((piece.score.title.as_deref(), track_names(&piece)), (Some("Song"), vec!["Bass"]));
}

#[test]
fn words_end_where_the_file_s_custom_says() {
    for texts in [
        ["Good ", "mor", "ning ", "sun"].as_slice(),
        &["Good", " mor", "ning", " sun"],
        &["Good", "mor-", "ning", "sun"],
        &["Good", "mor", "-ning", "sun"],
        &["Good ", "mor- ", "ning ", "sun "],
        &["\\Good", " mor", "ning", "/sun"],
        &["{@LATIN}", "Good ", "mor", "ning", "\r", "sun\r\n"],
    ] {
        assert_eq!(
            sung(&recording(&[&syllables(LYRIC, texts), TUNE])),
            "Good mor-ning sun",
            "{texts:?}"
        );
    }
}

#[test]
fn a_karaoke_file_has_a_title_and_words_on_the_track_that_sings_them() {
    let tags = ["@LENGL", "@TMorning Song", "@TAnon"].map(|tag| meta(TEXT, tag)).join(" ");
    let opening = format!("{} {}", meta(NAME, "Soft Karaoke"), meta(TEXT, "@KMIDI KARAOKE FILE"));
    let words = format!("{tags} {}", syllables(TEXT, ["\\Good", " mor", "ning"]));
    let piece = recording(&[&opening, &words, "912450 +3 812400", TUNE]);
    assert_eq!(
        (piece.score.title.as_deref(), sung(&piece).as_str()),
        (Some("Morning Song"), "Good mor-ning")
    );
    assert_eq!(piece.score.metadata, [("subtitle".to_owned(), "Anon".to_owned())]);
    assert!(piece.score.lyrics.iter().all(|lyric| lyric.track == 1));

    let both_ways = format!("{} {TUNE}", syllables(LYRIC, ["Good ", "mor", "ning "]));
    assert_eq!(sung(&recording(&[&words, &both_ways])), "Good mor-ning");
}

#[test]
fn text_events_without_tags_are_words_only_if_they_mark_lines() {
    assert_eq!(
        sung(&recording(&[&syllables(TEXT, ["Good", " day", "/sun"]), TUNE])),
        "Good day sun"
    );
    assert_eq!(sung(&recording(&[&syllables(TEXT, ["Sequenced", "in 1996"]), TUNE])), "");
}
