//! What follows a `|`.

use super::{clean, joined, notes, performed, pitches, velocities};
use crate::notation::testing::{assert_diagnostic, compile};
use crate::score::Beats;

#[test]
fn pitches_move_by_semitones_or_along_a_scale() {
    assert_eq!(pitches("{eg}|Transpose('-m3') {eg}|Invert(F4)"), "C#4 E4 F#4 D#4");
    let text = "$s=$Scale(A3,'Harmonic-Minor') {ef}|Transpose(2,s) {ce}|Invert(D4, s)";
    assert_eq!(pitches(text), "G#4 A4 E4 C4");
    assert_eq!(pitches("{_bce}|ConvertScale(Scale(C4), Scale(D4,'dorian'))"), "C4 D4 F4");
    assert_eq!(pitches("$note(Scale(C4,'blues')[-1])"), "A#3");
}

#[test]
fn halfway_between_two_keys_a_sharp_falls_and_a_flat_rises() {
    assert_eq!(pitches("{d+ e-}|Transpose(1, scale=Scale(C4))"), "E4 F4");
}

#[test]
fn time_is_reversed_stretched_and_clipped() {
    assert_eq!(notes("r {e g* r}|Retrograde()"), "G4@2+2 E4@4+1");
    assert_eq!(notes("{e L8 g}|TimeStretch(2/3) a"), "E4@0+2/3 G4@2/3+1/3 A4@1+1");
    assert_eq!(notes("{efg}|Clip(L8, L4DOT) a"), "E4@0+1/2 F4@1/2+1/2 A4@1+1");
}

#[test]
fn a_clip_keeps_the_settings_in_force_at_its_start() {
    let score = clean("{$vol(1) $tempo([60,(L1,100)]) e $vol(2) e e $vol(3) e}|Clip(L2, L2DOT)");
    let controls = joined(score.controls.iter().map(|control| format!("{:?}", control.kind)));
    assert_eq!(controls, "Controller { number: 7, value: 2 }");
    assert_eq!(joined(score.tempos.iter().map(|change| change.tempo.bpm())), "80 90");
}

#[test]
fn velocities_scale_along_a_ramp() {
    assert_eq!(velocities("r {eeeee}|ScaleVelocity([0.5, 1.5, (L1, 1)])"), "40 80 120 100 80");
}

#[test]
fn a_tie_joins_notes_of_one_pitch_track_and_channel() {
    let text = "[e g]`|Tie() [e g]|EndTie()|Tie() [e g]!|EndTie()";
    assert_eq!((notes(text), velocities(text)), ("E4@0+3 G4@0+3".into(), "90 90".into()));
    assert_eq!(performed(text), "E4@0+5/2 G4@0+5/2");
    assert_diagnostic("mml", "e|Tie() e", "1:1 warning: this `Tie` finds no note");
    assert_diagnostic("mml", "e e|EndTie()", "1:3 warning: no tie arrives");
    assert_eq!(compile("mml", "e|Tie() e(tk=2)|EndTie()").notes.len(), 2);
}

#[test]
fn a_pattern_is_cut_to_its_note_and_moved_to_its_pitch() {
    assert_eq!(notes("g|Product('d/ c') a"), "A4@0+1/2 G4@1/2+1/2 A4@1+1");
    assert_eq!(notes("g|Product('{cd}&') a"), "G4@0+1 A4@1+1 A4@1+1");
    assert_eq!(pitches("{de}|Product('[ce]', scale=Scale(C4))"), "D4 F4 E4 G4");
    assert_eq!(pitches("g|Product('L16 {cd}@@', tail='L16 _b')"), "G4 A4 G4 F#4");
    assert_eq!(performed("g!|Product('{cc}/')"), "G4@0+1/4 G4@1/2+1/4");
}

#[test]
fn effectors_see_what_their_group_has_assigned() {
    assert_eq!(pitches("key=2 {key=0 e}|Product('c')"), "E4");
}

#[test]
fn an_endless_repeat_fills_whatever_cuts_it_off() {
    assert_eq!(clean("g|Product('c@@|TimeStretch(1/8)')").notes.len(), 8);
    assert_eq!(pitches("{eg}|Repeat()|Clip(0, L2DOT) a"), "E4 G4 E4 A4");
    assert_diagnostic("mml", "{eg}@@", "1:5 warning: this endless repeat is cut off after 256");
    assert_eq!(compile("mml", "{eg}@@").length, Beats::whole(256));
    assert_diagnostic("mml", "e@@ g", "1:2 error: nothing can follow");
    assert_diagnostic("mml", "{}@@", "1:3 error: expected a phrase that takes time");
}

#[test]
fn arpeggio_and_swing_change_only_the_performance() {
    assert_eq!(performed("[gce]|Arpeggio(120)"), "C4@0+1 E4@1/4+3/4 G4@1/2+1/2");
    assert_eq!(performed("[ce]|Arpeggio(-L8)"), "E4@0+1 C4@1/2+1/2");
    assert_eq!(performed("{efg}/|Swing(L4)"), "E4@0+2/3 F4@2/3+1/3 G4@1+2/3");
    assert_eq!(notes("{efg}/|Swing(L4) a"), "E4@0+1/2 F4@1/2+1/2 G4@1+1/2 A4@5/3+1");
    assert_eq!(notes("{ef}|Swing(L2, 3/4, False)"), "E4@0+3/2 F4@3/2+1/2");
}

#[test]
fn apply_gives_a_phrase_the_rhythm_and_expression_of_a_pattern() {
    assert_eq!(notes("{e f g}|Apply('{c. c/}@@') a"), "E4@0+3/2 F4@3/2+1/2 G4@2+3/2 A4@7/2+1");
    assert_eq!(notes("{e r f}/|Apply('c r c c r') a"), "E4@0+1/2 F4@1+1/2 A4@3/2+1");
    assert_eq!(notes("$p=${c/ c*} {L8 e f}|Apply(p)"), "E4@0+1/2 F4@1/2+2");
    assert_eq!(velocities("{e` f? g}|Apply('c` c` c(v=50)')"), "100 80 50");
    assert_eq!(velocities("{[ce] [egb]}|Apply('[c c? c`] [c? c]')"), "70 90 70 70 80");
    assert_eq!(performed("{e>}|Apply('c>!')"), "E4@1/8+1/2");
    assert_eq!(clean("e@300|Apply('{$vol(9) c**}@@')").controls.len(), 300);
    assert_diagnostic("mml", "{e f g}|Apply('c c')", "1:8 error: the pattern has 2 notes");
    assert_diagnostic("mml", "e|Apply('r@@') c", "1:2 error: the pattern has 0 notes");
}

#[test]
fn apply_scale_rounds_to_the_nearest_tone_and_at_a_half_keeps_the_letter() {
    let rounded = |phrase, arguments| pitches(&format!("{{{phrase}}}|ApplyScale({arguments})"));
    assert_eq!(rounded("f b _g+", "Scale(C4, 'pentatonic')"), "E4 C5 G3");
    assert_eq!(rounded("c+ d- e _b", "Scale(C4, 'minor')"), "C4 D4 D#4 A#3");
    assert_eq!(rounded("f c", "Scale(D4)"), "F#4 C#4");
    assert_eq!(rounded("f g", "Scale(C4, 'pentatonic'), 'up'"), "G4 G4");
}

#[test]
fn time_deform_maps_times_through_straight_lines() {
    let deformed = notes("{c d e}|TimeDeform([0, (L4, L8), (L2DOT, L1)]) f");
    assert_eq!(deformed, "C4@0+1/2 D4@1/2+7/4 E4@9/4+7/4 F4@4+1");
    let periodic = notes("{c d e}/|TimeDeform([0, (L8, L4), (L4, L4DOT)], periodic=True)");
    assert_eq!(periodic, "C4@0+1 D4@1+1/2 E4@3/2+1");
    let halved = "{c d}|TimeDeform([0, (L2, L4)], perf_only=True)";
    assert_eq!([notes(halved), performed(halved)], ["C4@0+1 D4@1+1", "C4@0+1/2 D4@1/2+1/2"]);
    assert_diagnostic("mml", "c|TimeDeform([9, (L4, 0)])", "1:14 error: expected new times");
    assert_diagnostic("mml", "c|TimeDeform([0], True)", "1:14 error: expected a last point later");
}

#[test]
fn rarer_scales_have_their_steps() {
    let scale =
        |name| pitches(&format!("$s=$Scale(C4, '{name}') $for(i in range(6)){{$note(s[i])}}"));
    assert_eq!(scale("Ryukyu"), "C4 E4 F4 G4 B4 C5");
    assert_eq!(scale("half-diminished"), "C4 D4 D#4 F4 F#4 G#4");
}

#[test]
fn transposing_by_an_interval_moves_a_key_signature() {
    let key = |arguments| {
        clean(&format!("{{$keysig('C major') c}}|Transpose({arguments})")).keys[0].value.to_string()
    };
    assert_eq!(
        ["'M2'", "'A1'", "1", "'-M2'"].map(key),
        ["D major", "C# major", "Db major", "Bb major"]
    );
    assert_eq!(["2, transpose_keysig=False", "1, Scale(C4)"].map(key), ["C major"; 2]);
}
