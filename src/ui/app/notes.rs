//! The link between text and roll: which note is meant, going to it, and editing it.

use super::App;
use crate::notation::{NoteEdit, Piece, Source};
use crate::playback::Mode;
use crate::score::{LineIndex, Score, Span};
use crate::ui::actions::{Direction, RollAction};
use crate::ui::analysis::piece_at;
use crate::ui::roll::{Block, Blocks, Reveal};

impl App {
    /// The note at the cursor.
    pub(super) fn current_note(&self) -> Option<Block> {
        if self.is_read_only() {
            self.picked
        } else {
            self.playing_of(self.text.buffer.selection())
        }
    }

    /// The last note before the cursor on its line, or else the first after it.
    pub(super) fn note_on_line(&self) -> Option<Block> {
        let (line, cursor) =
            (self.markup.lines.line(self.text.buffer.place().0 + 1)?, self.text.buffer.cursor());
        let blocks = &self.music.as_ref()?.blocks;
        let before = blocks.chosen_by(Span::new(line.start, cursor.max(line.start))).next_back();
        self.playing_of(before.or_else(|| blocks.chosen_by(line).next())?.span)
    }

    /// Of the playings of the first note in a span: the one picked in the roll, else one in view.
    fn playing_of(&self, span: Span) -> Option<Block> {
        let chosen = self.music.as_ref()?.blocks.chosen_by(span);
        let span = chosen.clone().next()?.span;
        let playings = chosen.take_while(|block| block.span == span).copied();
        let distance = |a: &Block, b: Block| {
            ((a.start - b.start).max(b.start - a.start), a.key.abs_diff(b.key))
        };
        match self.picked {
            Some(picked) => playings.min_by_key(|block| distance(block, picked)),
            None => playings.min_by_key(|block| !self.roll.shows(block.start)),
        }
    }

    pub(super) fn pick(&mut self, block: Block) {
        self.picked = Some(block);
        self.text.buffer.select(Span::new(block.span.start, block.span.start));
        self.text.return_to_cursor();
        self.playing.text_follows = false;
        self.roll.reveal(Reveal::Cursor);
        if let (true, Some(music)) = (self.settings.audition, &self.music) {
            self.playing.audition(&music.score, &block);
        }
    }

    /// With no current note, any step goes to the first in view.
    pub(super) fn step(&mut self, direction: Direction) {
        let Some(blocks) = self.music.as_ref().map(|music| &music.blocks) else { return };
        let target = match self.current_note() {
            Some(current) => blocks.neighbour(&current, direction),
            None => blocks.first_from(self.roll.first_beat()),
        };
        match (target, direction) {
            (Some(&block), _) => self.pick(block),
            (None, Direction::Up | Direction::Down) => {
                self.move_roll(RollAction::Scroll(direction))
            }
            (None, _) => {}
        }
    }

    pub(super) fn move_roll(&mut self, action: RollAction) {
        let playhead = self.playhead_beat();
        let current = self.current_note().filter(|_| self.playing.mode() != Mode::Playing);
        if let Some(music) = &self.music {
            self.roll.perform(
                action,
                &music.score,
                playhead,
                current.map_or(playhead, |note| note.start),
            );
        }
    }

    fn compile(&self, text: &str, piece: &Piece) -> Score {
        self.notation.compile_source(Source {
            text,
            piece,
            preferences: &self.settings.preferences,
        })
    }

    /// It parses for itself: a held key comes faster than the analysis, and stale spans would
    /// edit the wrong text.
    pub(super) fn edit_notes(&mut self, edit: NoteEdit) {
        if self.is_read_only() {
            return self.refuse_to_edit();
        }
        let (text, selection) = (self.text.buffer.text(), self.text.buffer.selection());
        let pieces = self.notation.pieces(&text);
        let Some(piece) = pieces.get(piece_at(&pieces, selection.start)) else { return };
        let before = self.compile(&text, piece);
        let targets: Vec<Span> =
            Blocks::of(&before).chosen_by(selection).map(|block| block.span).collect();
        let source = Source { text: &text, piece, preferences: &self.settings.preferences };
        match self.notation.edit_notes(source, &before, &targets, edit) {
            Ok(rewritten) => {
                let Span { start, end } = rewritten.span;
                self.text.buffer.rewrite(&rewritten.edit.applied_to(&text));
                self.text.buffer.select(match targets.last() {
                    _ if selection.start < selection.end => rewritten.span,
                    Some(note) if selection.start >= note.end => Span::new(end, end),
                    _ => Span::new(start, start),
                });
                self.after_edit(true, self.settings.audition);
            }
            Err(reason) => self.warn(&format!("Nothing changed: {reason}")),
        }
    }

    pub(super) fn go_to_piece(&mut self, index: usize) {
        if let Some(piece) = self.markup.pieces.get(index).filter(|_| self.markup.pieces.len() > 1)
        {
            self.text.show_line(self.markup.lines.position(piece.span.start).line - 1);
            self.follow_cursor();
        }
    }

    pub(super) fn go_to_line(&mut self, answer: &str) -> Result<(), String> {
        let (line, column) = answer.split_once(':').unwrap_or((answer, "1"));
        let [line, column] =
            [line, column].map(|number| number.trim().parse::<usize>().ok()?.checked_sub(1));
        let place = line.zip(column).ok_or("That is no line number.")?;
        self.text.buffer.set_selecting(false);
        self.text.buffer.jump(place);
        self.after_edit(false, false);
        Ok(())
    }

    /// On through the whole book, and round to the top.
    pub(super) fn go_to_next_problem(&mut self) {
        let (text, cursor) = (self.text.buffer.text(), self.text.buffer.cursor());
        let pieces = self.notation.pieces(&text);
        let (above, onward) = pieces.split_at(piece_at(&pieces, cursor));
        let starts = |piece| {
            self.compile(&text, piece).diagnostics.into_iter().map(|found| found.span.start)
        };
        let below = onward.iter().flat_map(starts).find(|&start| start > cursor);
        match below.or_else(|| above.iter().chain(onward.first()).flat_map(starts).next()) {
            Some(start) => {
                let at = LineIndex::new(&text).position(start);
                self.text.buffer.set_selecting(false);
                self.text.buffer.jump((at.line - 1, at.column - 1));
                self.after_edit(false, false);
            }
            None => self.say("No errors or warnings"),
        }
    }
}
