//! New lengths. One that no `*`, `/` and dots can spell gets a block of its own: `{dt c*5}`.

use num_traits::CheckedDiv;

use crate::notation::lml::parse::{parse, split_note};
use crate::notation::lml::write::{speed_word, timing, timing_text};
use crate::notation::lml::{Command, Node, Speed, Timing};
use crate::notation::rewrite::Replacement;
use crate::score::{Fraction, Span};

/// How often the block around a note may apply its `dt` or `ht`.
const MOST_TIMES: u32 = 12;

pub(super) fn resize(
    text: &str,
    targets: &[Span],
    factor: Fraction,
) -> Result<Vec<Replacement>, String> {
    let mut chosen = Vec::new();
    collect(text, &parse(text).nodes, targets, &mut chosen);
    let resized = chosen.iter().map(|note| note.resized(text, factor));
    resized.collect::<Option<_>>().ok_or_else(|| "LML cannot write that length".to_owned())
}

struct Chosen {
    /// The note, with the block that only scales it if it has one.
    whole: Span,
    note: Span,
    timing: Timing,
    /// Its length in the plain notes around it.
    length: Fraction,
}

fn collect(text: &str, nodes: &[Node], targets: &[Span], chosen: &mut Vec<Chosen>) {
    let target = |node: &Node, whole, scale: Fraction| match node.command {
        Command::Note(note) if targets.binary_search(&node.span).is_ok() => {
            let timing = note.timing;
            Some(Chosen { whole, note: node.span, timing, length: timing.factor() * scale })
        }
        _ => None,
    };
    for node in nodes {
        match &node.command {
            Command::Block(inside) => match sole_note(text, node.span, inside) {
                Some((note, scale)) => chosen.extend(target(note, node.span, scale)),
                None => collect(text, inside, targets, chosen),
            },
            _ => chosen.extend(target(node, node.span, Fraction::from(1))),
        }
    }
}

/// The note and the scale of a block written just as [`Chosen::resized`] writes one. Any other
/// block is the writer's own, and stays.
fn sole_note<'a>(text: &str, block: Span, inside: &'a [Node]) -> Option<(&'a Node, Fraction)> {
    let [first, note @ Node { command: Command::Note(_), .. }] = inside else { return None };
    let Command::Speed(speed @ (Speed::Double | Speed::Half), times @ 1..=MOST_TIMES) =
        first.command
    else {
        return None;
    };
    let is_tight = text.get(block.range())? == in_block(speed, times, text.get(note.span.range())?);
    Some(note).filter(|_| is_tight).zip(speed.factor(times))
}

impl Chosen {
    fn resized(&self, text: &str, factor: Fraction) -> Option<Replacement> {
        let (pitch, old) = split_note(text, self.note);
        let (pitch, old) = (text.get(pitch.range())?, text.get(old.range())?);
        let after_dot = old.strip_prefix('.').unwrap_or_default();
        let is_older = after_dot.starts_with(|next: char| next.is_ascii_digit());
        let note = |length| {
            let timing =
                Timing { at: self.timing.at, ..timing(length, self.timing.dots, is_older)? };
            Some(format!("{pitch}{}", timing_text(timing, is_older)))
        };

        let length = self.length * factor;
        let mut blocks =
            (1..=MOST_TIMES).flat_map(|times| [(Speed::Double, times), (Speed::Half, times)]);
        let text = note(length).or_else(|| {
            blocks.find_map(|(speed, times)| {
                Some(in_block(speed, times, &note(length.checked_div(&speed.factor(times)?)?)?))
            })
        })?;
        Some(Replacement { span: self.whole, text })
    }
}

fn in_block(speed: Speed, times: u32, note: &str) -> String {
    format!("{{{} {note}}}", speed_word(speed, times))
}
