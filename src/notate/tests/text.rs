//! Scores whose times are exact.

use super::*;
use crate::score::{Clef, Span, Tempo, TempoChange};
use crate::theory::{Pitch, Velocity};
use crate::written::{Dynamic, DynamicLevel, TempoDirection};

fn marks(voice: &Voice) -> Vec<(f64, Dynamic)> {
    let named = |mark: &crate::written::DynamicMark| match mark.level {
        Some(DynamicLevel::Named(level)) => (mark.at.to_f64(), level),
        other => panic!("{other:?}"),
    };
    voice.dynamics.iter().map(named).collect()
}

#[test]
fn random_notes_come_through_unchanged_in_layers_that_never_overlap() {
    let mut random = fastrand::Rng::with_seed(12);
    for count in [1, 5, 40, 200, 900] {
        let mut score = abc("3/4", "K:C\nz6|z6|z6|z6|");
        for _ in 0..count {
            let mut time = |least| Beats::new(random.i64(least..40), random.i64(1..8)).unwrap();
            let (start, length) = (time(0), time(1));
            let pitch = Pitch::from_midi(f64::from(random.u16(0..508)) / 4.0);
            let velocity = Velocity::clamped(random.i32(1..128));
            score.notes.push(Note::new(start, length, pitch, velocity, 0, Span::default()));
        }
        score.notes.sort_by_key(|note| note.start);
        let written = notate(&score);
        assert_eq!(sounds(all_notes(&written)), sounds(&score.notes));
        for voice in &written.voices {
            let mut notes = voice.notes.clone();
            assert!(notes.is_sorted_by_key(|note| note.start));
            notes.sort_by_key(|note| note.engraving.layer);
            for pair in notes.windows(2).filter(|it| it[0].engraving.layer == it[1].engraving.layer)
            {
                let is_chord = (pair[0].start, pair[0].end()) == (pair[1].start, pair[1].end());
                assert!(is_chord || pair[0].end() <= pair[1].start);
            }
            for note in notes {
                let natural = note.engraving.position().unwrap().natural();
                assert!((note.pitch.midi() - natural.midi()).abs() <= 2.5);
            }
        }
    }
}

#[test]
fn given_spelling_key_and_layers_stay() {
    let written = notate(&abc("2/4", "K:C\n_F ^E __B ^^c & g4|"));
    assert_eq!(written.header.key.signature.key.short_name(), "C");
    assert_eq!(names(&written.voices[0], 0), "Fb4 E#4 Bbb4 C##5");
    assert_eq!(names(&written.voices[0], 1), "G5");
}

#[test]
fn a_transposing_instrument_is_spelled_as_it_sounds() {
    let written = notate(&abc("2/4", "K:G transpose=-2\nGAc^c|f4|"));
    assert_eq!(written.header.key.signature.key.short_name(), "F");
    assert_eq!(names(&written.voices[0], 0), "F4 G4 Bb4 B4 E5");
}

#[test]
fn keys_are_found() {
    let found = |key: &str, tune: &str| {
        let written = notate(&bare(abc("4/4", &format!("K:{key}\n{tune}"))));
        written.header.key.signature.key.short_name()
    };
    assert_eq!(found("Eb", "E2GA B2cd|e2dc B2G2|A2GF G2E2|F2D2 E4|"), "Eb");
    assert_eq!(found("F#m", "F2GA c2BA|G2^E2 F2A2|d2cB A2G2|F2^E2 F4|"), "F#m");
    assert_eq!(found("E dor", "E2BE GABc|d2BA FDFA|E2BE GABc|dBAF E4|"), "E dor");
}

#[test]
fn a_long_passage_in_a_far_key_gets_its_signature() {
    let tune = |bars: &str| bars.repeat(10);
    let (first, second) = (tune("DEFG ABcd|AFGE D4|"), tune("FGAB cdef|cABG F4|"));
    let written = notate(&bare(abc("4/4", &format!("K:D\n{first}[K:F]{second}"))));
    let changes = &written.voices[0].keys;
    assert_eq!(written.header.key.signature.key.short_name(), "D");
    assert_eq!(changes.len(), 1);
    assert_eq!((changes[0].at, changes[0].value.signature.key.sharps()), (Beats::whole(80), -1));
}

#[test]
fn chromatic_notes_are_spelled_by_where_they_lead() {
    let written = notate(&bare(abc("4/4", "K:C\nCEG^G A2=G2|cBA_A G2E2|F2D2 C4|")));
    assert_eq!(names(&written.voices[0], 0), "C4 E4 G4 G#4 A4 G4 C5 B4 A4 Ab4 G4 E4 F4 D4 C4");
}

#[test]
fn a_melody_stays_in_one_layer_over_held_chords() {
    let written = notate(&bare(abc("4/4", "K:C\nz2 ed c2B2 & [CE]4 [DF]4|[CEc]8|")));
    assert_eq!(names(&written.voices[0], 0), "E5 D5 C5 B4 C4 E4 C5");
    assert_eq!(names(&written.voices[0], 1), "C4 E4 D4 F4");
}

#[test]
fn a_low_track_gets_the_bass_clef() {
    let written = notate(&bare(abc("2/4", "K:C\nV:1\ncdef|\nV:2\nC,D,E,F,|")));
    let clefs: Vec<_> = written.voices.iter().map(|voice| voice.clefs[0].value.clef).collect();
    assert_eq!(clefs, [Clef::Treble, Clef::Bass]);
}

#[test]
fn beat_stress_makes_no_dynamics_and_a_real_change_does() {
    let plain = notate(&abc("4/4", "K:C\nG|c8|cdef gfed|z def gfed|c4 e4|c8|"));
    assert_eq!(marks(&plain.voices[0]), []);
    let marked = notate(&abc("4/4", "K:C\n!pp!cdef gfed|c4 e4|!ff!cdef gfed|c8|"));
    assert_eq!(marks(&marked.voices[0]), [(0.0, Dynamic::Pp), (8.0, Dynamic::Ff)]);
}

#[test]
fn each_time_through_has_its_verse_and_unsung_verses_stand_below() {
    let words = |body: &str| -> Vec<String> {
        let written = notate(&abc("2/4", body));
        let syllables = written.voices[0].syllables.iter();
        syllables.map(|it| format!("{} {} {}", it.at, it.value.verse, it.value.text)).collect()
    };
    assert_eq!(words("K:C\nC4|\nw:one\nw:two"), ["0 1 one", "0 2 two"]);
    let repeated = words("K:C\n|:C4:|\nw:one\nw:two\nw:three");
    assert_eq!(repeated, ["0 1 one", "0 2 three", "2 1 two"]);
}

#[test]
fn a_pickup_graces_fermatas_and_chord_symbols_travel_without_the_accompaniment() {
    let written = notate(&abc("3/4", "K:G\nD2|\"G\"G4 {ag}B2|\"D7\"HA6|"));
    let [voice] = &written.voices[..] else { panic!("{} voices", written.voices.len()) };
    let lines: Vec<_> = voice.bar_lines.iter().map(|line| line.at.to_f64()).collect();
    assert_eq!(lines, [1.0, 4.0, 7.0]);
    assert_eq!(names(voice, 0), "D4 G4 A5 G5 B4 A4");
    assert!(
        voice.notes[2..4].iter().all(|it| it.has(NoteSigns::GRACE) && it.start == Beats::whole(3))
    );
    let symbols: Vec<_> = voice.chord_symbols.iter().map(|it| it.value.0.as_str()).collect();
    assert_eq!(symbols, ["G", "D7"]);
    assert_eq!(
        (voice.fermatas[0].at, voice.fermatas[0].value.length),
        (Beats::whole(4), Beats::whole(3))
    );
}

#[test]
fn a_gradual_tempo_change_is_a_ramp_and_a_mark() {
    let mut score = abc("2/4", "K:C\nC4|C4|C4|");
    let change = |at, bpm, gradual| TempoChange {
        at: Beats::whole(at),
        tempo: Tempo::new(bpm).unwrap(),
        gradual,
    };
    score.tempos.extend([change(2, 96.0, false), change(5, 60.0, true)]);
    let written = notate(&score);
    let voice = &written.voices[0];
    let TempoDirection::Ramp(ramp) = voice.tempo_directions[0].value else { panic!() };
    assert_eq!(written.header.tempo.bpm(), 96.0);
    assert_eq!(
        (voice.tempo_directions[0].at, ramp.length),
        (Beats::whole(2), Some(Beats::whole(3)))
    );
    assert_eq!((voice.tempos.len(), Some(voice.tempos[0].value)), (1, ramp.to));
}
