//! What each tag does to the voice that it stands in.

use super::dynamics::Hairpin;
use super::ornament::OrnamentSign;
use super::reader::Reader;
use super::{BarLine, Sign, Signature, TempoMark, values};
use crate::notation::guido::tag::{Form, Kind, Tag, Unplayed};
use crate::score::{Beats, Change, Span};
use crate::theory::Program;

/// What a tag's parameters should have been, and an example.
pub(super) struct Expected(pub &'static str, pub &'static str);

fn record<T>(list: &mut Vec<Change<T>>, at: Beats, value: T) {
    list.push(Change { at, value });
}

impl Reader<'_> {
    pub(super) fn direct(&mut self, index: usize, tag: &Tag<'_>, span: Span) {
        let outcome = match (tag.kind, tag.form) {
            (Kind::Unknown, _) => {
                let message = format!("`\\{}` is no known tag, and is ignored", tag.name);
                let help = "check its spelling and capitals, and leave a space after its name";
                return self.diagnostics.warn(span, message, help);
            }
            (Kind::Unplayed(what), _) => return self.notice(what, span),
            (_, Form::Begin | Form::End) => return,
            (_, Form::Range) => self.open_range(index, tag, span),
            (_, Form::Position) => self.place(tag, span),
        };
        if let Err(Expected(what, example)) = outcome {
            let message = format!("expected {what}; this `\\{}` is ignored", tag.name);
            self.diagnostics.warn(
                span,
                message,
                format!("write it as in `\\{}{example}`", tag.name),
            );
        }
    }

    fn open_range(&mut self, index: usize, tag: &Tag<'_>, span: Span) -> Result<(), Expected> {
        let (at, next_tone) = (self.now, self.voice.tones.len());
        match tag.kind {
            Kind::Tie => self.ties.open(index, next_tone, self.in_chord),
            Kind::Grace => self.open.grace += 1,
            Kind::Staccato => self.open.staccato += 1,
            Kind::Accent => self.open.accent += 1,
            Kind::Fermata => self.open.fermata += 1,
            Kind::Crescendo => self.dynamics.open(index, Hairpin::Louder, next_tone, at),
            Kind::Diminuendo => self.dynamics.open(index, Hairpin::Softer, next_tone, at),
            Kind::Alter => {
                self.open.detunes.insert(index, values::detune(tag)?);
            }
            Kind::Trill | Kind::Mordent | Kind::Turn => {
                self.open.ornaments.insert(index, OrnamentSign::of(tag));
            }
            Kind::Cue => {
                self.open.cues.insert(index, (at, self.moment.end));
            }
            Kind::Volta | Kind::RepeatEnd => {
                self.open.endings.insert(index, at);
            }
            Kind::Lyrics => {
                tag.text(0, "text").ok_or(Expected("the words", "<\"hap-py\">(c d)"))?;
                self.lyrics.open(index);
            }
            _ => return self.place(tag, span),
        }
        Ok(())
    }

    pub(super) fn close_range(&mut self, opener: usize, tag: &Tag<'_>, span: Span) {
        match tag.kind {
            Kind::Tie => self.ties.close(opener),
            Kind::Grace => self.open.grace -= 1,
            Kind::Staccato => self.open.staccato -= 1,
            Kind::Accent => self.open.accent -= 1,
            Kind::Fermata => self.open.fermata -= 1,
            Kind::Crescendo | Kind::Diminuendo => {
                self.dynamics.close(opener, self.voice.tones.len(), self.now);
            }
            Kind::Alter => {
                self.open.detunes.remove(&opener);
            }
            Kind::Trill | Kind::Mordent | Kind::Turn => {
                self.open.ornaments.remove(&opener);
            }
            Kind::Cue => {
                self.end_graces();
                if let Some(resumed) = self.open.cues.remove(&opener) {
                    (self.now, self.moment.end) = resumed;
                }
            }
            Kind::Volta | Kind::RepeatEnd => self.close_ending(opener, tag, span),
            Kind::Lyrics => {
                let text = tag.text(0, "text").unwrap_or_default();
                self.lyrics.close(opener, &text, &mut self.voice.syllables);
            }
            _ => {}
        }
    }

    fn close_ending(&mut self, opener: usize, tag: &Tag<'_>, span: Span) {
        let end = self.now;
        if let Some(start) = self.open.endings.remove(&opener).filter(|&start| start < end)
            && let Some(passes) = values::passes(tag)
        {
            record(&mut self.shared.music.signs, start, (Sign::Ending { passes, end }, span));
        }
        if tag.kind == Kind::RepeatEnd {
            self.add_repeat_sign(Sign::RepeatEnd, span);
        }
    }

    /// Takes a tag that acts at one moment.
    fn place(&mut self, tag: &Tag<'_>, span: Span) -> Result<(), Expected> {
        let (at, voice, music) = (self.now, &mut self.voice, &mut self.shared.music);
        let text = |key| tag.text(0, key).ok_or(Expected("a string", "<\"text\">"));
        match tag.kind {
            Kind::Meter => record(&mut voice.meters, at, Some(values::meter(tag)?)),
            Kind::Key => record(&mut voice.signatures, at, Signature::of(tag)?),
            Kind::Clef => voice.clefs.extend(values::clef(tag).map(|value| Change { at, value })),
            Kind::Tempo => {
                let mark = TempoMark::of(tag)?;
                music.tempos.extend(mark.map(|mark| Change { at, value: (mark, span) }));
            }
            Kind::Instrument => self.set_instrument(tag)?,
            Kind::Intensity => {
                let (level, accent) = values::intensity(tag)?;
                self.accents_next |= accent;
                level.into_iter().for_each(|level| self.dynamics.set(level, voice.tones.len(), at));
            }
            Kind::Alter => {
                let innermost = self.open.detunes.values_mut().next_back();
                *innermost.unwrap_or(&mut self.detune) = values::detune(tag)?;
            }
            Kind::Fermata => self.holds_next = true,
            Kind::Title if music.title.is_none() => music.title = Some(one_line(&text("name")?)),
            Kind::Title => music.metadata.push(("subtitle".into(), one_line(&text("name")?))),
            Kind::Composer => music.metadata.push(("composer".into(), one_line(&text("name")?))),
            Kind::Harmony => record(&mut music.chord_symbols, at, (text("text")?.into(), span)),
            Kind::Mark => record(&mut music.markers, at, one_line(&text("text")?)),
            Kind::Bar => self.add_bar_line(BarLine::Plain),
            Kind::DoubleBar => self.add_bar_line(BarLine::Section),
            Kind::RepeatBegin => {
                let times = tag.number(0, "n").map(|times| times as u32);
                self.add_repeat_sign(Sign::RepeatBegin { times }, span);
            }
            Kind::RepeatEnd => self.add_repeat_sign(Sign::RepeatEnd, span),
            Kind::Navigation(sign) => record(&mut music.signs, at, (Sign::Navigation(sign), span)),
            Kind::Bracket | Kind::Engraving | Kind::Unplayed(_) | Kind::Unknown => {}
            Kind::Tie
            | Kind::Grace
            | Kind::Cue
            | Kind::Crescendo
            | Kind::Diminuendo
            | Kind::Accent
            | Kind::Staccato
            | Kind::Trill
            | Kind::Mordent
            | Kind::Turn
            | Kind::Lyrics
            | Kind::Volta => return Err(Expected("its notes in parentheses", "(c c)")),
        }
        Ok(())
    }

    fn add_bar_line(&mut self, line: BarLine) {
        self.hold_latest();
        record(&mut self.shared.music.bar_lines, self.now, line);
    }

    fn add_repeat_sign(&mut self, sign: Sign, span: Span) {
        self.add_bar_line(BarLine::Section);
        record(&mut self.shared.music.signs, self.now, (sign, span));
    }

    fn set_instrument(&mut self, tag: &Tag<'_>) -> Result<(), Expected> {
        let name = one_line(&tag.text(0, "name").unwrap_or_default());
        let program = values::program(tag)?.or_else(|| {
            *self.shared.guesses.entry(name.clone()).or_insert_with(|| Program::guess(&name))
        });
        self.voice.programs.extend(program.map(|value| Change { at: self.now, value }));
        if !name.is_empty() {
            self.voice.name.get_or_insert(name);
        }
        Ok(())
    }

    /// Warns once for each kind.
    pub(super) fn notice(&mut self, what: Unplayed, span: Span) {
        const IN_STEPS: &str = "change the tempo in steps, as in `\\tempo<\"[1/4] = 80\">`";
        let (message, help) = match what {
            Unplayed::Tremolo => ("a tremolo plays as its written notes", "write the strokes out"),
            Unplayed::Glissando => ("a glissando plays as its written notes", "write the run out"),
            Unplayed::Arpeggio => ("an arpeggio plays as a plain chord", "roll it with `\\grace`"),
            Unplayed::Cluster => ("a cluster is not filled in", "write every note of the chord"),
            Unplayed::Accelerando => ("an accelerando leaves the tempo as it is", IN_STEPS),
            Unplayed::Ritardando => ("a ritardando leaves the tempo as it is", IN_STEPS),
            Unplayed::Tablature => ("tablature takes its time in silence", "write notes by name"),
        };
        if self.shared.noticed.insert(what) {
            self.diagnostics.warn(span, message, help);
        }
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
