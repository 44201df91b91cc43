//! Bounds, far above real music, that keep a short text from asking for endless work.

/// Notes in a piece, with repeats unfolded.
pub(crate) const NOTES: usize = 2_000_000;
/// Quarter notes in a piece.
pub(crate) const BEATS: i64 = 4_000_000;
/// Bars in a piece.
pub(crate) const MEASURES: usize = 1_000_000;
/// Voices in a piece.
pub(crate) const TRACKS: usize = 256;
/// Brackets inside each other.
pub(crate) const NESTING: usize = 64;
/// Errors reported for a piece, and as many warnings.
pub(crate) const DIAGNOSTICS: usize = 200;
