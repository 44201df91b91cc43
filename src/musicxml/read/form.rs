//! Repeat signs, endings and jumps, mended where programs write them loosely.

use crate::musicxml::syntax::FormSyntax;
use crate::score::Beats;
use crate::written::{FormMark, Navigation, Passes, Placed, Sign, signs_of};

pub fn repeats_after_jumps(form: &[Placed<FormSyntax>]) -> bool {
    form.iter().any(|it| matches!(it.value, FormSyntax::BackwardRepeat { after_jump: true, .. }))
}

/// `edges` are those of the measures.
pub fn signs(mut form: Vec<Placed<FormSyntax>>, edges: &[Beats]) -> Vec<Placed<Sign>> {
    form.sort_by_key(|mark| mark.at);
    let repeats = form.iter().filter_map(|mark| match mark.value {
        FormSyntax::ForwardRepeat => Some(mark.with(FormMark::RepeatBegin { times: None })),
        FormSyntax::BackwardRepeat { times, .. } => {
            Some(mark.with(FormMark::RepeatEnd { voice: 0, times }))
        }
        _ => None,
    });
    let jumps = jumps(&form).into_iter().map(|jump| jump.with(FormMark::Navigation(jump.value)));
    signs_of(repeats.chain(endings(&form, edges)).chain(jumps).collect())
}

/// A bracket may be drawn shorter than its ending, or never be closed.
fn endings(form: &[Placed<FormSyntax>], edges: &[Beats]) -> Vec<Placed<FormMark>> {
    let moments = |is_wanted: fn(&FormSyntax) -> bool| -> Vec<Beats> {
        form.iter().filter(|mark| is_wanted(&mark.value)).map(|mark| mark.at).collect()
    };
    let stops = moments(|mark| matches!(mark, FormSyntax::EndingStop));
    let forwards = moments(|mark| matches!(mark, FormSyntax::ForwardRepeat));
    let backwards = moments(|mark| matches!(mark, FormSyntax::BackwardRepeat { .. }));
    let mut starts: Vec<Placed<&Passes>> = (form.iter())
        .filter_map(|mark| match &mark.value {
            FormSyntax::EndingStart(passes) => Some(mark.with(passes)),
            _ => None,
        })
        .collect();
    starts.dedup_by_key(|start| start.at);

    let ending = |(index, start): (usize, &Placed<&Passes>)| {
        let after = |all: &[Beats]| all.get(all.partition_point(|&at| at <= start.at)).copied();
        let next = starts.get(index + 1);
        let is_within = |&end: &Beats| next.is_none_or(|next| end <= next.at);
        let leads_on = |&end: &Beats| {
            let is_followed = next.is_some_and(|next| next.at == end && !next.value.contains(1));
            (is_followed || start.value.contains(1)) && after(&forwards).is_none_or(|at| end <= at)
        };
        let closes = [after(&backwards).filter(leads_on), after(&stops), after(edges)];
        let end = closes.into_iter().flatten().find(is_within)?;
        Some(start.with(FormMark::Ending { passes: start.value.clone(), end }))
    };
    starts.iter().enumerate().filter_map(ending).collect()
}

/// Those that sound, or the printed ones in a file that does not say where to go back.
fn jumps(form: &[Placed<FormSyntax>]) -> Vec<Placed<Navigation>> {
    let is_return = |jump: &&Placed<Navigation>| matches!(jump.value, Navigation::Return { .. });
    let (mut sounding, mut printed) = (Vec::new(), Vec::new());
    for mark in form {
        match mark.value {
            FormSyntax::Jump(jump) => sounding.push(mark.with(jump)),
            FormSyntax::PrintedJump(jump) => printed.push(mark.with(jump)),
            _ => {}
        }
    }
    if sounding.iter().any(|jump| is_return(&jump)) {
        return sounding;
    }
    // The sign for "to coda" is the coda's own.
    let last_return = printed.iter().rfind(is_return).map_or(Beats::ZERO, |jump| jump.at);
    for jump in printed.iter_mut().filter(|it| it.value == Navigation::Coda && it.at < last_return)
    {
        jump.value = Navigation::ToCoda;
    }
    [sounding, printed].concat()
}
