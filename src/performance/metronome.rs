//! The metronome's clicks, during a piece and before it.

use std::sync::LazyLock;

use super::Message;
use super::note::PerformedNote;
use super::packet::TimedPacket;
use crate::score::{Beats, Measure, Note, Span, limits};
use crate::theory::{Channel, Pitch, Velocity};

/// The metronome belongs to no track of the score.
const TRACK: usize = usize::MAX;
const HIGH_WOOD_BLOCK: u8 = 76;
const LOW_WOOD_BLOCK: u8 = 77;

static DOWNBEAT: LazyLock<Note> = LazyLock::new(|| drum(HIGH_WOOD_BLOCK, 110));
static OTHER_BEAT: LazyLock<Note> = LazyLock::new(|| drum(LOW_WOOD_BLOCK, 80));

fn drum(key: u8, velocity: i32) -> Note {
    let (pitch, velocity) = (Pitch::from_midi(key.into()), Velocity::clamped(velocity));
    let note =
        Note::new(Beats::ZERO, Beats::note_value(64), pitch, velocity, TRACK, Span::default());
    Note { channel: Some(Channel::PERCUSSION), ..note }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Click {
    pub at: Beats,
    drum: &'static Note,
}

impl Click {
    /// The note-on, and the note-off.
    pub fn messages(self) -> [Message; 2] {
        let key = self.drum.pitch.midi() as u8;
        [
            Message::note_on(Channel::PERCUSSION, key, self.drum.velocity.get()),
            Message::note_off(Channel::PERCUSSION, key, Message::PLAIN_RELEASE),
        ]
    }
}

fn all_clicks(bars: &[Measure]) -> impl Iterator<Item = Click> + Clone {
    let all = bars.iter().flat_map(|bar| clicks(bar).filter(|click| click.at >= bar.start));
    all.take(limits::NOTES)
}

pub(super) fn notes(bars: &[Measure]) -> impl Iterator<Item = PerformedNote<'_>> + Clone {
    all_clicks(bars)
        .map(|click| PerformedNote { start: click.at, ..PerformedNote::as_written(click.drum) })
}

/// Those before `end` as messages, for a piece that brings its own.
pub(super) fn packets(bars: &[Measure], end: Beats) -> impl Iterator<Item = TimedPacket> {
    all_clicks(bars).take_while(move |click| click.at < end).flat_map(|click| {
        let timed = [click.at, click.at + click.drum.duration].into_iter().zip(click.messages());
        timed.map(|(at, message)| TimedPacket { at, packet: message.into() })
    })
}

/// A click on each counted beat of a bar, from its downbeat.
fn clicks(bar: &Measure) -> impl Iterator<Item = Click> + Clone + use<> {
    let (downbeat, end, pulse) = (bar.downbeat(), bar.end(), bar.meter.unwrap_or_default().pulse());
    let all = (0..).map(move |beat| Click {
        at: downbeat + pulse.part(beat, 1),
        drum: if beat == 0 { &DOWNBEAT } else { &OTHER_BEAT },
    });
    all.take_while(move |click| click.at < end)
}

/// A whole bar of clicks, and then those of `bar` that come before `start`.
pub(super) fn count_in(bar: &Measure, start: Beats) -> Vec<Click> {
    const MOST_CLICKS: usize = 64;
    let length = bar.meter.unwrap_or_default().bar();
    let before = Measure { number: 1, start: bar.downbeat() - length, duration: length, ..*bar };
    let all = clicks(&before).chain(clicks(bar)).take_while(|click| click.at < start);
    let mut clicks: Vec<Click> = all.take(1 << 16).collect();
    clicks.split_off(clicks.len().saturating_sub(MOST_CLICKS))
}
