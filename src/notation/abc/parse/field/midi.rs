//! `%%MIDI` directives.

use std::rc::Rc;

use super::{time, unsupported};
use crate::notation::abc::parse::note;
use crate::notation::scan::Scanner;
use crate::score::{Beats, ControlKind, Diagnostic, Fraction};
use crate::theory::{Channel, Pitch, Program, StaffPosition, Velocity};
use crate::written::Loudness;

#[derive(Clone, Debug)]
pub enum Directive {
    Program(Program),
    Channel(Channel),
    Control(Option<Channel>, ControlKind),
    Transpose(i32),
    TransposeFurther(i32),
    AccidentalsCarry(bool),
    DrumMap(Option<f64>, StaffPosition, Pitch),
    Beat(Loudness, Option<u16>),
    /// The longer note's share of a pair joined by `>`.
    BrokenShare(Fraction),
    Grace(GraceLength),
    /// The gap after each note, in unit lengths.
    Trim(Fraction),
    ChordName(String, Vec<i32>),
    ChordPattern(Rc<[Stroke]>),
    ChordsOn(bool),
    ChordBars(u32),
    /// An instrument, and octaves to shift it by.
    ChordProgram(Program, i32),
    BassProgram(Program, i32),
    ChordVelocity(Velocity),
    BassVelocity(Velocity),
    DrumPattern(Rc<[Stroke]>),
    DrumsOn(bool),
    DrumBars(u32),
    Drone(Program, [(Pitch, Velocity); 2]),
    DroneOn(bool),
}

#[derive(Clone, Copy, Debug)]
pub enum GraceLength {
    /// Each grace note takes this share of its written length.
    OfUnit(Fraction),
    /// Together they take this share of the main note.
    OfNote(Fraction),
}

/// One step of a chord or drum pattern.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    pub plays: Plays,
    /// Its length, relative to the others.
    pub weight: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Plays {
    Nothing,
    Bass,
    Chord,
    BassAndChord,
    /// Counted from the bottom of the chord.
    ChordNote {
        index: usize,
        octaves: i32,
    },
    Drum(Pitch, Velocity),
}

type ParseDirective = fn(&mut DirectiveWords<'_>) -> Option<Directive>;

/// Each directive's name, what follows it (for messages), and its parser.
const DIRECTIVES: &[(&str, &str, ParseDirective)] = &[
    ("program", "[channel 1-16] instrument 0-127", |a| a.program_change()),
    ("channel", "1-16", |a| Some(Directive::Channel(Channel::new(a.byte()?)?))),
    ("control", "controller 0-127 value 0-127", |a| {
        let kind = ControlKind::Controller { number: a.byte()?, value: a.byte()? };
        Some(Directive::Control(None, kind))
    }),
    ("transpose", "semitones", |a| Some(Directive::Transpose(a.number(-127, 127)?))),
    ("rtranspose", "semitones", |a| Some(Directive::TransposeFurther(a.number(-127, 127)?))),
    ("barlines", "", |_| Some(Directive::AccidentalsCarry(true))),
    ("nobarlines", "", |_| Some(Directive::AccidentalsCarry(false))),
    ("drummap", "note key 0-127", |a| {
        let (accidental, position) = note::pitch(&mut a.0.word()?).ok()?;
        Some(Directive::DrumMap(accidental, position, a.pitch()?))
    }),
    ("beat", "first strong weak [every n beats]", |a| {
        let [first, strong, weak] = [a.byte()?, a.byte()?, a.byte()?].map(i32::from);
        let every = a.byte().filter(|&every| every > 0).map(u16::from);
        Some(Directive::Beat(Loudness { first, strong, weak }, every))
    }),
    ("ratio", "long short", |a| {
        let (long, short) = (a.count()?, a.count()?);
        Some(Directive::BrokenShare(Fraction::new(long.into(), (long + short).into())))
    }),
    ("grace", "a/b", |a| Some(Directive::Grace(GraceLength::OfNote(a.fraction()?)))),
    ("gracedivider", "n", |a| {
        Some(Directive::Grace(GraceLength::OfUnit(Fraction::new(1, a.count()?.into()))))
    }),
    ("trim", "a/b", |a| Some(Directive::Trim(a.fraction()?))),
    ("chordname", "name 0 4 7", |a| {
        let name = a.0.word()?.rest().to_owned();
        let intervals: Vec<i32> = std::iter::from_fn(|| a.number(-48, 48)).take(16).collect();
        (!intervals.is_empty()).then_some(Directive::ChordName(name, intervals))
    }),
    ("gchord", "fzczfzcz", |a| Some(Directive::ChordPattern(chord_pattern(a.0)?))),
    ("gchordon", "", |_| Some(Directive::ChordsOn(true))),
    ("gchordoff", "", |_| Some(Directive::ChordsOn(false))),
    ("gchordbars", "n", |a| Some(Directive::ChordBars(a.count()?))),
    ("chordprog", "0-127", |a| Some(Directive::ChordProgram(a.program()?, a.octave()))),
    ("bassprog", "0-127", |a| Some(Directive::BassProgram(a.program()?, a.octave()))),
    ("chordvol", "0-127", |a| Some(Directive::ChordVelocity(a.velocity()?))),
    ("bassvol", "0-127", |a| Some(Directive::BassVelocity(a.velocity()?))),
    ("drum", "d2zd 35 38 100 60", |a| a.drum_pattern().map(Directive::DrumPattern)),
    ("drumon", "", |_| Some(Directive::DrumsOn(true))),
    ("drumoff", "", |_| Some(Directive::DrumsOn(false))),
    ("drumbars", "n", |a| Some(Directive::DrumBars(a.count()?))),
    ("drone", "70 45 33 80 80", |a| {
        let (program, first, second) = (a.program()?, a.pitch()?, a.pitch()?);
        Some(Directive::Drone(program, [(first, a.velocity()?), (second, a.velocity()?)]))
    }),
    ("droneon", "", |_| Some(Directive::DroneOn(true))),
    ("droneoff", "", |_| Some(Directive::DroneOn(false))),
];

/// What follows `%%MIDI`. Unknown directives give `None`.
pub fn directive(mut rest: Scanner<'_>) -> Result<Option<Directive>, Diagnostic> {
    rest.take_while(|next| next.is_whitespace() || next == '=');
    let span = rest.span();
    let mut name = rest.take_while(char::is_alphabetic).to_ascii_lowercase();
    // `gchord off` stands for `gchordoff`.
    if let ("gchord" | "drum" | "drone", switch @ ("on" | "off")) =
        (name.as_str(), rest.trimmed().rest())
    {
        name += switch;
    }
    let feature = match name.as_str() {
        "pitchbend" | "bendvelocity" | "bendstring" | "bendstringex" => "a pitch-bend directive",
        "stressmodel" | "ptstress" => "a stress model",
        _ if name.starts_with("temperament") || name == "tuningsystem" => "a temperament",
        _ => "",
    };
    if !feature.is_empty() {
        return Err(unsupported(span, feature, "remove the line to silence this warning"));
    }
    let Some((_, usage, parser)) = DIRECTIVES.iter().find(|(known, ..)| *known == name) else {
        return Ok(None);
    };
    parser(&mut DirectiveWords(rest)).map(Some).ok_or_else(|| {
        Diagnostic::warning(
            span,
            format!("`{name}` has a value missing or out of range, and is ignored"),
            format!("its form is `%%MIDI {name} {usage}`"),
        )
    })
}

fn chord_pattern(text: Scanner<'_>) -> Option<Rc<[Stroke]>> {
    let strokes = strokes(text, |letter| {
        Some(match letter {
            'z' | 'x' => Plays::Nothing,
            'f' => Plays::Bass,
            'c' => Plays::Chord,
            'b' => Plays::BassAndChord,
            _ => Plays::ChordNote {
                index: "ghijk".find(letter.to_ascii_lowercase())?,
                octaves: -i32::from(letter.is_ascii_uppercase()),
            },
        })
    });
    strokes.map(Rc::from)
}

/// Letters, each with an optional weight.
fn strokes(mut text: Scanner<'_>, plays: impl Fn(char) -> Option<Plays>) -> Option<Vec<Stroke>> {
    const MOST: usize = 256;
    let mut strokes = Vec::new();
    text.skip_spaces();
    while let Some(letter) = text.bump() {
        let weight = Some(text.unsigned().unwrap_or(1)).filter(|n| (1..=256).contains(n))?;
        strokes.push(Stroke { plays: plays(letter)?, weight });
        text.skip_spaces();
    }
    (1..=MOST).contains(&strokes.len()).then_some(strokes)
}

struct DirectiveWords<'a>(Scanner<'a>);

impl DirectiveWords<'_> {
    /// Reads nothing if the next word is no such number.
    fn number(&mut self, lowest: i32, highest: i32) -> Option<i32> {
        let mut ahead = self.0.trimmed();
        let number = ahead.signed().filter(|number| (lowest..=highest).contains(number))?;
        self.0 = ahead;
        Some(number)
    }

    fn byte(&mut self) -> Option<u8> {
        self.number(0, 127)?.try_into().ok()
    }

    fn count(&mut self) -> Option<u32> {
        self.number(1, 256)?.try_into().ok()
    }

    fn fraction(&mut self) -> Option<Fraction> {
        time::note_value(&mut self.0.trimmed())?.checked_div(Beats::whole(4))
    }

    fn program(&mut self) -> Option<Program> {
        Program::new(self.byte()?)
    }

    fn pitch(&mut self) -> Option<Pitch> {
        Some(Pitch::from_midi(self.byte()?.into()))
    }

    fn velocity(&mut self) -> Option<Velocity> {
        self.number(0, 127).map(Velocity::clamped)
    }

    fn octave(&mut self) -> i32 {
        self.0.skip_spaces();
        self.0.eat_str("octave=").then(|| self.number(-2, 2)).flatten().unwrap_or(0)
    }

    fn program_change(&mut self) -> Option<Directive> {
        let first = self.byte()?;
        if self.0.trimmed().signed().is_none() {
            return Program::new(first).map(Directive::Program);
        }
        Some(Directive::Control(Some(Channel::new(first)?), ControlKind::Program(self.program()?)))
    }

    fn drum_pattern(&mut self) -> Option<Rc<[Stroke]>> {
        let unset = Plays::Drum(Pitch::from_midi(0.0), Velocity::clamped(80));
        let plays = |letter| match letter {
            'd' => Some(unset),
            'z' => Some(Plays::Nothing),
            _ => None,
        };
        let mut strokes = strokes(self.0.word()?, plays)?;
        for stroke in &mut strokes {
            if let Plays::Drum(key, _) = &mut stroke.plays {
                *key = self.pitch()?;
            }
        }
        for stroke in &mut strokes {
            if let Plays::Drum(_, velocity) = &mut stroke.plays {
                *velocity = self.velocity().unwrap_or(*velocity);
            }
        }
        Some(strokes.into())
    }
}
