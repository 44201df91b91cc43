//! The command that one word spells.

use super::lexeme::Mistake;
use super::note;
use crate::notation::lml::{Command, Speed};
use crate::notation::scan::Scanner;
use crate::score::{Clef, Meter};
use crate::theory::Key;

const UNKNOWN: Mistake = Mistake::new(
    "expected a note, a rest or a command",
    "notes are `a` to `g` and a rest is `r`; put text in quotes, or after `#`",
);
const BRACKET: Mistake = Mistake::new(
    "expected `{` or `}`: LML has no other brackets",
    "write a chord as `{c | e | g}`",
);
const NUMBER: Mistake = Mistake::new(
    "expected a note before this number",
    "write `c4` for an octave, or `c*4` for a length",
);
const KEY: Mistake = Mistake::new(
    "expected a number from -7 to 7 after `ks`",
    "write `ks2` for two sharps, or `ks-1` for one flat",
);
const METER: Mistake =
    Mistake::new("expected two numbers from 1 to 65535 after `ts`", "write a meter as `ts3/4`");
const TRACK: Mistake =
    Mistake::new("expected a track number after `t`", "write `t0`, `t1` and so on");
const MEASURE: Mistake = Mistake::new(
    "expected a measure number or a space after `m`",
    "write `m` for the next measure, or `m0` for the first",
);
const SPEED: Mistake = Mistake::new(
    "expected a count or a space after `dt`, `ht` or `tt`",
    "write `dt c`, or `dt2 c` to apply it twice",
);
const CLEF: Mistake = Mistake::new(
    "expected a clef: `/g`, `/f` or `/c`",
    "if it is a length, join it to its note, as in `c/2`",
);
const CHORD: Mistake = Mistake::new(
    "expected a chord name of letters and digits after `$`",
    "write a root and a type, such as `$G`, `$Bbm` or `$D7`",
);

/// What could be made of a word, and what is wrong with it.
pub(super) fn command(mut word: Scanner<'_>) -> (Option<Command>, Option<Mistake>) {
    let rest = &mut word;
    let speed = |speed, rest: &mut Scanner<'_>| Command::Speed(speed, rest.unsigned().unwrap_or(1));
    let has_second_letter = rest.peek_second().is_some_and(char::is_alphabetic);
    if !has_second_letter && let Some((command, fault)) = note::note_or_rest(rest) {
        return (Some(command), fault);
    }
    let (command, fault) = match () {
        () if rest.eat_str("dt") => (Some(speed(Speed::Double, rest)), SPEED),
        () if rest.eat_str("ht") => (Some(speed(Speed::Half, rest)), SPEED),
        () if rest.eat_str("tt") => (Some(speed(Speed::Triple, rest)), SPEED),
        () if rest.eat_str("ks") => (key(rest).map(Command::Key), KEY),
        () if rest.eat_str("ts") => (meter(rest).map(Command::Meter), METER),
        () if is_prose(*rest) => (None, UNKNOWN),
        () if rest.eat('t') => (rest.unsigned().map(Command::Track), TRACK),
        () if rest.eat('m') => (Some(Command::Measure(rest.unsigned())), MEASURE),
        () if rest.eat('/') => (clef(rest).map(Command::Clef), CLEF),
        () if rest.eat('$') => (chord(rest).map(Command::Chord), CHORD),
        () => match note::note_or_rest(rest) {
            Some((command, fault)) => return (Some(command), fault),
            None if rest.rest().starts_with(['[', ']', '(', ')', '<', '>']) => (None, BRACKET),
            None if rest.unsigned().is_some() => (None, NUMBER),
            None => (None, UNKNOWN),
        },
    };
    let is_whole = command.is_some() && rest.is_done();
    (command, (!is_whole).then_some(fault))
}

/// Whether it starts with several letters that are not just notes run together.
fn is_prose(mut word: Scanner<'_>) -> bool {
    let letters = word.take_while(char::is_alphabetic);
    letters.len() > 1 && !letters.chars().all(note::starts_note_or_rest)
}

fn key(rest: &mut Scanner<'_>) -> Option<Key> {
    let sign = if rest.eat('-') { -1 } else { 1 };
    let count = i8::try_from(rest.unsigned()?).ok().filter(|&count| count <= 7)?;
    Some(Key::major(sign * count))
}

fn meter(rest: &mut Scanner<'_>) -> Option<Meter> {
    let numerator = rest.unsigned().filter(|_| rest.eat('/'))?;
    Meter::new(numerator.try_into().ok()?, rest.unsigned()?.try_into().ok()?)
}

fn clef(rest: &mut Scanner<'_>) -> Option<Clef> {
    match rest.bump()?.to_ascii_lowercase() {
        'g' => Some(Clef::Treble),
        'f' => Some(Clef::Bass),
        'c' => Some(Clef::Alto),
        _ => None,
    }
}

fn chord(rest: &mut Scanner<'_>) -> Option<String> {
    let name = rest.take_while(|next| next.is_ascii_alphanumeric() || next == '_');
    (!name.is_empty()).then(|| name.to_owned())
}
