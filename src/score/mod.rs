//! The event model that every notation compiles to.
//!
//! A [`Score`] is in playing order: repeats are unfolded and ties merged. Each of its lists is
//! sorted by time.

mod bar_range;
#[allow(dead_code)]
mod bars;
#[allow(dead_code)]
mod builder;
#[allow(dead_code)]
mod diagnostic;
mod engraving;
mod event;
#[allow(dead_code)]
pub(crate) mod limits;
mod measure;
mod model;
mod note;
mod source;
mod tempo;
mod time;

pub(crate) use bar_range::BarRange;
#[allow(unused_imports)]
pub(crate) use bars::{BarGrid, BarLine, Bars, measures};
#[allow(unused_imports)]
pub(crate) use builder::{OutOfRange, Rules, ScoreBuilder};
pub(crate) use diagnostic::Diagnostics;
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use engraving::{Engraving, NoteSigns};
pub use event::{Change, ChordSymbol, Clef, Control, ControlKind, Hold, Lyric, Marker};
pub use measure::{Measure, Meter};
pub use model::{Score, Track};
pub use note::{Expression, Marks, Note, Ornament, OrnamentKind, SlidePoint, Sounding};
pub use source::{LineIndex, Position, Span};
pub use tempo::{Tempo, TempoChange, TempoMap};
pub(crate) use time::Fraction;
pub use time::{Beats, Seconds};
