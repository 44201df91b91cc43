//! Tempo, loudness, ornaments and instruments.

use super::{clean, tune, velocities};
use crate::notation::testing::{listed, performed};
use crate::performance::performed_notes;
use crate::score::{Beats, ControlKind};

#[test]
fn every_form_of_tempo_is_read() {
    for (field, bpm) in [
        ("3/8=60", 90.0),
        ("1/4 3/8=40", 100.0),
        ("\"Slow\" 1/2=30", 60.0),
        ("C2=80", 160.0),
        ("96", 96.0),
        ("\"Andantino\"", 96.0),
        ("\"Larghetto\"", 66.0),
        ("1/4=ca. 84", 84.0),
        ("3/8 = c.60", 90.0),
        ("1/2=~40", 80.0),
        ("about 70", 70.0),
        ("Allegro 1/4=132", 132.0),
        ("Con moto (1/2=50)", 100.0),
        ("Lento C=44", 44.0),
        ("Presto=150", 150.0),
        ("\"Andante\"", 88.0),
    ] {
        assert_eq!(
            clean(&format!("Q:{field}\n"), "C").tempo_map().tempo_at(Beats::ZERO).bpm(),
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
        ("P^e", "F5@0+1/8 F#5@1/8+1/8 F5@1/4+3/4"),
        ("M_f", "E5@0+1/8 D#5@1/8+1/8 E5@1/4+3/4"),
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
fn tremolos_and_arpeggios_are_played() {
    for (body, wanted) in [
        ("!/!G", "G4@0+1/2 G4@1/2+1/2"),
        (
            "!//![GB]/",
            "G4@0+1/8 B4@0+1/8 G4@1/8+1/8 B4@1/8+1/8 G4@1/4+1/8 B4@1/4+1/8 G4@3/8+1/8 B4@3/8+1/8",
        ),
        ("G!trem1!B", "G4@0+1/2 B4@1/2+1/2 G4@1+1/2 B4@3/2+1/2"),
        ("G3/4!trem2!B3/4", "G4@0+1/4 B4@1/4+1/4 G4@1/2+1/4 B4@3/4+1/4 G4@1+1/4 B4@5/4+1/4"),
        ("[CE]!trem1!G", "C4@0+1/2 E4@0+1/2 G4@1/2+1/2 C4@1+1/2 E4@1+1/2 G4@3/2+1/2"),
        ("G z!trem1!B", "G4@0+1 B4@2+1/2 B4@5/2+1/2"),
        ("!arpeggio![dGB] A", "G4@0+1 B4@1/8+7/8 D5@1/4+3/4 A4@1+1"),
    ] {
        assert_eq!(performed(&clean("", body)), wanted, "{body}");
    }
    let strokes = |body| performed_notes(&clean("", body)).len();
    assert_eq!(["!///!G2", "G!trem3!B", "|:G!trem4!B:|"].map(strokes), [16, 16, 64]);
}

#[test]
fn the_pedal_is_changed_and_is_as_written_after_a_jump() {
    let moves = |body| -> Vec<(f64, u8)> {
        let described = clean("", body).controls.into_iter().map(|control| match control.kind {
            ControlKind::Controller { number: 64, value } => (control.at.to_f64(), value),
            other => panic!("{other:?}"),
        });
        described.collect()
    };
    assert_eq!(moves("!ped!G!ped!A!ped-up!"), [(0.0, 127), (1.0, 0), (1.0, 127), (2.0, 0)]);
    assert_eq!(moves("|:G!ped!A:|!ped-up!B"), [(1.0, 127), (2.0, 0), (3.0, 127), (4.0, 0)]);
}

#[test]
fn words_slow_the_tempo_hasten_it_and_restore_it() {
    // Just before the end of each bar, against 100.
    let trend = |body: &str| -> String {
        let map = clean("Q:1/4=100\n", body).performed_tempo_map();
        let bpm = |bar: i64| map.tempo_at(Beats::new(8 * bar - 1, 2).unwrap()).bpm();
        (1..=3)
            .map(|bar| ['<', '=', '>'][(bpm(bar).total_cmp(&100.0) as i8 + 1) as usize])
            .collect()
    };
    for (body, wanted) in [
        (r#"G4|"^poco rit."A4|"^a tempo"B4|"#, "=<="),
        (r#"G4|"Accel""D"A4|"A tempo"B4|"#, "=>="),
        (r#"G4|A4"_rall."|B4|"#, "==<"),
        (r#"G4|[Q:"rit."]A4|[Q:"a tempo"]B4|"#, "=<="),
        (r#"G4|[Q:1/4=140]A4|"^Tempo I"B4|"#, "=>="),
        (r#"|:"^rit."G4:|"^a tempo"B4|"#, "<<="),
        (r#"G4|"^rit. last time"A4|"^Rita's part"B4|"#, "==="),
    ] {
        assert_eq!(trend(body), wanted, "{body}");
    }
}
