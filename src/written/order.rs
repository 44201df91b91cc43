//! The stretches of each voice in playing order, within the limits of a score.

use std::collections::BTreeMap;
use std::ops::Range;

use super::stretch::Boundary;
use super::walk::{self, Landing, Walk};
use super::{Conventions, Placed, Sign, SignScope, Stretch, Voice, WrittenScore};
use crate::score::limits::{self, Counter, PieceSize};
use crate::score::{Beats, Diagnostic, Diagnostics, Span};

#[derive(Debug, Default)]
pub struct Order {
    voices: Vec<Vec<Stretch>>,
    /// For each part that is played, when it starts and how many stretches each voice has by then.
    parts: Vec<(Beats, Vec<usize>)>,
    pub length: Beats,
}

impl Order {
    /// If the piece is too long when played out, it stops at the last jump that fits.
    pub fn of(score: &WrittenScore, diagnostics: &mut Diagnostics) -> Self {
        let mut order = Self { voices: vec![Vec::new(); score.voices.len()], ..Self::default() };
        let outcome = order.follow(score);
        diagnostics.accept(outcome);
        order
    }

    pub fn stretches(&self, voice: usize) -> &[Stretch] {
        self.voices.get(voice).map_or(&[], Vec::as_slice)
    }

    /// When each part starts, and each voice's stretches in it. A piece without parts has one.
    pub fn parts(&self) -> impl Iterator<Item = (Beats, Vec<&[Stretch]>)> {
        self.parts.iter().enumerate().map(|(index, (start, firsts))| {
            let next = self.parts.get(index + 1);
            let of_voice = |(voice, &first): (usize, &usize)| {
                let all = self.stretches(voice);
                let end = next.and_then(|(_, firsts)| firsts.get(voice).copied());
                all.get(first..end.unwrap_or(all.len())).unwrap_or_default()
            };
            (*start, firsts.iter().enumerate().map(of_voice).collect())
        })
    }

    fn follow(&mut self, score: &WrittenScore) -> Result<(), Diagnostic> {
        let everyone = 0..score.voices.len();
        let governed: Vec<Range<usize>> = match score.conventions.sign_scope {
            SignScope::OwnVoice => everyone.map(|voice| voice..voice + 1).collect(),
            SignScope::AllVoices => vec![everyone],
        };
        let routes: Vec<Route<'_>> =
            governed.into_iter().filter_map(|voices| Route::new(score, voices)).collect();
        let (letters, span) = score.part_order.clone().unwrap_or_default();
        let mut size = PieceSize::default();
        // The music before the first part is an introduction.
        for part in [None].into_iter().chain(letters.into_iter().map(Some)) {
            size.other_events.add(self.voices.len(), span)?;
            // All voices go on together, from where the longest has got to.
            let start = self.length;
            self.parts.push((start, self.voices.iter().map(Vec::len).collect()));
            for route in &routes {
                let mut now = start;
                for range in route.ranges.get(&part).into_iter().flatten() {
                    now = self.play(route, range, now, span, &mut size)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the stretches of a part that starts `now`, and gives the time at its end.
    fn play(
        &mut self,
        route: &Route<'_>,
        range: &PartRange,
        mut now: Beats,
        mut cause: Span,
        size: &mut PieceSize,
    ) -> Result<Beats, Diagnostic> {
        let mut jumps = Counter::new(limits::JUMPS, "repeats and jumps");
        let mut add = |from: Boundary, to: Boundary, cause: Span| {
            let stretch = Stretch { from, to, delay: now - from.at };
            now = limits::within_length(stretch.end(), cause)?;
            route.voices.iter().try_for_each(|voice| count(size, voice, &stretch, cause))?;
            for stretches in self.voices.iter_mut().skip(route.first).take(route.voices.len()) {
                stretches.push(stretch);
            }
            self.length = self.length.max(now);
            Ok(now)
        };
        let mut from = range.start;
        for (index, landing) in
            Walk::new(route.signs, &route.targets, range.signs.clone(), route.conventions)
        {
            let end = add(from, route.boundary(index), cause)?;
            from = match landing {
                Landing::After(target) => route.boundary(target),
                Landing::Start => range.start,
                Landing::Finish => return Ok(end),
            };
            cause = route.signs.get(index).map_or(cause, |sign| sign.span);
            jumps.add(1, cause)?;
        }
        add(from, range.end, cause)
    }
}

/// One list of signs, and the voices that follow it.
struct Route<'a> {
    signs: &'a [Placed<Sign>],
    targets: Vec<Option<usize>>,
    conventions: Conventions,
    voices: &'a [Voice],
    /// The index of the first of them in the score.
    first: usize,
    /// Where each part is written, perhaps in several places.
    ranges: BTreeMap<Option<char>, Vec<PartRange>>,
}

/// The music between two starts of parts.
struct PartRange {
    start: Boundary,
    signs: Range<usize>,
    end: Boundary,
}

impl<'a> Route<'a> {
    fn new(score: &'a WrittenScore, governed: Range<usize>) -> Option<Self> {
        let (first, voices) = (governed.start, score.voices.get(governed)?);
        let signs = voices.first()?.signs.as_slice();
        let (targets, conventions) = (walk::targets(signs), score.conventions);
        let mut route =
            Self { signs, targets, conventions, voices, first, ranges: BTreeMap::new() };

        let (mut part, mut start, mut first_sign) = (None, Boundary::START, 0);
        for (index, sign) in signs.iter().enumerate() {
            let Sign::Part(letter) = sign.value else { continue };
            let end = route.boundary(index);
            let range = PartRange { start, signs: first_sign..index, end };
            route.ranges.entry(part).or_default().push(range);
            (part, start, first_sign) = (Some(letter), end, index + 1);
        }
        let end = Boundary::end(voices.iter().map(|voice| voice.length).max()?);
        let range = PartRange { start, signs: first_sign..signs.len(), end };
        route.ranges.entry(part).or_default().push(range);
        Some(route)
    }

    /// The place just after a sign.
    fn boundary(&self, index: usize) -> Boundary {
        self.signs.get(index).map_or(Boundary::START, |sign| Boundary {
            at: sign.at,
            offset: (self.conventions.sign_scope == SignScope::OwnVoice).then_some(sign.span.end),
        })
    }
}

/// Counts what a stretch will add to a score, so that a runaway repeat is stopped before it is built.
fn count(
    size: &mut PieceSize,
    voice: &Voice,
    stretch: &Stretch,
    cause: Span,
) -> Result<(), Diagnostic> {
    let texts = (stretch.within(&voice.syllables).iter().map(|syllable| &syllable.value.text))
        .chain(stretch.within(&voice.chord_symbols).iter().map(|symbol| &symbol.value.0))
        .chain(stretch.within(&voice.markers).iter().map(|marker| &marker.value));
    let others = [
        1,
        texts.map(|text| limits::weight_of(text)).sum(),
        stretch.within(&voice.rests).len(),
        stretch.bar_lines(&voice.bar_lines).len(),
        stretch.within(&voice.signs).len(),
        stretch.within(&voice.meters).len(),
        stretch.within(&voice.keys).len(),
        stretch.within(&voice.clefs).len(),
        stretch.within(&voice.tempos).len(),
        stretch.within(&voice.tempo_directions).len(),
        stretch.within(&voice.pedals).len(),
        stretch.within(&voice.instruments).len(),
        stretch.within(&voice.controls).len(),
        stretch.within(&voice.fermatas).len(),
    ];
    size.notes.add(stretch.notes(&voice.notes).len(), cause)?;
    size.other_events.add(others.iter().sum(), cause)
}
