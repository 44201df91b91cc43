use crate::notation::testing::{self, listed, performed, pitches};
use crate::notation::{Notation, TokenKind};
use crate::performance::performed_notes;
use crate::score::{Beats, ControlKind, Fraction, Note, Score, limits};
use crate::written::{Dynamic, DynamicLevel, Tuplet};

/// A tune in 4/4 and quarter notes. `fields` go last in its header.
fn tune(fields: &str, body: &str) -> Score {
    let score = testing::compile("abc", &format!("X:1\nM:4/4\nL:1/4\n{fields}K:C\n{body}"));
    assert!(!score.has_errors(), "{:?}", score.diagnostics);
    score
}

fn order(body: &str) -> String {
    pitches(&tune("", body).notes).replace(['4', ' '], "")
}

fn track(score: &Score, name: &str) -> Vec<Note> {
    let index = score.tracks.iter().position(|track| track.name == name).unwrap();
    score.extra_notes.iter().filter(|note| note.track == index).cloned().collect()
}

fn velocities(notes: &[Note]) -> Vec<u8> {
    notes.iter().map(|note| note.velocity.get()).collect()
}

#[test]
fn keys_accidentals_and_shifts_settle_the_pitch() {
    for (body, wanted) in [
        ("C, c' B,,' ^^C __E", "C3 C6 B3 D4 D4"),
        ("[K:Bb] B =B b | B", "A#4 B4 B5 A#4"),
        ("[K:A mix] F C G [K:D exp _e] F E", "F#4 C#4 G4 F4 D#4"),
        ("%%propagate-accidentals octave\n^F f F", "F#4 F5 F#4"),
        ("^1/4A _/4A", "A4+25c A4-25c"),
        ("[K:clef=treble-8 transpose=2] C [K:G] F [K:treble] C", "D3 G#3 D4"),
        ("%%MIDI channel 10\n%%MIDI transpose 5\n%%MIDI drummap c 38\nC,, c", "C2 D2"),
    ] {
        assert_eq!(pitches(&tune("", body).notes), wanted, "{body}");
    }
}

#[test]
fn lengths_are_exact() {
    for (body, wanted) in [
        ("C3/2 D// z/4 E/3", "C4@0+3/2 D4@3/2+1/4 E4@2+1/3"),
        ("C>D E<<F", "C4@0+3/2 D4@3/2+1/2 E4@2+1/4 F4@9/4+7/4"),
        ("(3:2:2C2D E", "C4@0+4/3 D4@4/3+2/3 E4@2+1"),
        ("[C2E]/ Z G", "C4@0+1 E4@0+1 G4@5+1"),
        ("^C2-|C C", "C#4@0+3 C4@3+1"),
        ("CD&E2|F", "C4@0+1 E4@0+2 D4@1+1 F4@2+1"),
    ] {
        assert_eq!(listed(&tune("", body).notes), wanted, "{body}");
    }
}

#[test]
fn repeats_and_endings_unfold() {
    assert_eq!(order("C|:D:|E"), "CDDE");
    assert_eq!(order("C||D:|E||F:|"), "CDCDEFF");
    assert_eq!(order("|::C::|D::E:|"), "CCCDDEE");
    assert_eq!(order("|:C[1,3D:|[2E:|[4F||G"), "CDCECDCFG");
    assert_eq!(order("|:C[1D||[2E||F:|"), "CDFCEF");
}

#[test]
fn parts_bring_all_voices_in_together_and_restore_their_tempo() {
    let score =
        tune("P:(AB)2\nQ:1/4=60\n", "P:A\nV:1\nc2|\nV:2\nC|\nP:B\nV:1\nQ:1/4=90\nd|\nV:2\nD|");
    assert_eq!(listed(&score.notes[..5]), "C5@0+2 C4@0+1 D5@2+1 D4@2+1 C5@3+2");
    let tempos: Vec<_> =
        score.tempos.iter().map(|change| (change.at.to_f64(), change.tempo.bpm())).collect();
    assert_eq!(tempos, [(0.0, 60.0), (2.0, 90.0), (3.0, 60.0), (5.0, 90.0)]);
}

#[test]
fn every_form_of_tempo_is_read() {
    for (field, bpm) in [
        ("3/8=60", 90.0),
        ("1/4 3/8=40", 100.0),
        ("\"Slow\" 1/2=30", 60.0),
        ("C2=80", 160.0),
        ("96", 96.0),
        ("\"Andante\"", 88.0),
    ] {
        assert_eq!(
            tune(&format!("Q:{field}\n"), "C").tempo_map().tempo_at(Beats::ZERO).bpm(),
            bpm,
            "{field}"
        );
    }
}

#[test]
fn dynamics_stress_the_bar_and_hairpins_move_between_them() {
    assert_eq!(velocities(&tune("", "CDEF|!p!CDEF|").notes), [105, 80, 95, 80, 60, 35, 50, 35]);
    assert_eq!(velocities(&tune("", "!p!!<(!C4|C4|C4|!<)!!f!C4|").notes), [60, 75, 90, 105]);
    assert_eq!(velocities(&tune("", "!>(!C4|C4!>)!|").notes), [105, 95]);
    assert_eq!(velocities(&tune("%%MIDI beat 90 70 50 1\n", "C/C/D").notes), [90, 50, 70]);
    assert_eq!(velocities(&performed_notes(&tune("", "CLD"))), [105, 100]);
}

#[test]
fn graces_and_ornaments_sound_without_moving_the_written_note() {
    for (body, wanted) in [
        ("{GA}c", "G4@0+1/4 A4@1/4+1/4 C5@1/2+1/2"),
        ("{GABd}c", "G4@0+1/8 A4@1/8+1/8 B4@1/4+1/8 D5@3/8+1/8 C5@1/2+1/2"),
        ("%%MIDI grace 1/3\n{G}c", "G4@0+1/3 C5@1/3+2/3"),
        (".c", "C5@0+1/2"),
        ("%%MIDI trim 1/4\nc", "C5@0+3/4"),
        ("[K:G]Pe", "E5@0+1/8 F#5@1/8+1/8 E5@1/4+3/4"),
        ("Mc", "C5@0+1/8 B4@1/8+1/8 C5@1/4+3/4"),
        ("!turn!c", "D5@0+1/8 C5@1/8+1/8 B4@1/4+1/8 C5@3/8+5/8"),
        ("Tc", "C5@0+1/8 D5@1/8+1/8 C5@1/4+1/8 D5@3/8+1/8 C5@1/2+1/8 D5@5/8+1/8 C5@3/4+1/4"),
        ("~c", "C5@0+1/3 D5@1/3+1/12 C5@5/12+1/4 B4@2/3+1/12 C5@3/4+1/4"),
        ("U:W=!staccato!\nWc", "C5@0+1/2"),
        ("c\ns:!staccato!", "C5@0+1/2"),
    ] {
        let score = tune("", body);
        assert_eq!(performed(&score), wanted, "{body}");
        assert!(listed(&score.notes).ends_with("5@0+1"), "{body}");
    }
}

#[test]
fn hornpipes_swing_even_pairs_on_the_beat() {
    let score = tune("R:Hornpipe\n", "C/D/ E/>F/ G");
    assert_eq!(performed(&score), "C4@0+2/3 D4@2/3+1/3 E4@1+3/4 F4@7/4+1/4 G4@2+1");
    assert_eq!(performed(&tune("%%MIDI ratio 2 1\n", "C/<D/")), "C4@0+1/3 D4@1/3+2/3");
}

#[test]
fn a_fermata_holds_its_note_but_not_the_note_after_a_bar_line() {
    assert_eq!(
        tune("", "C HD2 z H|E").holds.iter().map(|hold| hold.start).collect::<Vec<_>>(),
        [Beats::whole(1)]
    );
}

#[test]
fn chord_symbols_play_the_pattern_of_the_meter() {
    let score = tune("", "\"G\"G2 \"Am/C\"A2|\"N.C.\"G4|");
    assert_eq!(listed(&track(&score, "Bass")), "G2@0+1/2 C2@2+1/2");
    let chords = track(&score, "Chords");
    assert_eq!(listed(&chords), "G3@1+1/2 B3@1+1/2 D4@1+1/2 C4@3+1/2 E4@3+1/2 A4@3+1/2");
    assert_eq!(velocities(&chords), [75; 6]);
}

#[test]
fn the_accompaniment_follows_directives_transposition_and_a_pickup() {
    let score =
        tune("%%MIDI gchord G2hi\n%%MIDI transpose 2\n", "\"C\"C|\"4\"C4|[I:MIDI gchordoff]C4|");
    assert_eq!(listed(&track(&score, "Chords")), "A3@0+1 D2@1+2 F#3@3+1 A3@4+1");
    let score = tune(
        "%%MIDI chordname x 0 1\n%%MIDI gchord c\n%%MIDI gchordbars 2\n",
        "\"Dx\"C4|C4|\"e\"C4|",
    );
    assert_eq!(pitches(&track(&score, "Chords")), "D3 D#3");
}

#[test]
fn drums_and_drones_play_once_for_all_voices() {
    let header = "%%MIDI drum d2zd 36 38 100 60\n%%MIDI drumon\n%%MIDI droneon\n";
    let score = tune(header, "V:1\nC4|[I:MIDI=drumoff][I:MIDI=droneoff]C4|\nV:2\nC4|C4|");
    assert_eq!(listed(&track(&score, "Drums")), "C2@0+2 D2@3+1");
    assert_eq!(velocities(&track(&score, "Drums")), [100, 60]);
    assert_eq!(listed(&track(&score, "Drone")), "A2@0+4 A1@0+4");
}

#[test]
fn each_voice_keeps_its_instrument() {
    let score =
        tune("V:a\n%%MIDI program 73\nV:b name=\"Bass\"\n%%MIDI program 42\n", "[V:a]C[V:b]C");
    let programs = score.controls.iter().map(|control| match control.kind {
        ControlKind::Program(program) => {
            (score.tracks[control.track].name.as_str(), program.number())
        }
        other => panic!("{other:?}"),
    });
    assert_eq!(programs.collect::<Vec<_>>(), [("a", 73), ("Bass", 42)]);
}

#[test]
fn lyrics_align_and_a_repeat_sings_the_next_verse() {
    let score = tune("", "|:C z D E|F G A B:|\nw:ca-f\\'e | of~the_ * x\\-y\nw:two");
    let sung = score.lyrics.iter().filter(|lyric| lyric.sung);
    let sung: Vec<_> = sung
        .map(|lyric| {
            format!("{}@{}{}", lyric.text, lyric.at, if lyric.continues { "-" } else { "" })
        })
        .collect();
    assert_eq!(sung, ["ca@0-", "fé@2", "of the@4", "x-y@7", "two@8"]);
}

#[test]
fn a_book_gives_its_header_to_every_tune_and_a_bad_tune_spoils_no_other() {
    let text = "L:1/2\nSome prose.\n\nX:7\nT:Bad\nK:Q\n[C\n\nMore prose.\nX:08\nT:Good\nK:D\nF|\n";
    let abc = Notation::named("abc").unwrap();
    let pieces = abc.pieces(text);
    assert_eq!(pieces.iter().map(|piece| piece.number).collect::<Vec<_>>(), [Some(7), Some(8)]);
    let good = abc.compile_piece(text, &pieces[1]);
    assert_eq!((good.title.as_deref(), listed(&good.notes).as_str()), (Some("Good"), "F#4@0+2"));
    assert_eq!(good.diagnostics, []);
}

#[test]
fn a_half_typed_bar_leaves_the_later_bars_where_they_were() {
    for typed in ["[", "{", "\"Am ", "^ ", "(1", "[K:G "] {
        let score = testing::compile("abc", &format!("L:1/4\nCD {typed}EF|GA|"));
        assert_eq!(score.diagnostics.len(), 1, "{typed}");
        assert!(listed(&score.notes).ends_with("G4@4+1 A4@5+1"), "{typed}");
    }
}

#[test]
fn faults_are_named_where_they_stand() {
    for (text, wanted) in [
        ("K:Dfoo", "1:3 error: expected a mode after the tonic, not `foo`"),
        ("M:3/0", "1:3 error: expected a meter"),
        ("L:short", "1:3 error: expected a unit length"),
        ("CD ^^^E", "1:4 error: expected a note letter"),
        ("C/0", "1:2 error: a length cannot be divided by zero"),
        ("C [EG|", "1:3 error: expected `]` to close this chord"),
        (">C", "1:1 error: expected a note before"),
        ("X:1\nT:No key\nCDE|", "3:1 error: expected a `K:` field"),
        ("X:1\nstray\nK:C", "2:1 warning: expected a field"),
        ("X:1\nK:C\nC|\n\nD|", "5:1 warning: a blank line ends a tune"),
        ("|:C-D:|", "1:3 warning: expected the same note after this tie"),
        ("X:1\nK:C\nC|\n\nV:2\nD|", "5:1 warning: a blank line ends a tune"),
        ("G4 h2", "1:4 warning: expected a note before the length; `h`"),
        (
            "M:4/4\nK:C\nV:1\nc8|c7|c8|\nV:2\nC8|C8|C8|",
            "4:4 warning: this bar has 7 units where 4/4 has 8",
        ),
        ("M:4/4\nK:C\nV:1\nc8|c8|c8|\nV:2\nC9|C8|C8|", "6:1 warning: this bar has 9 units"),
        ("F#", "1:2 warning: expected a note, rest or bar line; `#`"),
        ("C|1D|2E|", "1:6 warning: this ending is never played"),
        ("c''''''", "1:1 warning: this note lies outside MIDI's range"),
        ("Q:fast", "1:3 warning: expected a tempo"),
        ("%%MIDI program 128", "1:8 warning: `program` has a value missing"),
        ("m:~n2 = nn", "1:3 warning: a macro is not supported"),
        ("(3C(3DEF", "1:4 warning: nested tuplets"),
        ("K:C sound=B", "1:5 warning: `sound=` of ABC 2.2 is not supported"),
        ("P:((A99)99)99", "1:3 error: this order plays more than"),
        ("Z4000000", "1:1 error: the piece stops here"),
    ] {
        testing::assert_diagnostic("abc", text, wanted);
    }
}

#[test]
fn a_chord_has_a_bounded_number_of_notes() {
    testing::assert_diagnostic(
        "abc",
        &format!("T[{}]", "C".repeat(129)),
        "1:3 error: expected at most 128",
    );
}

#[test]
fn the_written_score_keeps_what_playing_loses() {
    let text = "L:1/4\nK:F\n!mp!(3(_AB=B) z |: c- [1 c :| [2 {d}c |]";
    let piece = &Notation::named("abc").unwrap().pieces(text)[0];
    let tune = super::read::tune(text, piece, &mut Default::default());
    let voice = &tune.written.voices[0];
    assert_eq!(testing::spelled(&voice.notes), "A4( B4( B4 C5- C5 {D5} C5");
    assert_eq!(&text[voice.rests[0].span.range()], "z");
    assert_eq!(voice.tuplets[0].value, Tuplet { factor: Fraction::new(2, 3), count: 3 });
    assert_eq!(voice.dynamics[0].level, Some(DynamicLevel::Named(Dynamic::Mp)));
    assert_eq!(testing::signs(&voice.signs), "|:@3 [1@4 :|@5 ]@5 [2@5 ]@6");
}

#[test]
fn a_broken_rhythm_may_follow_its_bar_line() {
    assert_eq!(listed(&tune("", "C|:>D:|").notes), "C4@0+3/2 D4@3/2+1/2 D4@2+1/2");
}

#[test]
fn reading_stops_at_the_note_limit() {
    let chords = format!("[{}]", "C".repeat(125)).repeat(limits::NOTES / 125);
    let score = testing::compile("abc", &format!("{chords}D ^|"));
    assert_eq!(score.notes.len(), limits::NOTES);
    assert_eq!(
        Vec::from_iter(score.diagnostics.iter().map(|found| found.span.start)),
        [chords.len()]
    );
}

#[test]
fn a_book_stops_at_its_limit_and_says_so() {
    let (abc, text) = (Notation::named("abc").unwrap(), "X:\n".repeat(limits::PIECES + 5));
    let pieces = abc.pieces(&text);
    assert_eq!(pieces.len(), limits::PIECES);
    let last = abc.compile_piece(&text, pieces.last().unwrap()).diagnostics.pop().unwrap();
    assert_eq!(last.span.start, 3 * limits::PIECES);
    assert!(last.message.starts_with("the book stops here"));
}

#[test]
fn tokens_tell_music_from_prose() {
    let text = "prose\nX:1\nK:C % why\n\"G\"!p!G2 z|";
    let tokens = Notation::named("abc").unwrap().tokens(text);
    let tokens: Vec<_> =
        tokens.iter().map(|token| (text[token.span.range()].trim(), token.kind)).collect();
    use TokenKind::*;
    let kinds = [
        Comment,
        Keyword,
        Value,
        Keyword,
        Value,
        Comment,
        ChordSymbol,
        Decoration,
        Note,
        Rest,
        Structure,
    ];
    let texts = ["prose", "X:", "1", "K:", "C", "% why", "\"G\"", "!p!", "G2", "z", "|"];
    assert_eq!(tokens, texts.into_iter().zip(kinds).collect::<Vec<_>>());
}
