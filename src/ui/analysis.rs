//! Parsing off the drawing thread. The newest request wins, so typing never builds a queue.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::{io, thread};

use super::Event;
use super::roll::Blocks;
use super::text_pane::column_stops;
use crate::notation::{Notation, Piece, Preferences, Source, Token};
use crate::performance::{Arrangement, Performance, State};
use crate::score::{Diagnostic, LineIndex, Note, Score, Span, TempoMap};

pub(super) const THREAD_NAME: &str = "analysis";

/// In bytes.
const LONG_TEXT: usize = 20_000;

pub(super) struct Request {
    pub serial: u64,
    pub notation: Notation,
    pub preferences: Preferences,
    pub text: String,
    /// The music itself, if it comes from a MIDI file and not from the text.
    pub recording: Option<Arc<Score>>,
    /// The cursor's offset, which picks the piece.
    pub cursor: usize,
    pub arrangement: Arrangement,
    /// Whether the user has just written this, and would like to hear what is new.
    pub audition: bool,
}

pub(super) struct Analysis {
    pub serial: u64,
    pub markup: Markup,
    pub music: Music,
    pub audition: Option<State>,
}

/// What the text pane shows. It may be a keystroke older than the text.
pub(super) struct Markup {
    pub lines: LineIndex,
    pub tokens: Vec<Token>,
    /// Where each column starts, in a notation that has columns.
    pub stops: Option<Vec<usize>>,
    pub diagnostics: Vec<Diagnostic>,
    pub pieces: Vec<Piece>,
    /// The index of the piece that was compiled.
    pub piece: usize,
}

/// What the roll shows and the transport plays.
#[derive(Default)]
pub(super) struct Music {
    pub score: Arc<Score>,
    pub written_tempo: TempoMap,
    pub blocks: Blocks,
    pub performance: Arc<Performance>,
}

impl Default for Markup {
    fn default() -> Self {
        let (tokens, diagnostics, pieces) = Default::default();
        Self { lines: LineIndex::new(""), tokens, stops: None, diagnostics, pieces, piece: 0 }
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
            let mut previous = Default::default();
            while let Ok(oldest) = inbox.recv() {
                let request = inbox.try_iter().last().unwrap_or(oldest);
                // A fault in a parser must not cost the user the text that set it off.
                let analysis =
                    panic::catch_unwind(AssertUnwindSafe(|| analyse(&request, &previous)))
                        .unwrap_or_else(|_| failure(&request));
                let score = Arc::clone(&analysis.music.score);
                events.send(Event::Analysed(Box::new(analysis))).ok();
                previous = (request.text, score);
            }
        };
        thread::Builder::new().name(THREAD_NAME.into()).spawn(serve)?;
        Ok(Self(requests))
    }

    pub fn request(&self, request: Request) {
        self.0.send(request).ok();
    }
}

fn analyse(request: &Request, (old_text, old_score): &(String, Arc<Score>)) -> Analysis {
    let &Request { serial, notation, ref preferences, ref text, ref arrangement, .. } = request;
    let pieces = notation.pieces(text);
    let piece = piece_at(&pieces, request.cursor);
    let compile = |piece| Arc::new(notation.compile_source(Source { text, piece, preferences }));
    let is_long = text.len() > LONG_TEXT;
    let (score, (lines, tokens, stops)) = side_by_side(
        is_long,
        || request.recording.clone().or_else(|| pieces.get(piece).map(compile)).unwrap_or_default(),
        || {
            (
                LineIndex::new(text),
                notation.tokens(text),
                notation.has_columns().then(|| column_stops(text)),
            )
        },
    );
    let (blocks, performance) =
        side_by_side(is_long, || Blocks::of(&score), || Performance::arranged(&score, arrangement));

    let fresh =
        request.audition.then(|| new_notes(old_score, &score, Span::of_difference(old_text, text)));
    let audition = fresh
        .filter(|notes| !notes.is_empty())
        .map(|notes| Performance::audition(&score, &notes, arrangement));
    let markup =
        Markup { lines, tokens, stops, diagnostics: score.diagnostics.clone(), pieces, piece };
    let music = Music {
        written_tempo: score.tempo_map(),
        blocks,
        performance: Arc::new(performance),
        score,
    };
    Analysis { serial, markup, music, audition }
}

/// On two threads if that is worth it and one can be had.
fn side_by_side<A, B: Send>(
    is_worth_it: bool,
    first: impl FnOnce() -> A,
    second: impl Fn() -> B + Sync,
) -> (A, B) {
    thread::scope(|scope| {
        let helper = is_worth_it.then(|| {
            thread::Builder::new().name(THREAD_NAME.into()).spawn_scoped(scope, &second).ok()
        });
        (first(), helper.flatten().and_then(|helper| helper.join().ok()).unwrap_or_else(&second))
    })
}

/// The first note or chord at the place of an edit that was not there before.
fn new_notes<'a>(old: &Score, new: &'a Score, [removed, inserted]: [Span; 2]) -> Vec<&'a Note> {
    const MOST_COMPARED: usize = 512;
    fn near(score: &Score, edit: Span) -> Vec<&Note> {
        let mut notes: Vec<&Note> = score
            .notes
            .iter()
            .filter(|note| note.span.touches(edit) && !score.is_accompaniment(note))
            .collect();
        // A repeat plays a note again, but it is still one note.
        notes.sort_by_key(|note| note.span);
        notes.dedup_by(|later, first| later.span == first.span && later.start != first.start);
        notes.truncate(MOST_COMPARED);
        notes
    }
    let (mut before, mut fresh) = (near(old, removed), near(new, inserted));
    fresh.retain(|note| {
        let same =
            before.iter().position(|old| old.pitch == note.pitch && old.duration == note.duration);
        same.map(|index| before.swap_remove(index)).is_none()
    });
    let start = fresh.first().map(|note| note.start);
    fresh.retain(|note| Some(note.start) == start);
    fresh
}

fn failure(request: &Request) -> Analysis {
    let diagnostic = Diagnostic::error(
        Span::new(request.cursor, request.cursor),
        "noteroll failed while reading this text",
        "it can still be edited and saved; `noteroll check` prints the details to report",
    );
    let lines = LineIndex::new(&request.text);
    let markup = Markup { lines, diagnostics: vec![diagnostic], ..Markup::default() };
    Analysis { serial: request.serial, markup, music: Music::default(), audition: None }
}
