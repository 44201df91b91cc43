//! The other languages called MML, of BASIC, chiptune drivers and games. They share the note
//! letters with Pytakt's and little else.

use crate::notation::scan::Scanner;
use crate::score::Span;

/// What starts a file or a header line.
const HEADERS: [&str; 6] = ["MML@", "#TITLE", "#COMPOSER", "#PROGRAMER", "#PROGRAMMER", "PLAY \""];

/// A smaller number after `t` is more likely a track of LML.
const SLOWEST_TEMPO: u32 = 30;

/// A text with words in it needs a command in every so many bytes.
const DENSITY: usize = 60;

/// The help for a command of another dialect at hand.
pub(super) fn translation(scanner: Scanner<'_>) -> Option<&'static str> {
    scanner.peek_second().filter(char::is_ascii_digit)?;
    Some(match scanner.peek()? {
        't' | 'T' => "`t120` is another dialect of MML; here it is `$tempo(120)`",
        'o' | 'O' => "`o4` is another dialect of MML; here it is `o=4`",
        'l' => "`l8` is another dialect of MML; here it is `L8`",
        'v' | 'V' => "`v12` is another dialect of MML; here it is `v=96`, from 1 to 127",
        _ => return None,
    })
}

/// The signs of another dialect in a text.
#[derive(Debug, Default)]
pub(super) struct DialectSigns {
    pub first: Option<Span>,
    pub headers: usize,
    /// Such as `t120` and `o4`.
    pub commands: usize,
}

impl DialectSigns {
    pub fn of(text: &str) -> Self {
        let (mut signs, mut scanner) = (Self::default(), Scanner::new(text, 0));
        // In a word such as `Duo2` the letters before the last are no music.
        let mut follows_music = true;
        while let Some(next) = scanner.peek() {
            let start = scanner.offset();
            if follows_music && HEADERS.into_iter().any(|header| scanner.eat_str(header)) {
                signs.headers += 1;
            } else if follows_music && translation(scanner).is_some() {
                scanner.bump();
                let number = scanner.unsigned();
                if next.eq_ignore_ascii_case(&'t') && number < Some(SLOWEST_TEMPO) {
                    continue;
                }
                signs.commands += 1;
            } else {
                scanner.bump();
                if next == ';' {
                    scanner.line();
                }
                let is_music = matches!(next.to_ascii_lowercase(), 'a'..='g' | 'r' | 'p');
                follows_music = !next.is_alphabetic() || follows_music && is_music;
                continue;
            }
            signs.first.get_or_insert(scanner.span_from(start));
        }
        signs
    }

    /// Whether they are enough to tell a text of unknown notation by.
    pub fn are_telling(&self, text: &str) -> bool {
        let is_foreign = |next: char| {
            next.is_alphabetic() && !"abcdefgrptolvnqm".contains(next.to_ascii_lowercase())
        };
        let music = text.lines().filter_map(|line| line.split(';').next());
        let is_all_music =
            || !music.flat_map(str::chars).any(|next| is_foreign(next) || ":\\\t".contains(next));
        // Fields, tags and spines of other notations may have words that look like commands.
        let is_dense = || self.commands * DENSITY > text.len() && !text.contains([':', '\\', '*']);
        match self.commands {
            0 => text.trim_start().starts_with("MML@"),
            count => self.headers > 0 || is_all_music() || count > 1 && is_dense(),
        }
    }
}
