//! New lengths. One that no `*`, `/` and dots can spell gets a block of its own: `{dt c*5}`.

use num_traits::CheckedDiv;

use crate::notation::lml::parse::{parse, split_note};
use crate::notation::lml::{Command, Node, Speed, Timing};
use crate::notation::rewrite::Replacement;
use crate::score::{Fraction, Span};

/// How often the block around a note may apply its `dt` or `ht`.
const MOST_TIMES: u32 = 12;
/// `c/3...` is five eighths of a beat, but nobody would write that.
const READABLE_DOTS: u8 = 2;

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
        let most_dots = self.timing.dots.max(READABLE_DOTS);
        let note = |length| {
            let timing = Timing { at: self.timing.at, ..timing(length, most_dots, is_older)? };
            Some(format!("{pitch}{}", spelled(timing, is_older)))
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

/// The way to write a length with the fewest dots. The older spelling has only multipliers.
fn timing(length: Fraction, most_dots: u8, is_older: bool) -> Option<Timing> {
    let term = |term: &i64| u16::try_from(*term).ok().filter(|&term| term <= Timing::LARGEST);
    let with_dots = |dots| {
        let dotted = Timing { dots, ..Timing::PLAIN };
        let undotted = length.checked_div(&dotted.factor())?;
        let multiplier = match is_older {
            true => u32::try_from(*undotted.numer()).ok()?,
            false => term(undotted.numer())?.into(),
        };
        let divisor = term(undotted.denom())?;
        (multiplier == 1 || divisor == 1)
            .then_some(Timing { divisor, ..dotted.with_multiplier(multiplier) })
    };
    match is_older {
        true => with_dots(0).filter(|timing| timing.divisor == 1),
        false => (0..=most_dots).find_map(with_dots),
    }
}

fn spelled(timing: Timing, is_older: bool) -> String {
    let Timing { full_multiplier: multiplier, divisor, dots, at, .. } = timing;
    let length = match (multiplier, divisor) {
        (1, 1) if !is_older || at.is_none() => String::new(),
        _ if is_older => format!(".{multiplier}"),
        (_, 1) => format!("*{multiplier}"),
        _ => format!("/{divisor}"),
    };
    let at = at.map(|at| format!("{}{at}", if is_older { '.' } else { '@' }));
    length + &".".repeat(dots.into()) + &at.unwrap_or_default()
}

fn in_block(speed: Speed, times: u32, note: &str) -> String {
    let word = if speed == Speed::Half { "ht" } else { "dt" };
    let count = if times == 1 { String::new() } else { times.to_string() };
    format!("{{{word}{count} {note}}}")
}
