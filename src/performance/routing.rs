//! How the channels are used, which must be known of the whole piece before any of it is sent.

use std::iter;

use super::channels::Channels;
use super::note::PerformedNote;
use super::tuning::{self, Tuner};
use crate::score::{Control, ControlKind, Score};
use crate::theory::Channel;

#[derive(Debug)]
pub(super) struct Routing {
    pub channels: Channels,
    setups: [ChannelSetup; Channel::COUNT],
    /// The channels that each will borrow for its bends. They need its settings from the start.
    borrowed: [Vec<Channel>; Channel::COUNT],
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChannelSetup {
    /// The track of its first note. The drums' channel needs no opening, and has none.
    pub first_track: Option<usize>,
    /// In semitones, if any of its notes is bent.
    pub bend_range: Option<u8>,
}

impl Routing {
    /// `notes` are in order of time.
    pub fn new<'a>(score: &Score, notes: impl Iterator<Item = PerformedNote<'a>> + Clone) -> Self {
        let (setups, borrowed) = Default::default();
        let mut routing = Self { channels: Channels::assign(score), setups, borrowed };
        routing.find_first_tracks(notes.clone());
        if routing.channels.may_bend {
            routing.find_bend_ranges(notes.clone());
        }
        if routing.setups.iter().any(|setup| setup.bend_range.is_some()) {
            routing.widen_bend_ranges(&score.controls);
            routing.borrow_channels(notes);
        }
        routing
    }

    #[inline]
    pub fn setup(&self, channel: Channel) -> ChannelSetup {
        self.setups[channel.index()]
    }

    /// The control's own channel, and those borrowed for it.
    pub fn channels_for(&self, control: &Control) -> impl Iterator<Item = Channel> {
        let with_borrowed =
            |own: Channel| iter::once(own).chain(self.borrowed[own.index()].iter().copied());
        self.channels.of_control(control).map(with_borrowed).into_iter().flatten()
    }

    fn find_first_tracks<'a>(&mut self, notes: impl Iterator<Item = PerformedNote<'a>>) {
        let mut unheard = self.channels.melodic_in_use();
        for PerformedNote { written, .. } in notes.filter(|note| note.pitch.key().is_some()) {
            let channel = self.channels.of_note(written);
            let first_track = &mut self.setups[channel.index()].first_track;
            if first_track.is_none() && channel != Channel::PERCUSSION {
                *first_track = Some(written.track);
                unheard = unheard.saturating_sub(1);
            }
            if unheard == 0 {
                break;
            }
        }
    }

    fn find_bend_ranges<'a>(&mut self, notes: impl Iterator<Item = PerformedNote<'a>>) {
        for note in notes {
            if let Some(needed) = tuning::range_needed(&note) {
                let setup = &mut self.setups[self.channels.of_note(note.written).index()];
                setup.bend_range = setup.bend_range.max(Some(needed));
            }
        }
    }

    fn widen_bend_ranges(&mut self, controls: &[Control]) {
        for control in controls {
            if let ControlKind::BendRange(asked) = control.kind
                && let Some(channel) = self.channels.of_control(control)
                && let Some(range) = &mut self.setups[channel.index()].bend_range
            {
                *range = asked.max(*range);
            }
        }
    }

    /// Tunes every note in advance. The stream's own tuner then makes the same choices.
    fn borrow_channels<'a>(&mut self, notes: impl Iterator<Item = PerformedNote<'a>>) {
        let mut tuner = Tuner::new(self.channels.free.clone());
        for note in notes {
            let own = self.channels.of_note(note.written);
            if let (Some(key), Some(range)) = (note.pitch.key(), self.setup(own).bend_range) {
                let (channel, _) = tuner.place(&note, own, tuning::bend(key, note.pitch, range));
                let setup = &mut self.setups[channel.index()];
                setup.first_track.get_or_insert(note.written.track);
                setup.bend_range = Some(range);
            }
        }
        self.borrowed = tuner.borrowed;
    }
}
