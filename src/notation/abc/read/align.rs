//! `w:` and `s:` lines, which give syllables and symbols to the notes of the line above.

use super::decoration::Shorthands;
use super::step::{Sound, Step, Syllable};
use crate::notation::abc::syntax::Field;
use crate::notation::abc::text;
use crate::notation::scan::Scanner;

/// Hands out the notes of a line one by one.
struct Notes<'line, 'a> {
    steps: std::slice::IterMut<'line, Step<'a>>,
    /// Whether a note was taken since the last `|`.
    in_bar: bool,
}

impl<'line, 'a> Notes<'line, 'a> {
    fn new(line: &'line mut [Step<'a>]) -> Self {
        let mut steps = line.iter_mut();
        while steps.as_slice().first().is_some_and(|step| !matches!(step, Step::Sound(_))) {
            steps.next();
        }
        Self { steps, in_bar: false }
    }

    fn next(&mut self) -> Option<&'line mut Sound<'a>> {
        self.in_bar = true;
        self.steps.by_ref().filter_map(Step::sound_mut).find(|sound| !sound.tones.is_empty())
    }

    fn skip_to_next_bar(&mut self, is_line_start: bool) {
        // A `|` that opens the lyrics mirrors one that opens the music.
        if self.in_bar || !is_line_start {
            self.steps.find(|step| matches!(step, Step::Bar(_)));
        }
        self.in_bar = false;
    }
}

pub fn lyrics(line: &mut [Step<'_>], field: &Field<'_>, verse: usize) {
    line.iter_mut().filter_map(Step::sound_mut).for_each(|sound| sound.extras_mut().verses = verse);
    let mut notes = Notes::new(line);
    for mut rest in field.lines() {
        while let Some(next) = rest.peek() {
            if is_separator(next) {
                let is_line_start = rest.offset() == field.value.offset();
                rest.bump();
                match next {
                    '|' => {
                        rest.count('|');
                        notes.skip_to_next_bar(is_line_start);
                    }
                    '-' | '_' | '*' => drop(notes.next()),
                    _ => {}
                }
                continue;
            }
            let written = syllable(&mut rest);
            if written == "\\" {
                continue;
            }
            let continues = rest.eat('-') || rest.trimmed().peek() == Some('-');
            let Some(sound) = notes.next() else { return };
            sound.extras_mut().syllables.push(Syllable { verse, text: spoken(written), continues });
        }
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, '-' | '_' | '*' | '|')
}

fn syllable<'a>(rest: &mut Scanner<'a>) -> &'a str {
    let mut escaped = false;
    rest.take_while(|next| {
        let belongs = escaped || !is_separator(next);
        escaped = next == '\\' && !escaped;
        belongs
    })
}

/// Escapes go first, since `\~n` is a letter and any other `~` a space.
fn spoken(written: &str) -> String {
    text::unescaped(written.trim_end_matches('\\')).replace('~', " ")
}

pub fn symbols<'a>(line: &mut [Step<'a>], field: &Field<'a>, shorthands: &Shorthands<'a>) {
    let mut notes = Notes::new(line);
    for mut rest in field.lines() {
        rest.skip_spaces();
        while !rest.is_done() {
            let is_line_start = rest.offset() == field.value.offset();
            if rest.count('|') > 0 {
                notes.skip_to_next_bar(is_line_start);
            } else {
                let Some(sound) = notes.next() else { return };
                symbols_of_one_note(&mut rest, sound, shorthands);
            }
            rest.skip_spaces();
        }
    }
}

fn symbols_of_one_note<'a>(
    rest: &mut Scanner<'a>,
    sound: &mut Sound<'a>,
    shorthands: &Shorthands<'a>,
) {
    while let Some(first) = rest.peek().filter(|&next| !next.is_whitespace() && next != '|') {
        let start = rest.offset();
        rest.bump();
        match first {
            '*' => return,
            '"' | '!' | '+' => {
                let text = rest.take_while(|next| next != first);
                rest.bump();
                match first {
                    '"' => sound.extras_mut().decorations.add_quoted(text, rest.span_from(start)),
                    _ => sound.extras_mut().decorations.add_named(text),
                }
            }
            _ => {
                shorthands.apply(first, rest.span_from(start), &mut sound.extras_mut().decorations)
            }
        }
    }
}
