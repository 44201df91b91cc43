//! New pitches for some notes, and octave digits that hold the others in place.

use crate::notation::lml::parse::split_note;
use crate::notation::lml::read::Register;
use crate::notation::lml::{Command, Node, Note, Options, Tree};
use crate::notation::rewrite::Replacement;
use crate::score::Span;
use crate::theory::Key;

/// A note before the edit.
#[derive(Clone, Copy, Debug)]
struct OldNote {
    span: Span,
    note: Note,
    key: Key,
    number: i32,
    /// Whether it has an octave digit that it could do without.
    has_reminder: bool,
}

pub(super) fn transpose(
    text: &str,
    tree: &Tree,
    targets: &[Span],
    semitones: i32,
    options: &Options,
) -> Result<Vec<Replacement>, String> {
    let mut notes = Vec::new();
    collect(&tree.nodes, Key::default(), &mut Register::new(options), &mut notes);
    // Some write every octave, as the older spelling demands, and would not want one dropped.
    let writes_every_octave = notes.iter().all(|old| old.note.octave.is_some())
        && notes.iter().skip(1).any(|old| old.has_reminder);

    let mut register = Register::new(options);
    let mut replacements = Vec::new();
    for old in notes {
        let shift = if targets.binary_search(&old.span).is_ok() { semitones } else { 0 };
        let (key, number) = (old.key, old.number + shift);
        let mut note = Note { octave: None, ..old.note };
        if shift % 12 != 0 {
            let spelling = key.spell(number, shift > 0);
            note.letter = spelling.letter;
            note.accidental = key.accidental(spelling).and_then(|sign| sign.try_into().ok());
        }
        let digit = register.digit(note, key, number);
        if register.number(note, key) != number {
            note.octave = Some(digit.ok_or("that needs an octave that no digit, 0 to 9, names")?);
        } else if old.has_reminder || writes_every_octave {
            note.octave = digit;
        }
        register.follow(note, key);
        if note != old.note {
            let (span, _) = split_note(text, old.span);
            let is_capital = text.as_bytes().get(span.start).is_some_and(u8::is_ascii_uppercase);
            replacements.push(Replacement { span, text: spelled(note, is_capital) });
        }
    }
    Ok(replacements)
}

fn collect(nodes: &[Node], mut key: Key, register: &mut Register, notes: &mut Vec<OldNote>) {
    for &Node { span, ref command } in nodes {
        match *command {
            Command::Key(new) => key = new,
            Command::Block(ref inside) => collect(inside, key, register, notes),
            Command::Note(note) => {
                let number = register.number(note, key);
                let nearest = register.number(Note { octave: None, ..note }, key);
                let has_reminder = note.octave.is_some() && nearest == number;
                if register.follow(note, key).key().is_some() {
                    notes.push(OldNote { span, note, key, number, has_reminder });
                }
            }
            _ => {}
        }
    }
}

fn spelled(note: Note, is_capital: bool) -> String {
    let mut text = note.letter.to_string();
    if !is_capital {
        text.make_ascii_lowercase();
    }
    text.extend(note.accidental.map(|accidental| match accidental {
        ..0 => '-',
        0 => '=',
        1.. => '+',
    }));
    text.extend(note.octave.and_then(|digit| char::from_digit(digit.into(), 10)));
    text
}
