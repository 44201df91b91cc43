//! The outline of a score: declarations, then one voice or several in braces.

mod variables;
mod voice;

use std::mem;

use self::variables::{Origin, Stream};
pub use self::variables::{Variable, Variables};
use self::voice::VoiceParser;
use super::lex::Lexeme;
use super::syntax::Item;
use crate::score::{Diagnostic, Diagnostics, Span, limits};

/// The items of each voice.
pub fn voices<'a>(
    text: &'a str,
    variables: &'a Variables<'a>,
    diagnostics: &mut Diagnostics,
) -> Vec<Vec<Item<'a>>> {
    let mut stream = Stream::new(text, variables);
    let mut upcoming = stream.next(diagnostics);
    let mut parser = Parser {
        text,
        diagnostics,
        finished: Vec::new(),
        voice: None,
        place: Place::Start,
        in_segment: false,
        is_misshapen: false,
        events: 0,
    };
    while let Some((lexeme, origin)) = upcoming {
        upcoming = stream.next(parser.diagnostics);
        let next = upcoming.as_ref().map(|(lexeme, _)| lexeme);
        if let Err(limit) = parser.take(lexeme, origin, next) {
            parser.diagnostics.push(limit);
            return parser.into_voices();
        }
    }
    parser.end_text();
    parser.into_voices()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Start,
    /// In a voice that has no brackets.
    Bare,
    Voice,
    /// After a segment's `{` or one of its commas.
    BeforeVoice,
    /// After a voice of a segment.
    AfterVoice,
    End,
}

struct Parser<'a, 'd> {
    text: &'a str,
    diagnostics: &'d mut Diagnostics,
    finished: Vec<Vec<Item<'a>>>,
    /// The latest voice. It outlasts its `]`, so that notes astray after it still play.
    voice: Option<VoiceParser<'a>>,
    place: Place,
    in_segment: bool,
    /// One bracket out of place puts all later ones out of place, so only the first is reported.
    is_misshapen: bool,
    events: usize,
}

impl<'a> Parser<'a, '_> {
    /// The error is a limit, past which nothing is read.
    fn take(
        &mut self,
        lexeme: Lexeme<'a>,
        origin: Origin,
        next: Option<&Lexeme<'a>>,
    ) -> Result<(), Diagnostic> {
        use Place::{AfterVoice, Bare, BeforeVoice, End, Start, Voice};
        let span = origin.span;
        let precedes = |wanted| matches!(next, Some(&Lexeme::Sign(sign)) if sign == wanted);
        let in_chord = self.voice.as_ref().is_some_and(VoiceParser::is_in_chord);
        match (&lexeme, self.place) {
            (Lexeme::Declaration(_), Start) => {}
            (Lexeme::Fault, Start | BeforeVoice | AfterVoice | End) => {}
            (Lexeme::Declaration(_), _) => {
                let message = "expected music: variables are declared before it";
                self.diagnostics.error(span, message, "move this to the top of the text");
            }
            (Lexeme::Sign('['), _) => self.open_voice(span)?,
            (Lexeme::Sign(']'), Voice) => self.close_voice(span),
            (Lexeme::Sign(']'), _) => self.misplace(span),
            (Lexeme::Sign('{'), Start) if precedes('[') || precedes('}') || next.is_none() => {
                (self.place, self.in_segment) = (BeforeVoice, true);
            }
            (Lexeme::Sign('{'), place) if place != Voice && precedes('[') => {
                self.misplace(span);
                (self.place, self.in_segment) = (BeforeVoice, true);
            }
            (Lexeme::Sign(','), AfterVoice) if !in_chord => self.place = BeforeVoice,
            (Lexeme::Sign(','), Voice | End) if precedes('[') => {
                self.misplace(span);
                self.place = BeforeVoice;
            }
            (Lexeme::Sign('}'), AfterVoice) if !in_chord => self.place = End,
            (Lexeme::Sign('}'), BeforeVoice) if self.voice.is_none() => self.place = End,
            (Lexeme::Sign('}'), Voice) if !in_chord && self.in_segment && next.is_none() => {
                self.misplace(span);
            }
            (Lexeme::Sign(',' | '}'), BeforeVoice | End) if !in_chord => self.misplace(span),
            (_, place) => {
                match place {
                    Start => self.place = Bare,
                    Bare | Voice => {}
                    BeforeVoice => {
                        self.misplace(span);
                        self.open_voice(span)?;
                    }
                    AfterVoice | End => self.misplace(span),
                }
                self.count(&lexeme, origin.in_score)?;
                let voice = self.voice.get_or_insert_default();
                let has_range = precedes('(');
                voice.take(lexeme, origin, has_range, self.diagnostics);
            }
        }
        Ok(())
    }

    fn count(&mut self, lexeme: &Lexeme<'a>, span: Span) -> Result<(), Diagnostic> {
        self.events += usize::from(matches!(lexeme, Lexeme::Event(_)));
        if self.events <= limits::NOTES {
            return Ok(());
        }
        let message = format!("the piece stops here: it has more than {} notes", limits::NOTES);
        Err(Diagnostic::error(span, message, "split it, or use its variables less often"))
    }

    fn open_voice(&mut self, span: Span) -> Result<(), Diagnostic> {
        let is_new = match self.place {
            Place::Start | Place::BeforeVoice | Place::AfterVoice | Place::End => true,
            Place::Bare => false,
            // At the start of a line, it is the `]` before it that is missing.
            Place::Voice => {
                let before = self.text.get(..span.start).unwrap_or_default();
                self.in_segment && before.trim_end_matches([' ', '\t']).ends_with('\n')
            }
        };
        if !matches!(self.place, Place::Start | Place::BeforeVoice) {
            self.misplace(span);
        }
        self.place = Place::Voice;
        if is_new {
            self.finished.extend(self.voice.take().map(VoiceParser::into_items));
            if self.finished.len() >= limits::TRACKS {
                let message = format!("expected at most {} voices", limits::TRACKS);
                return Err(Diagnostic::error(span, message, "join some voices with chords"));
            }
            self.voice = Some(VoiceParser::default());
        }
        Ok(())
    }

    fn close_voice(&mut self, span: Span) {
        if let Some(voice) = &mut self.voice {
            voice.close(self.text, span, self.diagnostics);
        }
        self.place = if self.in_segment { Place::AfterVoice } else { Place::End };
    }

    fn end_text(&mut self) {
        let end = self.text.trim_end().len();
        let span = Span::new(end, end);
        if let Some(voice) = &mut self.voice {
            voice.close(self.text, span, self.diagnostics);
        }
        if matches!(self.place, Place::Voice | Place::BeforeVoice | Place::AfterVoice) {
            self.misplace(span);
        }
    }

    fn misplace(&mut self, span: Span) {
        let message = match self.place {
            Place::Bare => "expected a note: this text did not start with a bracket",
            Place::Voice => "expected `]` to close the voice",
            Place::Start | Place::BeforeVoice => "expected `[` to open a voice",
            Place::AfterVoice => "expected `,` and another voice, or `}` to close the score",
            Place::End => "expected the end of the text: the score is closed",
        };
        if !mem::replace(&mut self.is_misshapen, true) {
            let help = "write one voice as `[ c d ]` and several as `{ [ e f ], [ c d ] }`";
            self.diagnostics.error(span, message, help);
        }
    }

    fn into_voices(mut self) -> Vec<Vec<Item<'a>>> {
        self.finished.extend(self.voice.map(VoiceParser::into_items));
        self.finished
    }
}
