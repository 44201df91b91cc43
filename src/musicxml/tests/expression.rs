use super::{backup, read};
use crate::notation::testing::{performed, spelled};
use crate::score::{Beats, ControlKind, Score};

fn velocities(score: &Score) -> Vec<u8> {
    score.notes.iter().map(|note| note.velocity.get()).collect()
}

fn tempos(music: &str) -> Vec<f64> {
    read("", &[music]).tempos.iter().map(|change| change.tempo.bpm()).collect()
}

fn marked(pitch: &str, marks: &str) -> String {
    format!("[{pitch} 1 <notations>{marks}</notations>]")
}

#[test]
fn a_wedge_leads_to_the_next_mark() {
    let music = r#"[C4] {<dynamics><p/></dynamics>} {<wedge type="crescendo"/>} [C4][C4]
        {<wedge type="stop"/>} {<dynamics><ff/></dynamics>} [C4] <sound dynamics="50"/> [C4]"#;
    assert_eq!(velocities(&read("", &[music])), [90, 50, 80, 110, 45]);
}

#[test]
fn dynamics_reach_every_staff_that_has_none_of_its_own() {
    let lower = "[C3 1 <staff>2</staff>]";
    let soft = "<direction><direction-type><dynamics><pp/></dynamics></direction-type>\
                <staff>2</staff></direction>";
    let back = backup(1);
    let music = format!(
        "{{<dynamics><mf/></dynamics>}} [C4] {back} {lower} |
         {{<dynamics><f/></dynamics>}} [C4] {back} {soft} {lower}"
    );
    assert_eq!(velocities(&read("", &[&music])), [70, 70, 90, 30]);
}

#[test]
fn a_sforzando_is_an_accent_and_a_note_may_have_its_own_velocity() {
    let own = super::note("E4", 1, "").replace("<note>", r#"<note dynamics="100">"#);
    let music =
        format!(r#"{{<dynamics><sfp/></dynamics>}} <sound dynamics="124"/> [C4][D4] {own}"#);
    let score = read("", &[&music]);
    assert_eq!(velocities(&score), [50, 50, 90]);
    assert_eq!([0, 1].map(|index| score.notes[index].marks.accent), [true, false]);
}

#[test]
fn a_sound_outranks_a_metronome_mark_and_that_a_word() {
    let mark = "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/>\
                <per-minute>c. 60-66</per-minute></metronome>";
    let halved =
        "<metronome><beat-unit>quarter</beat-unit><beat-unit>eighth</beat-unit></metronome>";
    let music = format!(
        r#"{{<words>Andante</words>}} [C4] | {{<words>Presto</words>}} {{{mark}}} [C4] |
        <direction><direction-type>{mark}</direction-type><sound tempo="100"/></direction> [C4] |
        {{{halved}}} [C4] | {{<words>Tempo I</words>}} [C4]"#
    );
    assert_eq!(tempos(&music), [88.0, 90.0, 100.0, 50.0, 88.0]);
}

#[test]
fn a_ritardando_lasts_until_a_tempo() {
    let score = read("", &["[C4] {<words>poco rit.</words>} [C4 2] {<words>a tempo</words>} [C4]"]);
    assert_eq!((score.rubatos[0].start, score.rubatos[0].end), (Beats::whole(1), Beats::whole(3)));
}

#[test]
fn a_mark_on_one_note_is_its_chords() {
    let marks = r#"<articulations><staccato/></articulations><fermata>square</fermata>"#;
    let score = read("", &[&format!("{} [E4 1 <chord/>]", marked("C4", marks))]);
    assert_eq!(performed(&score), "C4@0+1/2 E4@0+1/2");
    assert_eq!(score.holds.len(), 1);
    let rolled = format!("{} [E4 1 <chord/>]", marked("C4", r#"<arpeggiate direction="down"/>"#));
    assert_eq!(performed(&read("", &[&rolled])), "E4@0+1 C4@1/8+7/8");
}

#[test]
fn an_ornament_takes_its_neighbours_from_the_key_or_an_accidental() {
    let key = "<attributes><key><fifths>1</fifths></key></attributes>";
    let marks = r#"<ornaments><turn/><accidental-mark placement="below">sharp</accidental-mark></ornaments>"#;
    let score = read("", &[&format!("{key} {}", marked("E4", marks))]);
    let ornament = score.notes[0].expression.as_ref().unwrap().ornament.unwrap();
    assert_eq!(format!("{} {}", ornament.upper, ornament.lower), "F#4 D#4");
}

#[test]
fn a_tremolo_repeats_one_note_or_alternates_two() {
    let tremolo = |pitch, kind| {
        marked(pitch, &format!(r#"<ornaments><tremolo type="{kind}">1</tremolo></ornaments>"#))
    };
    let music = tremolo("G4", "single") + &tremolo("C4", "start") + &tremolo("E4", "stop");
    assert_eq!(
        performed(&read("", &[&music])),
        "G4@0+1/2 G4@1/2+1/2 C4@1+1/2 E4@3/2+1/2 C4@2+1/2 E4@5/2+1/2"
    );
}

#[test]
fn a_slur_that_never_ends_is_left_out() {
    let (start, stop) = (r#"<slur type="start"/>"#, r#"<slur type="stop"/>"#);
    let music =
        format!("{} [D4] {} {} [G4]", marked("C4", start), marked("E4", stop), marked("F4", start));
    assert_eq!(spelled(&read("", &[&music]).notes), "C4( D4( E4 F4 G4");
}

#[test]
fn instruments_and_the_pedal_become_controls() {
    let list = r#"<part-list><score-part id="P1"><part-name>Keys</part-name><midi-instrument id="a">
        <midi-program>5</midi-program><volume>79</volume><pan>-90</pan></midi-instrument></score-part>
        <score-part id="P2"><part-name>Flute</part-name></score-part></part-list>"#;
    let pedalled = r#"{<pedal type="start"/>} [C4] {<pedal type="stop"/>} [C4]"#;
    let score = read(list, &[pedalled, "[C5]"]);
    let controls = score.controls.iter().map(|control| match control.kind {
        ControlKind::Program(program) => program.name().to_owned(),
        ControlKind::Controller { number, value } => format!("{number}={value}"),
        other => panic!("{other:?}"),
    });
    assert_eq!(Vec::from_iter(controls), ["Electric Piano", "10=0", "64=127", "Flute", "64=0"]);
}
