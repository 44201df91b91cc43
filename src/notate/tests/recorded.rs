//! Scores whose times are a MIDI file's.

use super::*;
use crate::score::{Clef, Control, ControlKind, Tempo, TempoChange};
use crate::theory::{Channel, Velocity};
use crate::written::Pedal;

const AIR: &str = "K:G\nG2AB (3cBA G2|d3c B/c/d e2|d2z2 (3BAG FA|G6 z2|\
                   B2cd (3edc B2|A3B c/B/A d2|e2z2 (3dcB AF|G8|";
const JIG: &str = "K:D\nDFA d2A|B/c/dB AFD|E2F GFE|A3 z2A|d>ed cBA|Bcd e2c|d/c/BA GFE|D6|";
const MARCH: &str = "K:F\nFGAB c2A2|BAGF E2C2|FGAB cdef|e2g2 f4|";
const HYMN: &str = "K:C\n[C,G,Ec]2 [F,A,Fc]2 [G,B,Gd]4|edcB c4 & [C,G,G]4 [A,,A,E]4|\
                    [F,A,DA]2 [G,B,DG]2 [C,G,Ec]4|";

/// How someone plays, in seconds and shares of a note.
#[derive(Clone, Copy, Debug)]
struct Player {
    jitter: f64,
    lag: f64,
    /// How late each higher note of a chord is.
    spread: f64,
    held: f64,
    overlap: f64,
    /// By what share of a quarter note an eighth between beats is late.
    swing: f64,
}

const EVEN: Player =
    Player { jitter: 0.02, lag: 0.0, spread: 0.0, held: 0.85, overlap: 0.0, swing: 0.0 };

impl Player {
    /// After a bar of count-in, at 480 ticks a beat.
    fn play(self, meter: &str, body: &str) -> Score {
        let mut score = bare(abc(meter, &body.replacen('\n', "\nZ|", 1)));
        let mut random = fastrand::Rng::with_seed(3);
        let pace = score.tempo_map().tempo_at(Beats::ZERO).beat().0;
        let swung = |at: Beats| at.to_f64() + if at.denominator() == 2 { self.swing } else { 0.0 };
        let ticks = |beats: f64| Beats::new((beats * 480.0).round() as i64, 480).unwrap();
        for chord in score.notes.chunk_by_mut(|a, b| a.start == b.start) {
            for (index, note) in (0..).zip(chord) {
                let error = self.jitter * 2.0 * (random.f64() + random.f64() + random.f64() - 1.5);
                let late = self.lag + error + self.spread * f64::from(index);
                let held = self.held + 0.2 * (random.f64() - 0.5);
                let length = (swung(note.end()) - swung(note.start)) * held + self.overlap / pace;
                (note.start, note.duration) =
                    (ticks(swung(note.start) + late / pace), ticks(length));
                note.velocity = Velocity::clamped(random.i32(65..95));
            }
        }
        score.notes.sort_by_key(|note| note.start);
        score
    }

    fn is_understood(self, meter: &str, body: &str) {
        let written = page(&self.play(meter, body));
        assert_eq!(sounds(all_notes(&written)), sounds(&abc(meter, body).notes), "{self:?}");
        assert!(written.voices.iter().all(|voice| voice.dynamics.is_empty()));
    }
}

fn page(recording: &Score) -> WrittenScore {
    notate(&transcribe(recording, None))
}

/// Each note sounds for as many quarter notes as `gate` makes of its length.
fn gated(score: &Score, gate: impl Fn(f64) -> f64) -> Score {
    let mut played = bare(score.clone());
    for note in &mut played.notes {
        let start = (note.start.to_f64() * 480.0).round() as i64;
        let length = (gate(note.duration.to_f64()) * 480.0) as i64;
        [note.start, note.duration] = [start, length].map(|it| Beats::new(it, 480).unwrap());
    }
    played
}

fn bar_lines(written: &WrittenScore) -> Vec<f64> {
    written.voices[0].bar_lines.iter().map(|line| line.at.to_f64()).collect()
}

#[test]
fn a_file_on_the_grid_comes_out_exactly_however_its_notes_are_shortened() {
    let score = abc("4/4", AIR);
    let gates: [fn(f64) -> f64; 6] = [
        |length| length,
        |length| length - 0.002,
        |length| length - 0.05,
        |length| length * 0.95,
        |length| length * 0.75,
        |length| (length * 0.85).max(length - 0.2),
    ];
    for (index, gate) in gates.into_iter().enumerate() {
        assert_eq!(sounds(all_notes(&page(&gated(&score, gate)))), sounds(&score.notes), "{index}");
    }
}

#[test]
fn rare_tuplets_and_short_rests_on_the_grid_are_kept() {
    let score = abc("2/4", "K:C\n(5:4C/D/E/F/G/ (7:4A/B/c/d/e/f/g/|a3/2z/ g/4f/4e/4z/4 c|C4|");
    assert_eq!(sounds(all_notes(&page(&gated(&score, |it| it + 0.001)))), sounds(&score.notes));
}

#[test]
fn a_note_beside_the_grid_does_not_split_its_melody() {
    let mut recording = bare(abc("4/4", AIR));
    let nudge = Beats::new(17, 480).unwrap();
    recording.notes[1].duration += nudge;
    recording.notes[2].start += nudge;
    recording.notes[2].duration = recording.notes[2].duration - nudge;
    assert_eq!(sounds(all_notes(&page(&recording))), sounds(&abc("4/4", AIR).notes));
}

#[test]
fn played_triplets_rests_and_compound_beats_are_read() {
    EVEN.is_understood("4/4", AIR);
    EVEN.is_understood("6/8", JIG);
}

#[test]
fn a_player_may_drag_rush_or_swing() {
    Player { lag: 0.05, ..EVEN }.is_understood("4/4", AIR);
    Player { lag: -0.05, ..EVEN }.is_understood("6/8", JIG);
    Player { swing: 0.09, jitter: 0.01, ..EVEN }.is_understood("4/4", MARCH);
}

#[test]
fn legato_and_staccato_change_no_length() {
    Player { held: 1.0, overlap: 0.05, ..EVEN }.is_understood("6/8", JIG);
    Player { held: 0.5, ..EVEN }.is_understood("4/4", MARCH);
}

#[test]
fn spread_chords_stay_chords() {
    Player { spread: 0.02, jitter: 0.008, ..EVEN }.is_understood("4/4", HYMN);
}

#[test]
fn a_rolled_chord_is_one_chord_with_its_mark() {
    let written = page(&bare(abc("2/4", "K:C\nC4 & x/4E15/4 & x/G7/2|")));
    assert_eq!(names(&written.voices[0], 0), "C4 E4 G4");
    for note in all_notes(&written) {
        assert_eq!((note.start, note.duration), (Beats::ZERO, Beats::whole(2)));
        assert!(note.expression.as_ref().unwrap().arpeggio.is_some());
    }
}

#[test]
fn a_grid_sets_the_shortest_note() {
    for value in [1, 2, 4, 8] {
        let shortest = Beats::note_value(value);
        for recording in [bare(abc("4/4", AIR)), EVEN.play("4/4", AIR)] {
            let written = transcribe(&recording, Some(shortest));
            assert_eq!(written.notes.len(), recording.notes.len());
            for Note { start, duration, .. } in written.notes {
                assert!(duration >= shortest, "{value}: {duration}");
                assert!(start.is_multiple_of(shortest) && duration.is_multiple_of(shortest));
            }
        }
    }
}

#[test]
fn a_wide_piano_gets_two_staves_and_a_wide_melody_one() {
    let written =
        page(&bare(abc("4/4", "K:C\nedcB c4 & C,2G,2 [C,G,]4|GABc d4 & G,,2D,2 [G,,G,]4|")));
    let clefs: Vec<_> = written.voices.iter().map(|voice| voice.clefs[0].value.clef).collect();
    assert_eq!(clefs, [Clef::Treble, Clef::Bass]);
    assert_eq!(names(&written.voices[0], 0), "E5 D5 C5 B4 C5 G4 A4 B4 C5 D5");
    assert_eq!(page(&bare(abc("4/4", "K:C\nC,E,G,C EGce|gecG ECG,E,|"))).voices.len(), 1);
}

#[test]
fn drums_stay_drums_in_one_layer() {
    let mut recording = EVEN.play("2/4", "K:C\n[C,,^F,,]F,,[D,,F,,]F,,|[C,,^F,,]2 D,,2|");
    for note in &mut recording.notes {
        (note.channel, note.duration) = (Some(Channel::PERCUSSION), Beats::note_value(128));
    }
    let written = page(&recording);
    let voice = &written.voices[0];
    assert_eq!(voice.clefs[0].value.clef, Clef::Percussion);
    assert_eq!(voice.instruments[0].value.channel, Some(Channel::PERCUSSION));
    let lengths: Vec<_> = voice.notes.iter().map(|note| note.duration.to_f64()).collect();
    assert_eq!(lengths, [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1.0, 1.0, 1.0]);
    assert!(voice.notes.iter().all(|note| note.engraving.layer == 0));
}

#[test]
fn silence_before_a_pickup_goes_and_a_short_rest_stays() {
    let lines = |body: &str| bar_lines(&page(&bare(abc("3/4", body))));
    assert_eq!(lines("K:C\nz6|z4 G2|c6|e6|"), [1.0, 4.0, 7.0]);
    assert_eq!(lines("K:C\nzCDEFG|c6|"), [3.0, 6.0]);
    assert_eq!(lines("K:C\nz4 (3zGA|c6|"), [1.0, 4.0]);
}

#[test]
fn a_short_first_meter_is_a_pickup() {
    let written = page(&bare(abc("1/4", "K:C\nG2|[M:3/4]c6|e6|")));
    assert_eq!(written.header.meter.unwrap().to_string(), "3/4");
    assert_eq!((bar_lines(&written), written.voices[0].meters.len()), (vec![1.0, 4.0, 7.0], 0));
}

#[test]
fn stressed_downbeats_show_a_pickup_that_starts_the_file() {
    let mut recording = bare(abc("3/4", "K:C\nG2|c2d2e2|f4e2|d2c2B2|c4G2|A2B2d2|c4"));
    recording.measures = abc("3/4", "K:C\nz6|z6|z6|z6|z6|z6|").measures;
    assert_eq!(bar_lines(&page(&recording)), [1.0, 4.0, 7.0, 10.0, 13.0, 16.0]);
}

#[test]
fn a_default_c_major_gives_way_and_another_key_stays() {
    let found = |named: &str| {
        let recording = Score { keys: abc("4/4", named).keys, ..bare(abc("6/8", JIG)) };
        page(&recording).header.key.signature.key.short_name()
    };
    assert_eq!([found("K:C\nC"), found("K:G\nC")], ["D", "G"]);
}

#[test]
fn many_tempos_become_few_that_take_as_long() {
    let mut recording = bare(abc("4/4", AIR));
    let change = |eighth: u32| {
        let bpm = if eighth < 32 { 100.0 } else { 70.0 } + f64::from(eighth % 5);
        let at = Beats::note_value(8).part(eighth, 1);
        TempoChange { at, tempo: Tempo::new(bpm).unwrap(), gradual: false }
    };
    recording.tempos = (0..64).map(change).collect();
    let written = transcribe(&recording, None);
    let tempos: Vec<_> = written.tempos.iter().map(|it| (it.at.to_f64(), it.tempo.bpm())).collect();
    assert_eq!(tempos, [(0.0, 102.0), (16.0, 72.0)]);
    let seconds = |score: &Score| score.tempo_map().seconds_at(score.length).0;
    assert!((seconds(&written) / seconds(&recording) - 1.0).abs() < 0.005);
}

#[test]
fn syllables_and_the_pedal_move_with_their_notes() {
    let mut recording = Player { lag: 0.04, ..EVEN }.play("2/4", "K:C\nC2 E2|G4|\nw:a b c");
    for (lyric, note) in recording.lyrics.iter_mut().zip(&recording.notes) {
        lyric.at = note.start;
    }
    for (hundredths, value) in [(215, 127), (402, 0), (416, 100), (590, 0)] {
        let (at, kind) =
            (Beats::new(hundredths, 100).unwrap(), ControlKind::Controller { number: 64, value });
        recording.controls.push(Control { at, track: 0, channel: None, kind });
    }
    let written = page(&recording);
    let voice = &written.voices[0];
    assert_eq!(
        voice.syllables.iter().map(|it| it.at.to_f64()).collect::<Vec<_>>(),
        [0.0, 1.0, 2.0]
    );
    let pedals: Vec<_> = voice.pedals.iter().map(|it| (it.at.to_f64(), it.value)).collect();
    assert_eq!(pedals, [(0.0, Pedal::Down), (2.0, Pedal::Down), (4.0, Pedal::Up)]);
}

#[test]
fn no_note_is_lost_whatever_the_times_and_the_meter() {
    let mut random = fastrand::Rng::with_seed(5);
    for meter in ["4/4", "7/8", "9/16", "1/64", "5/1", "none"] {
        let mut recording = bare(abc(meter, MARCH));
        for note in &mut recording.notes {
            let mut time = |most| Beats::new(random.i64(1..most), 997).unwrap();
            (note.start, note.duration) = (time(20_000), time(3000));
        }
        recording.notes.sort_by_key(|note| note.start);
        for grid in [None, Some(Beats::note_value(12)), Some(Beats::whole(4))] {
            let written = transcribe(&recording, grid);
            assert_eq!(written.notes.len(), recording.notes.len());
            let is_placed = |note: &Note| note.start >= Beats::ZERO && note.duration > Beats::ZERO;
            assert!(written.notes.iter().all(|it| is_placed(it) && it.end().denominator() != 997));
        }
    }
}
