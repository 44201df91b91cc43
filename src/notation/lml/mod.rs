//! LML, Leaf's Music Language: [`parse`] a text to a [`Tree`], then compile that to a score.
//!
//! ```
//! use noteroll::lml::{self, Options};
//!
//! let tree = lml::parse("# title: Steps\n ts4/4 c d e f  ts3/4 g a b");
//! let score = tree.compile(&Options::default());
//! assert_eq!(score.title.as_deref(), Some("Steps"));
//! assert_eq!(score.notes[0].pitch.midi(), 60.0);
//!
//! let measures = score.measures.iter().map(|bar| (bar.start.to_f64(), bar.duration.to_f64()));
//! assert!(measures.eq([(0.0, 4.0), (4.0, 3.0)]));
//! ```
//!
//! Strings become the score's markers, and frontmatter its metadata. Note names, scales, chords
//! and key signatures are in [`theory`](crate::theory).

mod compile;
mod language;
mod likeness;
mod options;
mod parse;
mod pitch;
mod rewrite;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;

pub(super) use language::Lml;
pub use options::{ChordStyle, Options};
pub use parse::parse;
pub use syntax::{Command, Field, Node, Note, Speed, Timing, Tree};
