//! Which notes an edit has brought, so that they can be heard.

use crate::score::Span;
use crate::ui::roll::{Blocks, NoteBlock};

const MOST_COMPARED: usize = 512;

/// The first note or chord at the place of an edit that was not there before.
pub fn new_notes(
    old: Blocks<'_>,
    new: Blocks<'_>,
    [removed, inserted]: [Span; 2],
) -> Vec<NoteBlock> {
    let sound_of = |blocks: Blocks<'_>, block: &NoteBlock| {
        block.note(blocks.score).map(|note| (note.pitch, note.duration))
    };
    let mut before = Vec::from_iter(near(old, removed).map(|block| sound_of(old, &block)));
    let mut fresh = Vec::from_iter(near(new, inserted).filter(|block| {
        let same = before.iter().position(|&sound| sound == sound_of(new, block));
        same.map(|index| before.swap_remove(index)).is_none()
    }));
    let start = fresh.first().map(|block| block.start);
    fresh.retain(|block| Some(block.start) == start);
    fresh
}

/// A repeat plays a note again, but it is still one note.
fn near(blocks: Blocks<'_>, span: Span) -> impl Iterator<Item = NoteBlock> {
    let mut first: Option<NoteBlock> = None;
    let is_first_playing = move |block: &NoteBlock| {
        first.take_if(|first| first.span != block.span);
        first.get_or_insert(*block).start == block.start
    };
    blocks.touching(span).filter(is_first_playing).take(MOST_COMPARED)
}
