//! One channel of a MIDI file being read: the notes that are down, and the pitch wheel.

use std::collections::VecDeque;

use crate::performance::message::controller::{
    DATA_COARSE, DATA_FINE, NRPN_COARSE, NRPN_FINE, RESET_CONTROLLERS, RPN_COARSE, RPN_FINE,
};
use crate::score::{Beats, Note, SlidePoint};
use crate::theory::Pitch;

/// Notes that are never released must not make each later one slower.
const MOST_DOWN: usize = 256;
const USUAL_BEND_RANGE: f64 = 2.0;

/// Its methods are given all the notes read so far.
#[derive(Debug, Default)]
pub(super) struct ChannelReader {
    /// The oldest first.
    down: VecDeque<OpenNote>,
    /// From -1 to 1.
    bend: f64,
    /// The coarse and fine number of the registered parameter that data entry sets.
    parameter: Option<[u8; 2]>,
    /// In semitones, if the file has set it.
    bend_range: Option<f64>,
}

/// A note that waits for a note-off.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenNote {
    pub index: usize,
    pub key: u8,
    pub file_track: usize,
    /// Whether the file has one for it. If not, it lasts until its key next moves.
    pub is_released: bool,
}

impl OpenNote {
    /// Drums are often released at once, and must still sound.
    fn end(self, at: Beats, notes: &mut [Note]) {
        if let Some(note) = notes.get_mut(self.index) {
            note.duration = if at > note.start { at - note.start } else { Beats::note_value(256) };
        }
    }
}

impl ChannelReader {
    pub fn pitch(&self, key: u8) -> Pitch {
        let semitones = self.bend * self.bend_range.unwrap_or(USUAL_BEND_RANGE);
        Pitch::from_midi((f64::from(key) + semitones).clamp(0.0, 127.0))
    }

    pub fn notes_down(&self) -> usize {
        self.down.len()
    }

    pub fn press(&mut self, note: OpenNote, at: Beats, notes: &mut [Note]) {
        self.end_unreleased(note.key, at, notes);
        self.down.push_back(note);
        if self.down.len() > MOST_DOWN
            && let Some(oldest) = self.down.pop_front()
        {
            oldest.end(at, notes);
        }
    }

    /// Ends the oldest note on the key, of the same track if it has one.
    pub fn release(&mut self, key: u8, file_track: usize, at: Beats, notes: &mut [Note]) {
        self.end_unreleased(key, at, notes);
        let waits = |open: &OpenNote| open.key == key && open.is_released;
        let own = self.take(|open| waits(open) && open.file_track == file_track);
        if let Some(open) = own.or_else(|| self.take(waits)) {
            open.end(at, notes);
        }
    }

    fn end_unreleased(&mut self, key: u8, at: Beats, notes: &mut [Note]) {
        self.down.retain(|open| {
            let has_sounded = || notes.get(open.index).is_some_and(|note| note.start < at);
            let ends = open.key == key && !open.is_released && has_sounded();
            if ends {
                open.end(at, notes);
            }
            !ends
        });
    }

    pub fn release_all(&mut self, at: Beats, notes: &mut [Note]) {
        self.down.drain(..).for_each(|open| open.end(at, notes));
    }

    /// The note that began on the key at `start`, which no note-off will end from now on.
    pub fn take_begun<'a>(
        &mut self,
        key: u8,
        start: Beats,
        notes: &'a mut [Note],
    ) -> Option<&'a mut Note> {
        let open = self.take(|open| {
            open.key == key && notes.get(open.index).is_some_and(|note| note.start == start)
        })?;
        notes.get_mut(open.index)
    }

    /// Moves the wheel, and with it every note that is down.
    pub fn bend(&mut self, amount: i16, at: Beats, notes: &mut [Note]) {
        self.bend = f64::from(amount) / 8192.0;
        for open in &self.down {
            let (Some(note), pitch) = (notes.get_mut(open.index), self.pitch(open.key)) else {
                continue;
            };
            // A bend at a note's very start is its pitch, whichever message came first.
            if at == note.start {
                note.pitch = pitch;
            } else {
                let after = at - note.start;
                note.expression_mut().slide.push(SlidePoint { after, pitch, gradual: false });
            }
        }
    }

    pub fn is_bent(&self) -> bool {
        self.bend != 0.0
    }

    /// Says whether the controller was about the bend range, and so is used up.
    pub fn takes_controller(&mut self, number: u8, value: u8) -> bool {
        match (number, self.parameter) {
            (RPN_COARSE | RPN_FINE, _) => {
                self.parameter.get_or_insert([127; 2])[usize::from(number == RPN_FINE)] = value
            }
            (NRPN_COARSE | NRPN_FINE | RESET_CONTROLLERS, _) => self.parameter = None,
            (DATA_COARSE, Some([0, 0])) => self.bend_range = Some(value.into()),
            (DATA_FINE, Some([0, 0])) => {
                let semitones = self.bend_range.unwrap_or(USUAL_BEND_RANGE).floor();
                self.bend_range = Some(semitones + f64::from(value) / 100.0);
            }
            _ => {}
        }
        matches!(number, DATA_COARSE | DATA_FINE) && self.parameter == Some([0, 0])
    }

    fn take(&mut self, is_wanted: impl Fn(&OpenNote) -> bool) -> Option<OpenNote> {
        self.down.remove(self.down.iter().position(is_wanted)?)
    }
}
