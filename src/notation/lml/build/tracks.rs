//! The written tracks and their staves.

use std::collections::BTreeMap;

use super::header::field;
use crate::notation::lml::Field;
use crate::score::{Beats, Change, Clef, Diagnostics, Note, ScoreBuilder};
use crate::theory::Pitch;

/// The notes from here to [`HIGHEST_IN_BASS`] read well in either clef.
const LOWEST_IN_TREBLE: Pitch = Pitch::from_midi(56.0);
const HIGHEST_IN_BASS: Pitch = Pitch::from_midi(64.0);
const MIDDLE_C: Pitch = Pitch::from_midi(60.0);

/// Lists the tracks in order of number, and points the notes at them.
pub(super) fn add(
    tracks: BTreeMap<u32, Vec<Change<Clef>>>,
    frontmatter: &[Field],
    builder: &mut ScoreBuilder,
) {
    let numbers: Vec<usize> = tracks.keys().map(|&number| number as usize).collect();
    let first_clefs = tracks.values().map(|clefs| clefs.iter().map(|clef| clef.at).min());
    let mut openings: Vec<_> =
        first_clefs.map(|end| OpeningNotes { end, ..OpeningNotes::default() }).collect();
    for note in builder.notes_mut() {
        note.track = numbers.partition_point(|&number| number < note.track);
        if let Some(opening) = openings.get_mut(note.track) {
            opening.include(note);
        }
    }

    let for_all = staff(frontmatter, "staff", &mut builder.diagnostics);
    for ((number, mut clefs), opening) in tracks.into_iter().zip(openings) {
        let track = builder.add_track(format!("Track {number}"), false);
        let asked = staff(frontmatter, &format!("staff{number}"), &mut builder.diagnostics);
        if let Some(first) = asked.or(for_all).or(opening.staff()) {
            builder.set_clef(track, Beats::ZERO, first);
        }
        clefs.sort_by_key(|clef| clef.at);
        let moments = clefs.chunk_by(|earlier, later| earlier.at == later.at);
        for clef in moments.filter_map(|clefs| clefs.iter().copied().reduce(joined)) {
            builder.set_clef(track, clef.at, clef.value);
        }
    }
}

/// A treble and a bass clef at one moment make a grand staff.
fn joined(earlier: Change<Clef>, later: Change<Clef>) -> Change<Clef> {
    match (earlier.value, later.value) {
        (Clef::Treble | Clef::Grand, Clef::Bass) | (Clef::Bass | Clef::Grand, Clef::Treble) => {
            Change { value: Clef::Grand, ..later }
        }
        _ => later,
    }
}

/// The staff that a line of frontmatter asks for.
fn staff(frontmatter: &[Field], key: &str, diagnostics: &mut Diagnostics) -> Option<Clef> {
    let field = field(frontmatter, key)?;
    let staves = [Clef::Grand, Clef::Treble, Clef::Bass, Clef::Alto];
    let staff = staves.into_iter().find(|clef| clef.name().eq_ignore_ascii_case(&field.value));
    if staff.is_none() {
        let message = "expected `grand`, `treble`, `bass` or `alto`";
        diagnostics.warn(field.span, message, "write it as in `# staff: grand`");
    }
    staff
}

/// The notes of a track before its first clef.
#[derive(Clone, Copy, Debug, Default)]
struct OpeningNotes {
    end: Option<Beats>,
    count: usize,
    below_middle_c: usize,
    has_low: bool,
    has_high: bool,
}

impl OpeningNotes {
    fn include(&mut self, note: &Note) {
        if self.end.is_none_or(|end| note.start < end) {
            self.count += 1;
            self.below_middle_c += usize::from(note.pitch < MIDDLE_C);
            self.has_low |= note.pitch < LOWEST_IN_TREBLE;
            self.has_high |= note.pitch > HIGHEST_IN_BASS;
        }
    }

    fn staff(self) -> Option<Clef> {
        (self.count > 0).then_some(match (self.has_low, self.has_high) {
            (true, true) => Clef::Grand,
            (true, false) => Clef::Bass,
            (false, false) if 2 * self.below_middle_c > self.count => Clef::Bass,
            (false, _) => Clef::Treble,
        })
    }
}
