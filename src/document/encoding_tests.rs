use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
};

use super::encoding::{DecodedText, decode};

fn read(bytes: &[u8]) -> DecodedText {
    decode(bytes.to_vec()).unwrap()
}

/// The warning, after the text that it points at.
fn warning(bytes: &[u8]) -> Option<String> {
    let DecodedText { text, warning, .. } = read(bytes);
    warning.map(|warning| format!("{}: {}", &text[warning.span.range()], warning.message))
}

/// The file after replacing text in it.
fn saved(bytes: &[u8], edits: &[(&str, &str)]) -> Result<Vec<u8>, String> {
    let DecodedText { text, format, .. } = read(bytes);
    let new = edits.iter().fold(text.clone(), |text, (from, to)| text.replace(from, to));
    format.encode(&new, &text).map(|(bytes, _)| bytes).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_saves(bytes: &[u8], edits: &[(&str, &str)], wanted: &[u8]) {
    let found = saved(bytes, edits).unwrap();
    assert_eq!(found.escape_ascii().to_string(), wanted.escape_ascii().to_string());
}

#[test]
fn each_format_reads_alike_and_is_written_back_as_it_was() {
    let files: [&[u8]; 8] = [
        b"\xe9\0\n\0b\0",
        b"\xc3\xa9\nb",
        b"\xef\xbb\xbf\xc3\xa9\r\nb",
        b"\xef\xbb\xbf\xe9\nb",
        b"\xe9\rb",
        b"\xe9\r\nb",
        b"\xff\xfe\xe9\0\r\0\n\0b\0",
        b"\xfe\xff\0\xe9\0\n\0b",
    ];
    for bytes in files {
        assert_eq!(read(bytes).text, "é\nb");
        assert_saves(bytes, &[], bytes);
    }
}

#[test]
fn an_encoding_that_is_not_declared_is_guessed_and_named() {
    let titles: [(&Encoding, &str); 6] = [
        (SHIFT_JIS, "さくら さくら"),
        (GBK, "好一朵美丽的茉莉花"),
        (BIG5, "望春風 臺灣民謠"),
        (EUC_KR, "아리랑 아라리요"),
        (WINDOWS_1251, "Во поле берёза стояла"),
        (
            WINDOWS_1250,
            "Ach synku, synku, doma-li jsi, tatíček se ptá, kolečko se mi polámalo, řekl",
        ),
    ];
    for (encoding, title) in titles {
        let text = format!("X:1\nT:{title}\nK:C\nC|\n");
        let bytes = encoding.encode(&text).0;
        assert_eq!(read(&bytes).text, text);
        let named = format!(
            "T:{title}: the file is not UTF-8; its encoding seems to be {}",
            encoding.name()
        );
        assert_eq!(warning(&bytes), Some(named));
    }
}

#[test]
fn a_few_western_letters_are_latin_1() {
    let titles = "Bourrée|Café|Sønderhoning|Polska från Åland|Mädchen, grüß dich|Sí Bheag, Sí Mhór|\
        Muiñeira|La chèvre|À la claire fontaine|Noël|Forró|São João|Bræ|Þórður|Mòrag à Dùn Bheagain|\
        © 1996|O’Neill’s “Reel”|Gånglåt|Hääpäivä|Où|ça|1½ £|Brudmarsj frå Øre|Ève|naïve|Ländler|Sìne|¿Qué?|\
        Väärä|Île|Vêpres|Più|Niño|Tørres|È|ì|Vêpres à Noël, fête des rêves|Naïve héroïne égoïste|Bó na Leath-Adhairce, Sí Bheag, Sí Mhór|\
        Mòrag à Dùn Èideann|Søren går på Ærø|Canção do Coração|Þú álfu vorrar yngsta land|Là ci darem, così è più";
    let wrong = titles.split('|').filter(|title| {
        let text = format!("X:1\nT:{title}\nK:C\nC|\n");
        let DecodedText { text: found, warning, .. } = read(&WINDOWS_1252.encode(&text).0);
        found != text || warning.is_some()
    });
    assert_eq!(Vec::from_iter(wrong), [""; 0]);
    // Too short to be known as Chinese, but no Western word either.
    assert!(warning(&GBK.encode("T:送别").0).is_some());
}

#[test]
fn a_declared_encoding_is_believed_unless_the_file_is_utf8() {
    let files: [(&[u8], &str); 4] = [
        (b"%%abc-charset iso-8859-2\nT:Dvo\xf8", "ř"),
        ("I:abc-charset iso-8859-1\nT:Dvoř".as_bytes(), "ř"),
        (b"%%abc-charset shift_jis\nT:\x95\x5c", "表"),
        (b"%%abc-charset gbk\nT:\xc3\xa9\nT:\xbb\xa8", "茅\nT:花"),
    ];
    for (bytes, ending) in files {
        assert!(read(bytes).text.ends_with(ending), "{ending}");
        assert_eq!(warning(bytes), None);
    }
    assert!(
        warning(b"%%abc-charset klingon\nT:Caf\xe9")
            .unwrap()
            .starts_with("T:Café: the encoding that")
    );
    assert!(
        warning(b"%%abc-charset sjis\nT:\x82 ")
            .unwrap()
            .starts_with("\u{fffd}: these bytes mean nothing")
    );
}

#[test]
fn a_stray_byte_leaves_the_utf8_around_it_alone() {
    let bytes = b"Bourr\xc3\xa9e\nCaf\xe9\n\xc3\xa0 d\xe9j\xc3\xa0";
    assert_eq!(read(bytes).text, "Bourrée\nCafé\nà déjà");
    assert!(warning(bytes).unwrap().starts_with("Café: the file is UTF-8, but this line"));

    let joined =
        ["T:さくら さくら\n".as_bytes(), &SHIFT_JIS.encode("T:ふるさと うさぎ\n").0].concat();
    assert_eq!(read(&joined).text, "T:さくら さくら\nT:ふるさと うさぎ\n");
}

#[test]
fn saving_keeps_the_bytes_that_were_not_edited() {
    assert_saves(
        b"a \xc3\xa9\nb Caf\xe9 c\nd\xe9\n",
        &[("a ", "ü\n"), ("b", "ü"), (" c", "\nc")],
        b"\xc3\xbc\n\xc3\xa9\n\xc3\xbc Caf\xe9\nc\nd\xe9\n",
    );
    // Shift-JIS has two codes for each of these signs, and the last byte is half a character.
    assert_saves(
        b"%%abc-charset sjis\n\x87\x90 1 \xed\x40\n\x87\x90\x82",
        &[("1", "≒")],
        b"%%abc-charset sjis\n\x87\x90 \x81\xe0 \xed\x40\n\x87\x90\x82",
    );
    assert_saves(
        b"a\r\nb\nc\r\nd\re",
        &[("e", "E\n"), ("a", "A\nnew")],
        b"A\r\nnew\r\nb\nc\r\nd\rE\r\n".as_slice(),
    );
    assert_saves(b"a\r\r\nb\r\r\n", &[("b", "c")], b"a\r\r\nc\r\r\n");
}

#[test]
fn a_character_outside_the_encoding_is_named_not_mangled() {
    let error = saved(b"Caf\xe9\nB", &[("B", "B♭")]).unwrap_err();
    assert_eq!(error, "its encoding, windows-1252, cannot hold the `♭` in line 2");
    assert!(saved(b"%%abc-charset sjis\n5", &[("5", "¥")]).unwrap_err().contains("`¥`"));

    let DecodedText { text, format, .. } = read(b"Caf\xe9\rB\n");
    let (bytes, _) = format.in_utf8().encode("Café\nB♭\n", &text).unwrap();
    assert_eq!(bytes, "Café\rB♭\n".as_bytes());
}

#[test]
fn whatever_is_edited_reads_back_as_it_was_saved() {
    let parts: [&[u8]; 10] = [
        b"a",
        b"b ",
        b"\n",
        b"\r",
        b"\r\n",
        b"\xe9",
        b"\xc3",
        b"\xa9",
        b"\xc3\xa9",
        b"\xe2\x99\xad",
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let mut bytes = b"\xef\xbb\xbf%%abc-charset latin1\n".to_vec();
        (0..12).for_each(|_| bytes.extend(*random.choice(&parts).unwrap()));
        let DecodedText { mut text, mut format, .. } = read(&bytes);
        assert_saves(&bytes, &[], &bytes);
        for _ in 0..3 {
            let mut characters = Vec::from_iter(text.chars());
            let start = random.usize(21.min(characters.len())..=characters.len());
            let end = characters.len().min(start + random.usize(..3));
            characters.splice(start..end, random.choice(["", "\n", "é", "♭\nx"]).unwrap().chars());
            let new = String::from_iter(characters);
            (bytes, format) = format.encode(&new, &text).unwrap();
            assert_eq!(read(&bytes).text, new, "{}", bytes.escape_ascii());
            text = new;
        }
    }
}

#[test]
fn a_binary_file_is_refused_but_not_a_stray_nul_or_padding() {
    let padded =
        [b"X:1\nT:A stray \0 in the title\nK:C\nCDEF|\n\x1a".as_slice(), &[0; 100]].concat();
    assert_saves(&padded, &[], &padded);
    assert!(decode(vec![0; 100]).is_err());
    assert!(decode(b"MThd\0\0\0\x06".to_vec()).is_err());
}
