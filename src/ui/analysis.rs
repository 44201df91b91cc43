//! Parsing off the drawing thread. The newest request wins, so typing never builds a queue.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::{io, thread};

use super::Event;
use super::roll::Blocks;
use crate::notation::{Notation, Piece, Token};
use crate::performance::Performance;
use crate::score::{Diagnostic, LineIndex, Score, Span, TempoMap};

pub(super) const THREAD_NAME: &str = "analysis";

pub(super) struct Request {
    pub serial: u64,
    pub notation: Notation,
    pub text: String,
    /// The cursor's offset, which picks the piece.
    pub cursor: usize,
}

pub(super) struct Analysis {
    pub serial: u64,
    pub markup: Markup,
    pub music: Music,
}

/// What the text pane shows. It may be a keystroke older than the text.
pub(super) struct Markup {
    pub lines: LineIndex,
    pub tokens: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
    pub pieces: Vec<Piece>,
    /// The index of the piece that was compiled.
    pub piece: usize,
}

/// What the roll shows and the transport plays.
#[derive(Default)]
pub(super) struct Music {
    pub score: Score,
    pub written_tempo: TempoMap,
    pub blocks: Blocks,
    pub performance: Arc<Performance>,
}

impl Default for Markup {
    fn default() -> Self {
        let lines = LineIndex::new("");
        Self { lines, tokens: Vec::new(), diagnostics: Vec::new(), pieces: Vec::new(), piece: 0 }
    }
}

/// The text between two pieces belongs to the one above.
pub(super) fn piece_at(pieces: &[Piece], offset: usize) -> usize {
    pieces.partition_point(|piece| piece.span.start <= offset).saturating_sub(1)
}

pub(super) struct Analyser(Sender<Request>);

impl Analyser {
    pub fn start(events: Sender<Event>) -> io::Result<Self> {
        let (requests, inbox) = mpsc::channel::<Request>();
        let serve = move || {
            while let Ok(oldest) = inbox.recv() {
                let request = inbox.try_iter().last().unwrap_or(oldest);
                // A fault in a parser must not cost the user the text that set it off.
                let analysis = panic::catch_unwind(AssertUnwindSafe(|| analyse(&request)))
                    .unwrap_or_else(|_| failure(&request));
                events.send(Event::Analysed(Box::new(analysis))).ok();
            }
        };
        thread::Builder::new().name(THREAD_NAME.into()).spawn(serve)?;
        Ok(Self(requests))
    }

    pub fn request(&self, request: Request) {
        self.0.send(request).ok();
    }
}

fn analyse(&Request { serial, notation, ref text, cursor }: &Request) -> Analysis {
    let pieces = notation.pieces(text);
    let piece = piece_at(&pieces, cursor);
    let score =
        pieces.get(piece).map(|piece| notation.compile_piece(text, piece)).unwrap_or_default();
    let diagnostics = score.diagnostics.clone();
    let markup = Markup {
        lines: LineIndex::new(text),
        tokens: notation.tokens(text),
        diagnostics,
        pieces,
        piece,
    };
    let music = Music {
        written_tempo: score.tempo_map(),
        blocks: Blocks::of(&score),
        performance: Arc::new(Performance::of(&score)),
        score,
    };
    Analysis { serial, markup, music }
}

fn failure(request: &Request) -> Analysis {
    let diagnostic = Diagnostic::error(
        Span::new(request.cursor, request.cursor),
        "noteroll failed while reading this text",
        "it can still be edited and saved; `noteroll check` prints the details to report",
    );
    let lines = LineIndex::new(&request.text);
    let markup = Markup { lines, diagnostics: vec![diagnostic], ..Markup::default() };
    Analysis { serial: request.serial, markup, music: Music::default() }
}
