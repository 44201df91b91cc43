//! Bar lines, with the signs of repeats, endings and jumps.

use itertools::Itertools;

use crate::layout::Bar;
use crate::written::Navigation;

/// What opens a bar at the start of a line.
pub(super) fn opening(bars: &[Bar], index: usize) -> String {
    let Some(bar) = bars.get(index) else { return String::new() };
    let repeat = bar.starts_repeat.map(|times| format!("|{} ", colons(times, bars, index)));
    // In a voice with layers, abc2midi finds an ending only after a bar line on its own line.
    let stroke = if repeat.is_some() { '[' } else { '|' };
    let ending = ending(bar).map(|passes| format!("{stroke}{passes} "));
    repeat.into_iter().chain(ending).collect()
}

/// What closes a bar and, unless the line ends there, opens the next.
pub(super) fn closing(bars: &[Bar], index: usize, ends_line: bool) -> String {
    let Some(bar) = bars.get(index) else { return String::new() };
    let next = bars.get(index + 1);
    let opened = next.filter(|_| !ends_line);
    let closes = bar.ends_repeat.map(|times| if bar.ends_ending { ":" } else { colon_run(times) });
    let opens = opened.and_then(|next| next.starts_repeat).map(|it| colons(it, bars, index + 1));
    let leads_on = |next: &Bar| !next.starts_ending.is_empty() || opens.is_some();
    let line = match (closes, next) {
        (Some(closes), _) => format!("{closes}|"),
        (None, None) => "|]".to_owned(),
        (None, Some(next)) if bar.ends_section && !leads_on(next) => "||".to_owned(),
        (None, Some(_)) => "|".to_owned(),
    };
    let line = match opens {
        Some(opens) if closes.is_some() => format!("{line}|{opens}"),
        opens => line + opens.unwrap_or_default(),
    };
    match opened.and_then(ending) {
        Some(passes) if line.ends_with('|') => line + &passes,
        Some(passes) => format!("{line} [{passes}"),
        None => line,
    }
}

/// Those that open the repeat at `index`. If it has endings, their numbers count its passes.
fn colons(times: u32, bars: &[Bar], index: usize) -> &'static str {
    let end = bars.iter().skip(index).find(|bar| bar.ends_repeat.is_some());
    if end.is_some_and(|bar| bar.ends_ending) { ":" } else { colon_run(times) }
}

/// A repeat with more passes than this can show is found wrong, and written out.
fn colon_run(times: u32) -> &'static str {
    const COLONS: &str = ":::::::::::::::";
    COLONS.get(..times.saturating_sub(1) as usize).unwrap_or(COLONS)
}

fn ending(bar: &Bar) -> Option<String> {
    Some(bar.starts_ending.iter().join(",")).filter(|passes| !passes.is_empty())
}

pub(super) fn navigation(mark: Navigation) -> &'static str {
    match mark {
        Navigation::Fine => "!fine!",
        Navigation::ToCoda => "!dacoda!",
        Navigation::Return { to_segno: false, al_fine: false } => "!D.C.!",
        Navigation::Return { to_segno: false, al_fine: true } => "!D.C.alfine!",
        Navigation::Return { to_segno: true, al_fine: false } => "!D.S.!",
        Navigation::Return { to_segno: true, al_fine: true } => "!D.S.alfine!",
        Navigation::Segno => "!segno!",
        Navigation::Coda => "!coda!",
    }
}

/// ABC follows a jump only in a tune that has a Fine or a coda.
pub(super) fn needs_last_fine(bars: &[Bar]) -> bool {
    let marks = || bars.iter().flat_map(|bar| bar.jumps.iter().chain(&bar.landings));
    marks().any(|mark| matches!(mark, Navigation::Return { .. }))
        && !marks().any(|mark| matches!(mark, Navigation::Fine | Navigation::Coda))
}
