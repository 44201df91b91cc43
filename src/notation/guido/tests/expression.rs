//! What a score holds besides pitches and lengths.

use super::{changes, clean, joined, sung};
use crate::notation::testing::{self, assert_diagnostic, performed};
use crate::performance::performed_notes;
use crate::score::{ControlKind, Score};

fn velocities(text: &str) -> Vec<u8> {
    performed_notes(&clean(text)).iter().map(|note| note.velocity.get()).collect()
}

fn sounded(text: &str) -> String {
    testing::pitches(&performed_notes(&clean(text)))
}

pub(super) fn programs(score: &Score) -> String {
    joined(&score.controls, |control| match control.kind {
        ControlKind::Program(program) => {
            format!("{}:{}@{}", control.track, program.number(), control.at)
        }
        other => panic!("{other:?}"),
    })
}

#[test]
fn dynamics_hold_in_their_own_voice() {
    assert_eq!(
        velocities(r#"{ [ c \i<"pp"> c c \intens<"mp"> c ], [ _*1 c ] }"#),
        [90, 30, 30, 60, 90]
    );
}

#[test]
fn a_hairpin_ramps_by_time_to_the_mark_at_its_end() {
    assert_eq!(velocities(r#"[ \i<"p"> \cresc(c/2 c/4 c) \i<"f"> c ]"#), [50, 70, 80, 90]);
    assert_eq!(velocities(r#"[ \dimBegin \i<"ff"> c c \i<"p"> c \dimEnd c ]"#), [110, 80, 50, 50]);
}

#[test]
fn a_hairpin_with_no_mark_in_its_direction_moves_by_twenty() {
    assert_eq!(velocities(r"[ \dim(c c) \cresc(c c) c ]"), [90, 80, 70, 80, 90]);
    assert_eq!(velocities(r#"[ \cresc(c c) \i<"p"> c ]"#), [90, 100, 50]);
    assert_eq!(velocities(r"[ \crescBegin c c c ]"), [90, 90, 90]);
}

#[test]
fn a_hairpin_may_name_the_dynamic_that_it_reaches() {
    assert_eq!(velocities(r#"\i<"p"> \cresc<dm="ff">(c c c) c"#), [50, 70, 90, 110]);
    assert_eq!(velocities(r#"\dimBegin<dm="pp"> c c \dimEnd \i<"ff"> c"#), [90, 60, 110]);
    assert_eq!(velocities(r#"\cresc<dm="">(c c) c"#), [90, 100, 110]);
}

#[test]
fn rests_at_either_end_of_a_hairpin_are_no_part_of_it() {
    assert_eq!(velocities(r#"\i<"p"> \cresc(_ c c) _ \i<"ff"> c"#), [50, 80, 110]);
    assert_eq!(velocities(r#"\crescBegin _ \i<"p"> _ c c \crescEnd c"#), [50, 60, 70]);
}

#[test]
fn accents_strike_harder() {
    let text = r#"[ \accent(c) \i<"sfz"> _ {c, e} c \marcato(c) \i<"fp"> c c ]"#;
    assert_eq!(velocities(text), [110, 110, 110, 90, 110, 70, 50]);
}

#[test]
fn staccato_halves_the_sound_and_not_the_note() {
    let score = clean(r"[ \staccBegin c \staccEnd {\stacc(d), f} \ten(e) ]");
    assert_eq!(performed(&score), "C4@0+1/2 D4@1+1/2 F4@1+1 E4@2+1");
    assert_eq!(testing::listed(&score.notes), "C4@0+1 D4@1+1 F4@1+1 E4@2+1");
}

#[test]
fn ornaments_take_their_neighbours_from_the_key() {
    assert_eq!(sounded(r#"[ \key<"D"> \turn(b) \mord(e) ]"#), "C#5 B4 A4 B4 E4 F#4 E4");
    assert_eq!(
        sounded(r#"[ \key<-2> \mord<type="inverted">(c) \trill(d) ]"#),
        "C4 A#3 C4 D4 D#4 D4 D#4 D4 D#4 D4"
    );
    assert_eq!(sounded(r#"[ \key<"free=g#fd&"> \turn<type="inverted">(e) ]"#), "C#4 E4 F#4 E4");
    assert_eq!(sounded(r#"{ [ \key<"G"> ], [ \mord(e) ] }"#), "E4 F#4 E4");
}

#[test]
fn an_ornament_may_name_its_neighbour_and_is_never_a_unison() {
    assert_eq!(sounded(r#"[ \turn<"f#">(g) \mord(e#) ]"#), "A4 G4 F#4 G4 F4 F#4 F4");
    assert_eq!(sounded(r"[ \mord({g, c}) ]"), "G4 C4 A4 G4");
}

#[test]
fn a_fermata_holds_its_events_or_the_nearest_one() {
    let holds =
        |text| joined(&clean(text).holds, |hold| format!("{}+{}", hold.start, hold.duration));
    assert_eq!(holds(r"[ c \fermata({d/2, f} _/4) e ]"), "1+2 3+1");
    assert_eq!(holds(r"[ c \fermata d/2 e/4 \fermata | f g/1 \fermata ]"), "1+2 3+1 5+4");
    assert_eq!(holds(r"[ \fermata(c) \repeatEnd ]"), "0+1 1+1");
}

#[test]
fn instruments_are_numbered_or_guessed() {
    let score = clean(
        r#"{ [ \instr<"Flute I"> c \instr<"Solo"> c \instr<"Flute", MIDI=68> c ],
             [ \instrument<"Keys", "MIDI 6"> c ], [ c ] }"#,
    );
    assert_eq!(programs(&score), "0:73@0 1:6@0 0:68@2");
    assert_eq!(joined(&score.tracks, |track| track.name.clone()), "Flute I Keys Voice 3");
    assert_eq!(programs(&clean(r#"\instr<"Oboe", MIDI=-1> c"#)), "0:68@0");
}

#[test]
fn each_separator_in_lyrics_moves_on_by_one_event() {
    let text = r#"[ c \lyrics<"hap-py_ to~you  all-_-right extra">(c {c, e} _ c c c c c c c) c ]"#;
    assert_eq!(sung(&clean(text)), "hap-@1 py@2 to you@4 all-@6 right@9 extra@10");
    assert_eq!(sung(&clean("[ \\lyrics<'one \r\n   two three'>(c d) e ]")), "one@0 two@1");
}

#[test]
fn meters_keys_and_clefs_are_kept() {
    let score = clean(
        r#"[ \meter<"C/"> \key<"f#"> \clef<"f4"> c \meter<"2+3/8"> \key<-3> \clef<"c4"> c
             \meter<"2/4 + 3/8"> \key<"H"> \clef<"g-8"> c \key<7> c ]"#,
    );
    assert_eq!(changes(&score.meters, |meter| meter.unwrap().to_string()), "2/2@0 5/8@1 7/8@2");
    assert_eq!(changes(&score.keys, |key| key.short_name()), "F#m@0 Eb@1 B@2 C#@3");
    assert_eq!(
        changes(&score.tracks[0].clefs, |clef| clef.name().into()),
        "bass@0 tenor@1 treble@2"
    );
}

#[test]
fn titles_marks_and_chord_symbols_are_kept() {
    let score = clean(
        r#"[ \title<"The \"Air\"\n II"> \title<"Slow"> \composer<name='Anon.'>
             c \mark<"B"> \harmony<"G7"> c ]"#,
    );
    assert_eq!(score.title.as_deref(), Some("The \"Air\" II"));
    assert_eq!(
        joined(&score.metadata, |(name, value)| format!("{name}={value}")),
        "subtitle=Slow composer=Anon."
    );
    assert_eq!(joined(&score.markers, |it| format!("{}@{}", it.text, it.at)), "B@1");
    assert_eq!(joined(&score.chord_symbols, |it| format!("{}@{}", it.text, it.at)), "G7@1");
}

#[test]
fn what_is_not_played_gets_one_notice_for_each_kind() {
    for (tag, notice) in [("glissando", "a glissando"), ("cluster", "a cluster")] {
        let text = format!(r"{{ [ \{tag}(c d) ], [ \{tag}Begin e \{tag}End ] }}");
        assert_diagnostic("guido", &text, &format!("1:5 warning: {notice}"));
        assert_eq!(performed(&testing::compile("guido", &text)), "C4@0+1 E4@0+1 D4@1+1");
    }
}
