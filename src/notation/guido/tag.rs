//! Tags: their names, what each is for, and their parameters.

use std::borrow::Cow;

use crate::notation::scan::Scanner;
use crate::score::Span;
use crate::written::{Navigation, Pedal, RampKind};

#[derive(Clone, Debug)]
pub struct Tag<'a> {
    /// Without the backslash.
    pub name: &'a str,
    pub kind: TagKind,
    pub form: Form,
    /// Pairs an `\xBegin` with its `\xEnd`.
    pub id: Option<u32>,
    pub parameters: Box<[TagParameter<'a>]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It stands between two events.
    Position,
    /// It opens a range that has not been closed, and so has no effect.
    Begin,
    End,
    /// It opens a range that a later item closes.
    Range,
}

#[derive(Clone, Copy, Debug)]
pub struct TagParameter<'a> {
    pub key: Option<&'a str>,
    pub value: TagValue<'a>,
    /// Of the value.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum TagValue<'a> {
    /// What stands between the quotes, with its escapes.
    Text(&'a str),
    /// Its unit, which only engraving needs, is dropped.
    Number(f64),
    Variable(&'a str),
    /// A bare word, or a variable that was never declared.
    Ignored,
}

impl<'a> Tag<'a> {
    /// The parameter named `key`, or else the unnamed one at `position`.
    pub fn parameter(&self, position: usize, key: &str) -> Option<&TagParameter<'a>> {
        let with = |key| self.parameters.iter().filter(move |parameter| parameter.key == key);
        with(Some(key)).next().or_else(|| with(None).nth(position))
    }

    pub fn value(&self, position: usize, key: &str) -> Option<TagValue<'a>> {
        Some(self.parameter(position, key)?.value)
    }

    pub fn named(&self, key: &str) -> Option<TagValue<'a>> {
        Some(self.parameters.iter().find(|parameter| parameter.key == Some(key))?.value)
    }

    pub fn text(&self, position: usize, key: &str) -> Option<Cow<'a, str>> {
        self.value(position, key)?.text()
    }

    pub fn number(&self, position: usize, key: &str) -> Option<f64> {
        self.value(position, key)?.number()
    }
}

impl<'a> TagValue<'a> {
    /// A string, or the digits of a number.
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Text(written) => Some(unescaped(written, |_| ())),
            Self::Number(number) => Some(number.to_string().into()),
            Self::Variable(_) | Self::Ignored => None,
        }
    }

    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

/// The text that a string stands for. Each escape is one byte shorter than it was written, and
/// `on_escape` is told its place in the result.
pub fn unescaped(written: &str, mut on_escape: impl FnMut(usize)) -> Cow<'_, str> {
    if !written.contains('\\') {
        return written.into();
    }
    let (mut scanner, mut text) = (Scanner::new(written, 0), String::new());
    loop {
        text.push_str(scanner.take_while(|next| next != '\\'));
        if !scanner.eat('\\') {
            return text.into();
        }
        if matches!(scanner.peek(), Some('n' | '\\' | '"' | '\'')) {
            on_escape(text.len());
            text.extend(scanner.rest().chars().next().map(|c| if c == 'n' { '\n' } else { c }));
            scanner.bump();
        } else {
            text.push('\\');
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TagKind {
    Tie,
    Alter,
    Grace,
    Cue,
    Tempo,
    Ramp(RampKind),
    Text,
    Meter,
    Key,
    Clef,
    Instrument,
    Staff,
    Brace,
    Intensity,
    Crescendo,
    Diminuendo,
    Accent,
    Staccato,
    Fermata,
    Trill,
    Mordent,
    Turn,
    Tremolo,
    Arpeggio,
    Pedal(Pedal),
    Lyrics,
    Title,
    Composer,
    Harmony,
    Mark,
    Bar,
    DoubleBar,
    RepeatBegin,
    RepeatEnd,
    Volta,
    Navigation(Navigation),
    Slur,
    /// Beams and tuplet brackets, which change nothing heard.
    Bracket,
    Engraving,
    Unplayed(Unplayed),
    Unknown,
}

/// What a musician would play and noteroll does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unplayed {
    Glissando,
    Cluster,
}

impl Unplayed {
    /// A message, and help.
    pub fn warning(self) -> (&'static str, &'static str) {
        match self {
            Self::Glissando => ("a glissando plays as its written notes", "write the run out"),
            Self::Cluster => ("a cluster is not filled in", "write every note of the chord"),
        }
    }
}

/// What a tag with this name is for, and whether it is one half of a range.
pub fn classify(name: &str) -> (TagKind, Form) {
    let half = |ending, form| Some((kind(name.strip_suffix(ending)?), form));
    match kind(name) {
        TagKind::Unknown => (half("Begin", Form::Begin).or_else(|| half("End", Form::End)))
            .unwrap_or((TagKind::Unknown, Form::Position)),
        known => (known, Form::Position),
    }
}

fn kind(name: &str) -> TagKind {
    let back = |to_segno, al_fine| TagKind::Navigation(Navigation::Return { to_segno, al_fine });
    match name {
        "tie" => TagKind::Tie,
        "alter" => TagKind::Alter,
        "grace" => TagKind::Grace,
        "cue" => TagKind::Cue,
        "tempo" => TagKind::Tempo,
        "meter" => TagKind::Meter,
        "key" => TagKind::Key,
        "clef" => TagKind::Clef,
        "instr" | "instrument" => TagKind::Instrument,
        "staff" => TagKind::Staff,
        "accol" | "accolade" => TagKind::Brace,
        "i" | "intens" | "intensity" => TagKind::Intensity,
        "cresc" | "crescendo" => TagKind::Crescendo,
        "dim" | "diminuendo" | "decresc" | "decrescendo" => TagKind::Diminuendo,
        "accent" | "marcato" => TagKind::Accent,
        "stacc" | "staccato" => TagKind::Staccato,
        "fermata" => TagKind::Fermata,
        "trill" => TagKind::Trill,
        "mord" | "mordent" => TagKind::Mordent,
        "turn" => TagKind::Turn,
        "lyrics" => TagKind::Lyrics,
        "title" => TagKind::Title,
        "composer" => TagKind::Composer,
        "harmony" => TagKind::Harmony,
        "mark" => TagKind::Mark,
        "bar" => TagKind::Bar,
        "doubleBar" | "endBar" => TagKind::DoubleBar,
        "repeatBegin" => TagKind::RepeatBegin,
        "repeatEnd" => TagKind::RepeatEnd,
        "volta" => TagKind::Volta,
        "segno" => TagKind::Navigation(Navigation::Segno),
        "coda" => TagKind::Navigation(Navigation::Coda),
        "fine" => TagKind::Navigation(Navigation::Fine),
        "daCoda" => TagKind::Navigation(Navigation::ToCoda),
        "daCapo" => back(false, false),
        "daCapoAlFine" => back(false, true),
        "dalSegno" => back(true, false),
        "dalSegnoAlFine" => back(true, true),
        "trem" | "tremolo" => TagKind::Tremolo,
        "glissando" => TagKind::Unplayed(Unplayed::Glissando),
        "arpeggio" => TagKind::Arpeggio,
        "pedalOn" => TagKind::Pedal(Pedal::Down),
        "pedalOff" => TagKind::Pedal(Pedal::Up),
        "text" | "t" => TagKind::Text,
        "cluster" => TagKind::Unplayed(Unplayed::Cluster),
        "accel" | "accelerando" => TagKind::Ramp(RampKind::Accelerando),
        "rit" | "ritardando" => TagKind::Ramp(RampKind::Ritardando),
        "slur" | "sl" => TagKind::Slur,
        "beam" | "bm" | "b" | "fBeam" | "tuplet" => TagKind::Bracket,
        "acc" | "accidental" | "auto" | "barFormat" | "beamsAuto" | "beamsFull" | "beamsOff"
        | "bow" | "breathMark" | "chord" | "color" | "colour" | "dispDur" | "displayDuration"
        | "dotFormat" | "fing" | "fingering" | "footer" | "harmonic" | "headsCenter"
        | "headsLeft" | "headsNormal" | "headsReverse" | "headsRight" | "label" | "merge"
        | "mrest" | "newLine" | "newPage" | "newSystem" | "noteFormat" | "oct" | "octava"
        | "pageFormat" | "pizz" | "pizzicato" | "port" | "restFormat" | "s" | "set"
        | "shareLocation" | "shortFermata" | "space" | "special" | "splitChord" | "staffFormat"
        | "staffOff" | "staffOn" | "stemsAuto" | "stemsDown" | "stemsOff" | "stemsUp"
        | "symbol" | "systemFormat" | "ten" | "tenuto" | "units" => TagKind::Engraving,
        _ => TagKind::Unknown,
    }
}
