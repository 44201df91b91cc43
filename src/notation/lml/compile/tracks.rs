//! The written tracks and their staves.

use std::collections::BTreeMap;

use super::settle;
use crate::notation::lml::Tree;
use crate::score::{
    Beats, Change, Clef, Diagnostic, Diagnostics, Note, Score, Span, Track, limits,
};
use crate::theory::Pitch;

/// The room for written tracks, beside the one for chords.
const MOST: usize = limits::TRACKS - 1;
/// The notes from here to [`HIGHEST_IN_BASS`] read well in either clef.
const LOWEST_IN_TREBLE: Pitch = Pitch::from_midi(56.0);
const HIGHEST_IN_BASS: Pitch = Pitch::from_midi(64.0);

/// The written clefs of each track in use, by its number.
#[derive(Debug, Default)]
pub(super) struct Tracks(BTreeMap<u32, Vec<Change<Clef>>>);

impl Tracks {
    /// Notes that a track is in use, and gives its clefs.
    pub fn open(&mut self, number: u32, span: Span) -> Result<&mut Vec<Change<Clef>>, Diagnostic> {
        if self.0.len() >= MOST && !self.0.contains_key(&number) {
            let message = format!("the piece has more than {MOST} tracks");
            return Err(Diagnostic::error(span, message, "put several voices on one track"));
        }
        Ok(self.0.entry(number).or_default())
    }

    /// Lists the tracks in order of number, and points the score's sorted notes at them.
    pub fn add(self, tree: &Tree, score: &mut Score, diagnostics: &mut Diagnostics) {
        let numbers: Vec<usize> = self.0.keys().map(|&number| number as usize).collect();
        let first_clefs = self.0.values().map(|clefs| clefs.iter().map(|clef| clef.at).min());
        let mut openings: Vec<_> = first_clefs.map(Opening::until).collect();
        for note in &mut score.notes {
            note.track = numbers.partition_point(|&number| number < note.track);
            if let Some(opening) = openings.get_mut(note.track) {
                opening.include(note);
            }
        }

        let for_all = staff(tree, "staff", diagnostics);
        for ((number, mut clefs), opening) in self.0.into_iter().zip(openings) {
            settle(&mut clefs, |earlier, later| match (earlier, later) {
                (Clef::Treble | Clef::Grand, Clef::Bass)
                | (Clef::Bass | Clef::Grand, Clef::Treble) => Clef::Grand,
                _ => later,
            });
            let asked = staff(tree, &format!("staff{number}"), diagnostics).or(for_all);
            let first = asked.or(opening.staff()).filter(|_| opening.end != Some(Beats::ZERO));
            clefs.splice(..0, first.map(|value| Change { at: Beats::ZERO, value }));
            clefs.dedup_by_key(|clef| clef.value);
            score.tracks.push(Track {
                name: format!("Track {number}"),
                accompaniment: false,
                clefs,
            });
        }
    }
}

/// The staff that a line of frontmatter asks for.
fn staff(tree: &Tree, key: &str, diagnostics: &mut Diagnostics) -> Option<Clef> {
    let field = tree.field(key)?;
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
struct Opening {
    end: Option<Beats>,
    has_notes: bool,
    has_low: bool,
    has_high: bool,
}

impl Opening {
    fn until(end: Option<Beats>) -> Self {
        Self { end, ..Self::default() }
    }

    fn include(&mut self, note: &Note) {
        if self.end.is_none_or(|end| note.start < end) {
            self.has_notes = true;
            self.has_low |= note.pitch < LOWEST_IN_TREBLE;
            self.has_high |= note.pitch > HIGHEST_IN_BASS;
        }
    }

    fn staff(self) -> Option<Clef> {
        self.has_notes.then_some(match (self.has_low, self.has_high) {
            (true, true) => Clef::Grand,
            (true, false) => Clef::Bass,
            (false, _) => Clef::Treble,
        })
    }
}
