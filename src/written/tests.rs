//! The unfolding of scores that no reader made.

use super::*;
use crate::score::{
    Beats, Engraving, Note, NoteSigns, OutOfRange, Redundant, Rules, Score, ScoreBuilder, Severity,
    Span,
};
use crate::theory::{Letter, StaffPosition, Velocity};

/// Each word is a quarter note, with `-` for a tie, or a sign.
fn voice(text: &str) -> Voice {
    let mut voice = Voice::default();
    let repeat = RepeatId(0);
    let ending = |pass| {
        let mut passes = Passes::default();
        passes.add(pass..=pass);
        Sign::EndingStart { repeat, passes }
    };
    for (index, word) in text.split(' ').enumerate() {
        let (at, span) = (voice.length, Span::new(index, index + 1));
        let value = match word {
            "|:" => Sign::RepeatStart(repeat),
            ":|" => Sign::RepeatEnd { repeat, times: Some(2) },
            ":|forever" => Sign::RepeatEnd { repeat, times: None },
            "[1" => ending(1),
            "[2" => ending(2),
            "]" => Sign::EndingEnd,
            "segno" => Sign::Navigation(Navigation::Segno),
            "coda" => Sign::Navigation(Navigation::Coda),
            "to-coda" => Sign::Navigation(Navigation::ToCoda),
            "fine" => Sign::Navigation(Navigation::Fine),
            "D.S." => Sign::Navigation(Navigation::Return { to_segno: true, al_fine: false }),
            "D.C." => Sign::Navigation(Navigation::Return { to_segno: false, al_fine: true }),
            "P:A" => Sign::Part('A'),
            "P:B" => Sign::Part('B'),
            _ => {
                let letter = Letter::from_char(word.chars().next().unwrap()).unwrap();
                let position = StaffPosition { letter, octave: 4 };
                let signs = if word.ends_with('-') { NoteSigns::TIED } else { NoteSigns::empty() };
                let note = Note::new(
                    at,
                    Beats::whole(1),
                    position.natural(),
                    Velocity::clamped(1),
                    0,
                    span,
                );
                voice.length = note.end();
                voice.notes.push(Note { engraving: Engraving::new(position, 0, signs), ..note });
                continue;
            }
        };
        voice.signs.push(Placed { at, span, value });
    }
    voice
}

fn written(sign_scope: SignScope, voices: &[&str]) -> WrittenScore {
    let conventions = Conventions {
        sign_scope,
        ties_cross_jumps: true,
        implies_bar_lines: true,
        ..Conventions::default()
    };
    WrittenScore {
        voices: voices.iter().map(|text| voice(text)).collect(),
        conventions,
        ..WrittenScore::default()
    }
}

fn played(mut written: WrittenScore) -> Score {
    let out_of_range = OutOfRange { severity: Severity::Error, message: "", help: "" };
    let mut builder = ScoreBuilder::new(Rules { out_of_range, keeps: Redundant::empty() });
    written.finish(written.conventions, |dynamic| Loudness::even(10 * (1 + dynamic as i32)));
    let order = Order::of(&written, &mut builder.diagnostics);
    for notes in unfold(&mut written, &order, &mut builder) {
        add_notes(notes, &mut builder, &mut Ties::default());
    }
    builder.finish()
}

/// A letter for each beat of a track: lower case while a note is held, and a dot for silence.
fn beats(score: &Score, track: usize) -> String {
    let beat = |beat: i32| {
        let at = Beats::whole(beat);
        let mut notes = score.notes.iter().filter(|note| note.track == track);
        notes.find(|note| (note.start..note.end()).contains(&at)).map_or(".".into(), |note| {
            let letter = note.engraving.position().unwrap().letter.to_string();
            if note.start == at { letter } else { letter.to_lowercase() }
        })
    };
    (0..score.length.numerator() as i32).map(beat).collect()
}

#[test]
fn every_sign_is_followed_whatever_it_governs() {
    for (text, wanted) in [
        ("C |: D [1 E :| ] [2 F ] G", "CDEDFG"),
        ("C segno D to-coda E D.S. coda F", "CDEDF"),
        ("|: C :| fine D D.C.", "CCDCC"),
        ("|: C- [1 C D :| ] [2 C ]", "CcDCc"),
    ] {
        for scope in [SignScope::OwnVoice, SignScope::AllVoices] {
            assert_eq!(beats(&played(written(scope, &[text])), 0), wanted, "{text} {scope:?}");
        }
    }
}

#[test]
fn signs_govern_their_own_voice_or_all() {
    let voices = ["|: C :| D", "E F"];
    assert_eq!(beats(&played(written(SignScope::OwnVoice, &voices)), 1), "EF.");
    assert_eq!(beats(&played(written(SignScope::AllVoices, &voices)), 1), "EEF");
}

#[test]
fn a_tie_may_stop_at_a_jump() {
    let mut score = written(SignScope::AllVoices, &["|: C- [1 C D :| ] [2 C ]"]);
    score.conventions.ties_cross_jumps = false;
    assert_eq!(beats(&played(score), 0), "CcDCC");
}

#[test]
fn each_part_waits_for_its_longest_voice() {
    let mut score = written(SignScope::OwnVoice, &["G P:A |: C :| P:B D", "P:A E P:B F F"]);
    score.part_order = Some((vec!['B', 'A', 'B'], Span::default()));
    let score = played(score);
    assert_eq!([beats(&score, 0), beats(&score, 1)], ["GD.CCD.", ".FFE.FF"]);
}

#[test]
fn a_jump_into_a_hairpin_finds_the_loudness_written_there() {
    let mut score = written(SignScope::OwnVoice, &["C D |: E F :| G"]);
    let mark = |next_note: usize, dynamic, hairpin| DynamicMark {
        at: Beats::whole(next_note as i32),
        next_note,
        level: Some(DynamicLevel::Named(dynamic)),
        goal: None,
        hairpin,
    };
    score.voices[0].dynamics =
        vec![mark(0, Dynamic::P, Some(Hairpin::Crescendo)), mark(4, Dynamic::Ff, None)];
    let velocities: Vec<u8> = played(score).notes.iter().map(|note| note.velocity.get()).collect();
    assert_eq!(velocities, [40, 50, 60, 70, 60, 70, 80]);
}

#[test]
fn tempo_directions_and_the_pedal_are_played_whatever_the_signs_govern() {
    fn before<T>(voice: &Voice, note: usize, value: T) -> Vec<Placed<T>> {
        vec![Placed { at: voice.notes[note].start, span: voice.notes[note].span, value }]
    }
    for scope in [SignScope::OwnVoice, SignScope::AllVoices] {
        let mut score = written(scope, &["|: C D E :| F"]);
        let voice = &mut score.voices[0];
        voice.tempo_directions = before(voice, 1, TempoDirection::in_text("rit.").unwrap());
        voice.pedals = before(voice, 2, Pedal::Down);
        let score = played(score);
        let slowed = score.rubatos.iter().map(|it| format!("{}-{}", it.start, it.end));
        assert_eq!(Vec::from_iter(slowed), ["1-3", "4-7"]);
        assert_eq!(
            Vec::from_iter(score.controls.iter().map(|it| it.at)),
            [2, 3, 5].map(Beats::whole)
        );
    }
}

#[test]
fn an_endless_repeat_stops_at_its_sign() {
    let score = played(written(SignScope::OwnVoice, &["|: C :|forever D"]));
    assert_eq!(score.notes.len(), crate::score::limits::JUMPS + 1);
    assert_eq!(score.diagnostics.iter().map(|found| found.span.start).collect::<Vec<_>>(), [2]);
}
