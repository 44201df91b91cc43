//! A layout as a partwise score, at concert pitch.

mod accidentals;
mod attributes;
mod bar;
mod barline;
mod beams;
mod direction;
mod divisions;
mod drums;
mod harmony;
mod header;
mod heading;
mod jumps;
mod markup;
mod notations;
mod note;
mod parts;
mod score;

use crate::layout::Features;
use crate::notation::{Printer, Writer};

const LACKS: Features = Features::TEMPO_RAMPS
    .union(Features::VELOCITIES)
    .union(Features::SLIDES)
    .union(Features::PLAYED_TIMING)
    .union(Features::CONTROLS)
    .union(Features::ACCOMPANIMENT);

pub const WRITER: Writer =
    Writer { keeps: LACKS.complement(), print: Printer::FromLayout(score::score) };
