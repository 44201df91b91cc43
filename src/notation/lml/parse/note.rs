//! Notes and rests, in the present spelling and in the older one with dots: `c5.2.4`.

use super::lexeme::Mistake;
use crate::notation::lml::{Command, Note, Timing};
use crate::notation::scan::Scanner;
use crate::score::Span;
use crate::theory::Letter;

const LENGTH: Mistake = Mistake::new(
    "expected a length from 1 to 999",
    "write `c*2` for two beats, or `c/2` for half a beat",
);
const OLDER_LENGTH: Mistake = Mistake::new(
    "expected a length from 1 to about 4 billion",
    "write `r2` or `c5.2` for two beats",
);
const DOTS: Mistake = Mistake::new("expected at most 16 dots", "remove some");
const START: Mistake = Mistake::new(
    "expected a whole number of quarter notes after `@`",
    "write `c@4`; reach a place between beats with rests",
);
const FRACTION: Mistake = Mistake::new(
    "expected a length of one whole number",
    "write `c.` for a beat and a half, or `{tt c*2}` for two thirds",
);
const ACCIDENTAL: Mistake = Mistake::new(
    "expected at most one accidental, straight after a note's letter",
    "write it as in `f+5`; for a double sharp or flat, use the next letter",
);
const OCTAVE: Mistake =
    Mistake::new("expected an octave of one digit", "write a length after `*`, as in `c5*2`");
const ORDER: Mistake =
    Mistake::new("expected the length first, then dots, then `@`", "write it as in `c*2.@4`");
const RUN_TOGETHER: Mistake =
    Mistake::new("expected a space between notes", "write `c d e`; a flat is `-`, as in `b-`");
const RUNS_ON: Mistake =
    Mistake::new("expected a space after the note or rest", "only spaces separate commands");

pub(super) fn starts_note_or_rest(character: char) -> bool {
    is_rest(character) || Letter::from_char(character).is_some()
}

fn is_rest(character: char) -> bool {
    matches!(character, 'r' | 'R' | '_')
}

/// Reads a word that starts as a note or rest does. The parts before a fault are kept.
pub(super) fn note_or_rest(word: &mut Scanner<'_>) -> Option<(Command, Option<Mistake>)> {
    let note = pitch(word);
    if note.is_none() {
        word.eat_map(|first| is_rest(first).then_some(()))?;
    }
    let mut timing = Timing::PLAIN;
    let read = read_timing(word, note.is_none(), &mut timing);
    let fault = read.err().or_else(|| leftover(word, timing));
    Some((note.map_or(Command::Rest(timing), |note| Command::Note(Note { timing, ..note })), fault))
}

/// The span of a note's letter, accidental and octave, and the span of the rest.
pub fn split_note(text: &str, note: Span) -> (Span, Span) {
    let mut rest = Scanner::over(text, note);
    pitch(&mut rest);
    (rest.span_from(note.start), rest.span())
}

/// Reads a letter, an accidental and an octave.
fn pitch(word: &mut Scanner<'_>) -> Option<Note> {
    let letter = word.eat_map(Letter::from_char)?;
    let accidental = word.eat_map(|next| match next {
        '+' => Some(1),
        '-' => Some(-1),
        '=' => Some(0),
        _ => None,
    });
    let octave = word.eat_map(|next| u8::try_from(next.to_digit(10)?).ok());
    Some(Note { letter, accidental, octave, timing: Timing::PLAIN })
}

fn read_timing(word: &mut Scanner<'_>, is_rest: bool, timing: &mut Timing) -> Result<(), Mistake> {
    let is_older = is_rest && is_digit(word.peek()) || eat_older_dot(word);
    if is_older {
        // Converters reach a late note with one rest from the start of the piece.
        let number = word.unsigned().filter(|number| (1..u32::MAX).contains(number));
        *timing = timing.with_multiplier(number.ok_or(OLDER_LENGTH)?);
    } else if word.eat('*') {
        *timing = timing.with_multiplier(length(word)?.into());
    } else if word.eat('/') {
        timing.divisor = length(word)?;
    }
    if !(is_older && eat_older_dot(word)) {
        let dots = u8::try_from(word.count('.')).ok();
        timing.dots = dots.filter(|&dots| dots <= Timing::MOST_DOTS).ok_or(DOTS)?;
        if !word.eat('@') {
            return Ok(());
        }
    }
    timing.at = Some(word.unsigned().ok_or(START)?);
    Ok(())
}

fn is_digit(character: Option<char>) -> bool {
    character.is_some_and(|character| character.is_ascii_digit())
}

/// Reads a dot that a number follows.
fn eat_older_dot(word: &mut Scanner<'_>) -> bool {
    word.peek() == Some('.') && is_digit(word.peek_second()) && word.eat('.')
}

fn length(word: &mut Scanner<'_>) -> Result<u16, Mistake> {
    let number = word.unsigned().and_then(|number| u16::try_from(number).ok());
    number.filter(|number| (1..=Timing::LARGEST).contains(number)).ok_or(LENGTH)
}

/// The likeliest mistake behind anything that is left of the word.
fn leftover(word: &Scanner<'_>, timing: Timing) -> Option<Mistake> {
    Some(match word.peek()? {
        '+' | '-' | '=' => ACCIDENTAL,
        '.' if timing.at.is_some() && is_digit(word.peek_second()) => START,
        '*' | '/' | '.' if timing.at.is_some() || timing.dots > 0 => ORDER,
        '0'..='9' if timing.dots == 0 => OCTAVE,
        '*' | '/' | '0'..='9' => FRACTION,
        next if starts_note_or_rest(next) => RUN_TOGETHER,
        _ => RUNS_ON,
    })
}
