use super::read;

#[test]
fn the_header_outranks_what_the_first_page_prints() {
    let credit = |kind, size, text| {
        format!(r#"<credit>{kind}<credit-words font-size="{size}">{text}</credit-words></credit>"#)
    };
    let header = format!(
        r#"<work><work-title>Three
           Songs</work-title></work><movement-title>Rain</movement-title>
           <identification><creator type="lyricist">Anon.</creator></identification>{}{}"#,
        credit("<credit-type>title</credit-type>", 20, "RAIN"),
        credit("<credit-type>composer</credit-type>", 10, "Trad."),
    );
    let score = read(&header, &[]);
    assert_eq!(score.title.unwrap(), "Three Songs");
    let facts = Vec::from_iter(score.metadata.iter().map(|(name, text)| format!("{name}: {text}")));
    assert_eq!(facts, ["subtitle: Rain", "lyricist: Anon.", "composer: Trad."]);
    let untyped = credit("", 9, "page 1") + &credit("", 20, "Rain");
    assert_eq!(read(&untyped, &[]).title.unwrap(), "Rain");
}

#[test]
fn each_pass_sings_its_verse_and_the_refrain() {
    let lyric = |name, syllabic, text| {
        format!(
            r#"<lyric number="{name}"><syllabic>{syllabic}</syllabic><text>{text}</text></lyric>"#
        )
    };
    let verses = lyric("part1verse1", "begin", "Mor") + &lyric("part1verse2", "begin", "Eve");
    let back = r#"<barline><repeat direction="backward"/></barline>"#;
    let music = format!("[C4 1 {verses}] | [D4 1 {}] {back}", lyric("1", "end", "ning"));
    let lyrics = read("", &[&music]).lyrics;
    let sung = lyrics.iter().filter(|it| it.sung).map(|it| (it.text.as_str(), it.continues));
    assert_eq!(
        Vec::from_iter(sung),
        [("Mor", true), ("ning", false), ("Eve", true), ("ning", false)]
    );
}

#[test]
fn harmony_is_shown_and_not_played() {
    let harmony = |more| {
        format!(
            "<harmony><root><root-step>B</root-step><root-alter>-1</root-alter></root>{more}</harmony>"
        )
    };
    let music = [
        harmony("<kind>half-diminished</kind><bass><bass-step>E</bass-step></bass>"),
        harmony(
            "<kind>dominant</kind><degree><degree-value>9</degree-value><degree-alter>-1</degree-alter>\
             <degree-type>add</degree-type></degree><offset>1</offset>",
        ),
        "[C4 2]".to_owned(),
        harmony(r#"<kind text="Δ">major-seventh</kind>"#),
        "[C4]".to_owned(),
    ];
    let score = read("", &[&music.concat()]);
    let symbols = score.chord_symbols.iter().map(|it| format!("{}@{}", it.text, it.at));
    assert_eq!(Vec::from_iter(symbols), ["Bbm7b5/E@0", "Bb7b9@1", "BbΔ@2"]);
    assert_eq!((score.notes.len(), score.extra_notes.len()), (2, 0));
}
