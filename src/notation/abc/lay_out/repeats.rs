//! Repeats and endings: the order in which one voice's steps are played.

use std::ops::Range;

use crate::notation::abc::read::step::Step;
use crate::score::{Diagnostic, Diagnostics};

/// A stretch of steps that plays so many times.
#[derive(Debug)]
struct Section {
    steps: Range<usize>,
    passes: u32,
}

/// Gives `play` every step in playing order, until it fails.
/// Steps in a skipped ending are given as `None`, so that `play` can bound all the work.
pub fn unfold<'v, 'a>(
    steps: &'v [Step<'a>],
    diagnostics: &mut Diagnostics,
    mut play: impl FnMut(Option<&'v Step<'a>>) -> Result<(), Diagnostic>,
) -> Result<(), Diagnostic> {
    for section in sections(steps) {
        for pass in 1..=section.passes {
            let mut skipping = false;
            for step in steps.get(section.steps.clone()).unwrap_or_default() {
                if let Step::Ending(passes, span) = *step {
                    skipping = !passes.contains(pass);
                    if skipping && section.passes == 1 {
                        diagnostics.warn(
                            span,
                            "this ending is never played, since no repeat leads to it",
                            "close the ending before it with `:|`",
                        );
                    }
                }
                play(Some(step).filter(|_| !skipping))?;
                match *step {
                    Step::Bar(bar) if skipping => skipping = !bar.is_structural(),
                    Step::Bar(bar) if bar.closes > 0 && pass < section.passes => break,
                    _ => {}
                }
            }
        }
    }
    Ok(())
}

fn sections(steps: &[Step<'_>]) -> Vec<Section> {
    let mut sections = Vec::new();
    // Steps before `done` are in a section already; a `:|` would go back to `start`.
    let (mut done, mut start) = (0, 0);
    let mut open_colons = 0;
    let mut index = 0;
    while let Some(step) = steps.get(index) {
        index += 1;
        let Step::Bar(bar) = *step else { continue };
        if bar.closes > 0 {
            index = end_of_endings(steps, index);
            let endings = steps[start..index].iter().map(|step| match step {
                Step::Ending(passes, _) => passes.highest(),
                _ => 0,
            });
            let passes = endings.fold(bar.closes.max(open_colons).saturating_add(1), u32::max);
            sections.push(Section { steps: done..start, passes: 1 });
            sections.push(Section { steps: start..index, passes });
            (done, start) = (index, index);
            open_colons = colons_opened_before(steps, index);
        } else if bar.opens > 0 {
            (start, open_colons) = (index, bar.opens);
        } else if bar.double && done > 0 && open_colons == 0 {
            start = index;
        }
    }
    sections.push(Section { steps: done..steps.len(), passes: 1 });
    sections
}

fn colons_opened_before(steps: &[Step<'_>], index: usize) -> u32 {
    match steps[..index].last() {
        Some(Step::Bar(bar)) => bar.opens,
        _ => 0,
    }
}

/// The index after the later endings that follow the repeat sign just before `end`.
fn end_of_endings(steps: &[Step<'_>], mut end: usize) -> usize {
    while colons_opened_before(steps, end) == 0 {
        let mut following = steps.iter().enumerate().skip(end);
        let next = following.find(|(_, step)| match step {
            Step::Bar(bar) => bar.opens > 0 || bar.closes > 0,
            Step::Sound(_) | Step::Ending(..) => true,
            _ => false,
        });
        if !matches!(next, Some((_, Step::Ending(passes, _))) if !passes.contains(1)) {
            break;
        }
        let closer = following.find_map(|(index, step)| match step {
            Step::Bar(bar) if bar.is_structural() => Some(index + 1),
            Step::Ending(..) => Some(index),
            _ => None,
        });
        end = closer.unwrap_or(steps.len());
    }
    end
}
