//! Where each voice's sounds fall in time, with parts and repeats played out.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::repeats;
use crate::notation::abc::read::Tune;
use crate::notation::abc::read::context::Context;
use crate::notation::abc::read::step::{Sound, Step};
use crate::notation::abc::read::voice::Voice;
use crate::score::{Beats, Change, ControlKind, Diagnostic, Diagnostics, Marker, Span, limits};
use crate::theory::Channel;

/// Bar lines and skipped endings take work too, though they make no notes.
const MOST_STEPS: usize = 8 * limits::NOTES;

/// One playing of a sound.
#[derive(Clone, Copy, Debug)]
pub struct Placed<'v> {
    pub start: Beats,
    pub sound: &'v Sound<'v>,
    /// 0 for the voice itself, then one more for each `&` in the bar.
    pub layer: usize,
}

/// One voice, as played.
#[derive(Debug, Default)]
pub struct Timeline<'v> {
    pub sounds: Vec<Placed<'v>>,
    pub contexts: Vec<Change<Rc<Context>>>,
    pub controls: Vec<Change<(Option<Channel>, ControlKind)>>,
    pub markers: Vec<Marker>,
    bar_lines: Vec<Beats>,
    now: Beats,
    layer: usize,
    bar_start: Beats,
    /// Where the first layer of the bar ended.
    resume: Beats,
}

#[derive(Debug, Default)]
pub struct Played<'v> {
    pub voices: Vec<Timeline<'v>>,
    /// For each part, those of its longest voice.
    pub bar_lines: Vec<Beats>,
    pub length: Beats,
    steps: usize,
    notes: usize,
    /// The place to blame when a limit is passed.
    last_span: Span,
}

pub fn play<'v>(tune: &'v Tune<'v>, diagnostics: &mut Diagnostics) -> Played<'v> {
    let mut played = Played::default();
    played.voices.resize_with(tune.voices.len(), Timeline::default);
    let parts: Vec<Parts> = tune.voices.iter().map(Parts::of).collect();
    let order = order(tune, diagnostics);
    played.last_span = tune.order.as_ref().map(|order| order.span).unwrap_or_default();
    for part in order {
        let outcome =
            tune.voices.iter().zip(&parts).enumerate().try_for_each(|(index, (voice, parts))| {
                let stretches = parts.stretches(part).iter();
                played.play_voice(
                    index,
                    stretches.filter_map(|range| voice.steps.get(range.clone())),
                    diagnostics,
                )
            });
        played.warn_if_out_of_step(diagnostics);
        played.end_part();
        if diagnostics.accept(outcome).is_none() {
            break;
        }
    }
    played
}

#[derive(Clone, Copy, Debug)]
enum Part {
    /// The tune as written, when it has no order of parts.
    Whole,
    /// The music before the first label.
    Introduction,
    Lettered(char),
}

/// Where a voice's parts lie among its steps.
struct Parts {
    whole: Range<usize>,
    introduction: Range<usize>,
    lettered: HashMap<char, Vec<Range<usize>>>,
}

impl Parts {
    fn of(voice: &Voice<'_>) -> Self {
        let mut lettered = HashMap::<char, Vec<_>>::new();
        let mut end = voice.steps.len();
        for &(letter, start) in voice.parts.iter().rev() {
            if start < end {
                lettered.entry(letter).or_default().push(start..end);
            }
            end = start;
        }
        lettered.values_mut().for_each(|stretches| stretches.reverse());
        Self { whole: 0..voice.steps.len(), introduction: 0..end, lettered }
    }

    fn stretches(&self, part: Part) -> &[Range<usize>] {
        match part {
            Part::Whole => std::slice::from_ref(&self.whole),
            Part::Introduction => std::slice::from_ref(&self.introduction),
            Part::Lettered(letter) => self.lettered.get(&letter).map_or(&[], Vec::as_slice),
        }
    }
}

fn order(tune: &Tune<'_>, diagnostics: &mut Diagnostics) -> Vec<Part> {
    let Some(order) = &tune.order else { return vec![Part::Whole] };
    let is_labelled = |letter: &char| {
        tune.voices.iter().flat_map(|voice| &voice.parts).any(|(label, _)| label == letter)
    };
    let missing = ('A'..='Z').find(|letter| order.parts.contains(letter) && !is_labelled(letter));
    if let Some(letter) = missing {
        diagnostics.warn(
            order.span,
            format!("the tune has no part {letter}; it is skipped"),
            format!("put a line `P:{letter}` where that part starts"),
        );
    }
    [Part::Introduction]
        .into_iter()
        .chain(order.parts.iter().copied().map(Part::Lettered))
        .collect()
}

impl<'v> Played<'v> {
    fn play_voice(
        &mut self,
        index: usize,
        mut stretches: impl Iterator<Item = &'v [Step<'v>]>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Diagnostic> {
        let Some(timeline) = self.voices.get_mut(index) else { return Ok(()) };
        (timeline.now, timeline.bar_start) = (self.length, self.length);
        let outcome = stretches.try_for_each(|steps| {
            repeats::unfold(steps, diagnostics, |step| {
                self.steps += 1;
                if let Some(Step::Sound(sound)) = step {
                    self.notes +=
                        (sound.tones.len() + sound.graces().len()).max(1) + sound.syllables().len();
                    self.last_span = sound.span;
                }
                if self.notes > limits::NOTES || self.steps > MOST_STEPS {
                    return Err(super::too_many_notes(self.last_span));
                }
                step.map_or(Ok(()), |step| timeline.play(step))
            })
        });
        timeline.leave_overlay();
        outcome
    }

    /// Bar lengths are free, but a bar of odd length that no other voice shares is a slip.
    fn warn_if_out_of_step(&self, diagnostics: &mut Diagnostics) {
        let barred = || self.voices.iter().filter(|voice| !voice.bar_lines.is_empty());
        let Some(first) = barred().next() else { return };
        for voice in barred().skip(1) {
            let slips =
                [voice.first_slip(first, self.length), first.first_slip(voice, self.length)];
            if let Some((_, warning)) = slips.into_iter().flatten().min_by_key(|&(at, _)| at) {
                diagnostics.push(warning);
            }
        }
    }

    /// All voices go on together, from where the longest has got to.
    fn end_part(&mut self) {
        let longest = self.voices.iter_mut().rev().max_by_key(|voice| voice.now);
        if let Some(longest) = longest {
            self.length = longest.now.max(self.length);
            self.bar_lines.append(&mut longest.bar_lines);
        }
        self.voices.iter_mut().for_each(|voice| voice.bar_lines.clear());
    }
}

impl<'v> Timeline<'v> {
    fn play(&mut self, step: &'v Step<'v>) -> Result<(), Diagnostic> {
        let at = self.now;
        match *step {
            Step::Sound(ref sound) => {
                let is_countable = |end: &Beats| end.to_f64() <= limits::BEATS as f64;
                self.now = at.checked_add(sound.length).filter(is_countable).ok_or_else(|| {
                    Diagnostic::error(
                        sound.span,
                        format!(
                            "the tune stops here: it is longer than {} beats, or its lengths are too fine to add up",
                            limits::BEATS
                        ),
                        "use shorter notes and simpler fractions",
                    )
                })?;
                self.sounds.push(Placed { start: at, sound, layer: self.layer });
                let is_new = |last: &Change<_>| !Rc::ptr_eq(&last.value, &sound.context);
                if self.layer == 0 && self.contexts.last().is_none_or(is_new) {
                    self.contexts.push(Change { at, value: Rc::clone(&sound.context) });
                }
            }
            Step::Bar(_) => {
                self.leave_overlay();
                self.bar_start = self.now;
                if self.bar_lines.last() != Some(&self.now) {
                    self.bar_lines.push(self.now);
                }
            }
            Step::Overlay => {
                if self.layer == 0 {
                    self.resume = at;
                }
                self.layer += 1;
                self.now = self.bar_start;
            }
            Step::Control(channel, kind) => {
                self.controls.push(Change { at, value: (channel, kind) })
            }
            Step::Label(text) => self.markers.push(Marker { at, text: text.to_owned() }),
            Step::Ending(..) => {}
        }
        Ok(())
    }

    /// The first bar after `part_start` that fits neither the meter nor the other voice.
    fn first_slip(&self, other: &Self, part_start: Beats) -> Option<(Beats, Diagnostic)> {
        let starts = [part_start].into_iter().chain(self.bar_lines.iter().copied());
        starts.zip(&self.bar_lines).find_map(|(start, &end)| {
            let is_shared = |line| line == part_start || other.bar_lines.binary_search(&line).is_ok();
            if is_shared(end) || !is_shared(start) || end >= other.now {
                return None;
            }
            let context = self.context_at(start)?;
            let meter = context.meter.filter(|meter| !(end - start).is_multiple_of(meter.bar()))?;
            // A bar that a repeat sign splits in two still ends where it should.
            self.bar_lines.binary_search(&(start + meter.bar())).err()?;
            let last = self.sounds.get(self.sounds.partition_point(|placed| placed.start < end).checked_sub(1)?)?;
            let [written, full] = [end - start, meter.bar()].map(|length| length.checked_div(context.unit()).unwrap_or_default());
            let message = format!("this bar has {written} units where {meter} has {full}, so the voices fall out of step");
            Some((end, Diagnostic::warning(last.sound.span, message, "change a length, or fill the bar with a rest")))
        })
    }

    fn leave_overlay(&mut self) {
        if self.layer > 0 {
            (self.now, self.layer) = (self.resume, 0);
        }
    }

    pub fn context_at(&self, at: Beats) -> Option<&Context> {
        let first = self.contexts.first().map(|change| &change.value);
        Change::in_force(&self.contexts, at).or(first).map(Rc::as_ref)
    }
}
