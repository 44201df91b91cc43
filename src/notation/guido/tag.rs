//! Tags: their names, what each is for, and their parameters.

use std::borrow::Cow;

use super::lex::unescaped;
use crate::score::Span;

#[derive(Clone, Debug)]
pub struct Tag<'a> {
    /// Without the backslash.
    pub name: &'a str,
    pub kind: Kind,
    pub form: Form,
    /// Pairs an `\xBegin` with its `\xEnd`.
    pub id: Option<u32>,
    pub parameters: Box<[Parameter<'a>]>,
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
pub struct Parameter<'a> {
    pub key: Option<&'a str>,
    pub value: Value<'a>,
    /// Of the value.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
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
    pub fn value(&self, position: usize, key: &str) -> Option<Value<'a>> {
        let mut unnamed = self.parameters.iter().filter(|parameter| parameter.key.is_none());
        self.named(key).or_else(|| Some(unnamed.nth(position)?.value))
    }

    pub fn named(&self, key: &str) -> Option<Value<'a>> {
        Some(self.parameters.iter().find(|parameter| parameter.key == Some(key))?.value)
    }

    pub fn text(&self, position: usize, key: &str) -> Option<Cow<'a, str>> {
        self.value(position, key)?.text()
    }

    pub fn number(&self, position: usize, key: &str) -> Option<f64> {
        self.value(position, key)?.number()
    }
}

impl<'a> Value<'a> {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Tie,
    Alter,
    Grace,
    Cue,
    Tempo,
    Meter,
    Key,
    Clef,
    Instrument,
    Intensity,
    Crescendo,
    Diminuendo,
    Accent,
    Staccato,
    Fermata,
    Trill,
    Mordent,
    Turn,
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
    /// Slurs, beams and tuplet brackets, which change nothing heard.
    Bracket,
    Engraving,
    Unplayed(Unplayed),
    Unknown,
}

/// A jump, or a place that one needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Navigation {
    Segno,
    Coda,
    Fine,
    DaCoda,
    Return { to_segno: bool, al_fine: bool },
}

/// What a musician would play and noteroll does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unplayed {
    Tremolo,
    Glissando,
    Arpeggio,
    Cluster,
    Accelerando,
    Ritardando,
    Tablature,
}

/// What a tag with this name is for, and whether it is one half of a range.
pub fn classify(name: &str) -> (Kind, Form) {
    let half = |ending, form| Some((kind(name.strip_suffix(ending)?), form));
    match kind(name) {
        Kind::Unknown => (half("Begin", Form::Begin).or_else(|| half("End", Form::End)))
            .unwrap_or((Kind::Unknown, Form::Position)),
        known => (known, Form::Position),
    }
}

fn kind(name: &str) -> Kind {
    let back = |to_segno, al_fine| Kind::Navigation(Navigation::Return { to_segno, al_fine });
    match name {
        "tie" => Kind::Tie,
        "alter" => Kind::Alter,
        "grace" => Kind::Grace,
        "cue" => Kind::Cue,
        "tempo" => Kind::Tempo,
        "meter" => Kind::Meter,
        "key" => Kind::Key,
        "clef" => Kind::Clef,
        "instr" | "instrument" => Kind::Instrument,
        "i" | "intens" | "intensity" => Kind::Intensity,
        "cresc" | "crescendo" => Kind::Crescendo,
        "dim" | "diminuendo" | "decresc" | "decrescendo" => Kind::Diminuendo,
        "accent" | "marcato" => Kind::Accent,
        "stacc" | "staccato" => Kind::Staccato,
        "fermata" => Kind::Fermata,
        "trill" => Kind::Trill,
        "mord" | "mordent" => Kind::Mordent,
        "turn" => Kind::Turn,
        "lyrics" => Kind::Lyrics,
        "title" => Kind::Title,
        "composer" => Kind::Composer,
        "harmony" => Kind::Harmony,
        "mark" => Kind::Mark,
        "bar" => Kind::Bar,
        "doubleBar" | "endBar" => Kind::DoubleBar,
        "repeatBegin" => Kind::RepeatBegin,
        "repeatEnd" => Kind::RepeatEnd,
        "volta" => Kind::Volta,
        "segno" => Kind::Navigation(Navigation::Segno),
        "coda" => Kind::Navigation(Navigation::Coda),
        "fine" => Kind::Navigation(Navigation::Fine),
        "daCoda" => Kind::Navigation(Navigation::DaCoda),
        "daCapo" => back(false, false),
        "daCapoAlFine" => back(false, true),
        "dalSegno" => back(true, false),
        "dalSegnoAlFine" => back(true, true),
        "trem" | "tremolo" => Kind::Unplayed(Unplayed::Tremolo),
        "glissando" => Kind::Unplayed(Unplayed::Glissando),
        "arpeggio" => Kind::Unplayed(Unplayed::Arpeggio),
        "cluster" => Kind::Unplayed(Unplayed::Cluster),
        "accel" | "accelerando" => Kind::Unplayed(Unplayed::Accelerando),
        "rit" | "ritardando" => Kind::Unplayed(Unplayed::Ritardando),
        "slur" | "sl" | "beam" | "bm" | "b" | "fBeam" | "tuplet" => Kind::Bracket,
        "acc" | "accidental" | "accol" | "accolade" | "auto" | "barFormat" | "beamsAuto"
        | "beamsFull" | "beamsOff" | "bow" | "breathMark" | "chord" | "color" | "colour"
        | "dispDur" | "displayDuration" | "dotFormat" | "fing" | "fingering" | "footer"
        | "harmonic" | "headsCenter" | "headsLeft" | "headsNormal" | "headsReverse"
        | "headsRight" | "label" | "merge" | "mrest" | "newLine" | "newPage" | "newSystem"
        | "noteFormat" | "oct" | "octava" | "pageFormat" | "pedalOff" | "pedalOn" | "pizz"
        | "pizzicato" | "port" | "restFormat" | "s" | "set" | "shareLocation" | "shortFermata"
        | "space" | "special" | "splitChord" | "staff" | "staffFormat" | "staffOff" | "staffOn"
        | "stemsAuto" | "stemsDown" | "stemsOff" | "stemsUp" | "symbol" | "systemFormat" | "t"
        | "ten" | "tenuto" | "text" | "units" => Kind::Engraving,
        _ => Kind::Unknown,
    }
}
