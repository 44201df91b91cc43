//! One note as it sounds.

use crate::score::{Beats, Expression, Marks, Note, SlidePoint};
use crate::theory::{Pitch, Velocity};

const ACCENT: i32 = 20;

/// A note as it sounds. What performing does not change is read from the written one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PerformedNote<'a> {
    pub start: Beats,
    pub duration: Beats,
    pub pitch: Pitch,
    pub velocity: Velocity,
    pub written: &'a Note,
    /// In semitones. `pitch` includes it, and the written slide does not.
    pub(super) transposition: i32,
}

impl<'a> PerformedNote<'a> {
    pub fn as_written(written: &'a Note) -> Self {
        let Note { start, duration, pitch, velocity, .. } = *written;
        Self { start, duration, pitch, velocity, written, transposition: 0 }
    }

    #[inline]
    pub(super) fn articulated(written: &'a Note) -> Self {
        let (duration, velocity) = (written.sounding().duration, written.velocity);
        Self {
            start: onset(written),
            duration: match written.shortening() {
                1 => duration,
                parts => duration.part(1, parts),
            },
            velocity: if written.marks.accent { velocity.louder_by(ACCENT) } else { velocity },
            ..Self::as_written(written)
        }
    }

    #[inline]
    pub fn end(&self) -> Beats {
        self.start + self.duration
    }

    pub(super) fn expression(&self) -> Option<&'a Expression> {
        self.written.expression.as_deref()
    }

    pub(super) fn slides(&self) -> bool {
        !self.written.slide().is_empty()
    }

    pub(super) fn slide(&self) -> impl Iterator<Item = SlidePoint> + use<'a> {
        let semitones = f64::from(self.transposition);
        let points = self.written.slide().iter();
        points.map(move |&point| SlidePoint { pitch: point.pitch.transposed(semitones), ..point })
    }

    pub(super) fn transposed(self, semitones: i32) -> Self {
        let pitch = self.pitch.transposed(semitones.into());
        Self { pitch, transposition: self.transposition + semitones, ..self }
    }
}

#[inline]
pub(super) fn sounds_as_written(note: &Note) -> bool {
    note.expression.is_none()
        && note.marks == Marks::default()
        && note.start >= Beats::ZERO
        && note.duration > Beats::ZERO
}

#[inline]
pub(super) fn onset(note: &Note) -> Beats {
    note.sounding().start.max(Beats::ZERO)
}
