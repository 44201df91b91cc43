//! The calls that hold for a whole piece, and its parts side by side.

use itertools::Itertools;

use super::calls;
use super::part::{PartPlace, PartPrinter};
use crate::layout::{Layout, Losses, Staff};
use crate::notation::words::facts;
use crate::theory::Channel;

pub(super) fn piece(layout: &Layout, losses: &mut Losses) -> String {
    let bars = layout.metered_bars(losses);
    let mut lines = Vec::from_iter(layout.title.iter().map(|title| calls::label("title", title)));
    lines.extend(facts(&layout.metadata).map(|(name, value)| match name {
        "copyright" | "comment" => calls::label(name, value),
        _ => calls::label("comment", &format!("{name}: {value}")),
    }));
    let mut opening = vec![calls::tempo(layout.tempo)];
    opening.extend(bars.first().and_then(|bar| calls::meter(bar.meter?, losses)));
    let key = layout.staves.first().and_then(|staff| staff.plain_keys().first().copied());
    opening.extend(key.map(|key| calls::key(key.value, losses)));
    lines.push(opening.join(" "));

    let (channels, is_alone) = (channels(&layout.staves, losses), layout.staves.len() == 1);
    let parts = layout.staves.iter().zip(channels).enumerate().map(|(index, (staff, channel))| {
        let track = u8::try_from(index + 1).unwrap_or(u8::MAX);
        PartPrinter::print(staff, PartPlace { track, channel, is_alone }, &bars, losses)
    });
    match parts.collect_vec().as_slice() {
        [] => {}
        [part] => lines.extend([String::new(), part.join("\n")]),
        parts => {
            let parts = parts.iter().map(|part| format!("  {{ {}\n  }}", part.join("\n    ")));
            lines.push(format!("\n[\n{}\n]", parts.format("\n\n")));
        }
    }
    lines.join("\n") + "\n"
}

/// Each staff has its own, or if they are too few, shares that of its instrument.
fn channels(staves: &[Staff], losses: &mut Losses) -> Vec<Channel> {
    let free = Vec::from_iter(Channel::all().filter(|&channel| channel != Channel::PERCUSSION));
    let must_share = staves.iter().filter(|staff| !staff.is_percussion()).count() > free.len();
    let mut programs = Vec::new();
    let channel = |staff: &Staff| {
        if staff.is_percussion() {
            return Channel::PERCUSSION;
        }
        let program = staff.instrument.program.unwrap_or_default();
        let shared = programs.iter().position(|&known| must_share && known == program);
        let index = shared.unwrap_or(programs.len());
        programs.extend(shared.is_none().then_some(program));
        if index >= free.len() {
            losses.add("there are more instruments than MIDI channels, so some sound as others");
        }
        free.get(index % free.len()).copied().unwrap_or(Channel::FIRST)
    };
    staves.iter().map(channel).collect()
}
