//! Notes, groups, attributes, expressions and macros.

use super::{clean, joined, lengths, notes, pitches, velocities};
use crate::notation::testing::{assert_diagnostic, listed};
use crate::notation::{Notation, TokenKind};

#[test]
fn octaves_come_from_the_context_prefixes_marks_and_numbers() {
    assert_eq!(pitches("a ^^a _a a' a,, ^a2 a2' o=6 a"), "A4 A6 A3 A5 A2 A2 A3 A6");
}

#[test]
fn a_b_is_a_flat_only_when_joined_to_a_capital() {
    assert_eq!(pitches("Eb eb E b Abb"), "D#4 E4 B4 E4 B4 G4");
}

#[test]
fn an_accidental_replaces_that_of_the_key_and_does_not_carry() {
    assert_eq!(pitches("key=2 f f% f f+ c- c"), "F#4 F4 F#4 F#4 B3 C#4");
    assert_eq!(pitches("key='G MINOR' b e a key=\"eb-major\" a"), "A#4 D#4 A4 G#4");
}

#[test]
fn length_signs_multiply_and_a_tilde_adds() {
    assert_eq!(lengths("e** e// e.. e/5 e*~/ e.~. e/ ~ e~(L16)"), "4 1/4 7/4 1/5 5/2 3 3/2 5/4");
    assert_eq!(lengths("L8DOT e L=L2/3 e L+=80 e L=L4*.5 e"), "3/4 2/3 5/6 1/2");
}

#[test]
fn signs_on_a_group_change_its_base_length_only() {
    assert_eq!(lengths("{e {ee}/3 L8 e}* e"), "2 2/3 2/3 1/2 1");
}

#[test]
fn brackets_and_ampersands_overlap() {
    assert_eq!(notes("[e {ga}] b*& c"), "E4@0+1 G4@0+1 A4@1+1 B4@2+2 C4@2+1");
    assert_eq!(notes("e(g*) a"), "G4@0+2 E4@0+1 A4@2+1");
}

#[test]
fn a_repeat_plays_one_evaluation_again() {
    assert_eq!(velocities("{e v+=20}@2 g@0 a"), "80 80 80");
}

#[test]
fn an_assignment_is_tried_before_notes() {
    assert_eq!(pitches("dr edr=50 cch=2"), "D4 E4 C4");
}

#[test]
fn velocity_is_rounded_and_limited_only_at_the_end() {
    assert_eq!(velocities("e` e?? v=200 e v-=150 e v=75 v*=0.7 e v=-3 e"), "90 60 127 50 53 1");
}

#[test]
fn expressions_follow_python() {
    let value = |expression: &str| velocities(&format!("e(v=$(50+({expression})))"));
    let cases = [
        ("2+3*4", 14),
        ("-2**2", -4),
        ("2**3**0", 2),
        ("4*2**-1", 2),
        ("-7//2", -4),
        ("-7%3", 2),
        ("7%-3", -2),
        ("1<3<2", 0),
        ("1<2<=2!=5", 1),
        ("0 or 7", 7),
        ("[] and nothing or 3", 3),
        ("not 1==2 and 4", 4),
        ("5 if o in (3,4) else 6", 5),
        ("'b' not in 'abc'", 0),
        ("([1,2]+[3]*2)[-1]", 3),
        ("(1,[2,None])==(1,[2,None])", 1),
        ("len(range(9,0,-2))+len('ab'*2)", 9),
        ("round(2.5)+round(3.5)+int(-1.9)+abs(-2)", 7),
        ("sorted([(2,9),(1,8)])[0][1]+reversed([1,2])[0]", 10),
        ("min(4,2)+max([1,3])+sum(range(4))", 11),
        ("0x10+DEG(3)+DEG(-2)", 17),
        ("Fs4-Bb3+Interval('-AA4')", 1),
        ("C_VOL_L+gm.Glocken-N_SD", 11),
        ("L8DOT/L*4", 3),
    ];
    for (expression, wanted) in cases {
        assert_eq!(value(expression), (50 + wanted).to_string(), "{expression}");
    }
}

#[test]
fn a_stored_phrase_is_finished_and_a_function_is_not() {
    assert_eq!(notes("$m=${e} $f()=${e} ^$(m)/ ^$f()/"), "E4@0+1 E5@1+1/2");
    assert_eq!(notes("$m=${e} $(m*2+(m&note(G4,L2)))"), "E4@0+1 E4@1+1 E4@2+1 G4@2+2");
}

#[test]
fn defaults_are_settled_at_the_definition_and_other_names_at_the_call() {
    assert_eq!(velocities("$x=10 $f(y=x)=${e(v=$(x+y))} $x=50 $f() $f(y=1)"), "60 51");
}

#[test]
fn each_call_has_its_own_parameters_and_loop_variables() {
    let text = "$up(n)=${$for(i in [n]){$if(n>0){$up(n-1)} $note(C4+i)}} $up(2)";
    assert_eq!(pitches(text), "C4 C#4 D4");
    assert_eq!(clean("$down(n)=${$if(n>0){e $down(n-1)}} $down(70)").notes.len(), 70);
}

#[test]
fn loops_and_branches_share_the_context_around_them() {
    let text = "$for(i in range(3)){v+=5 $if(i==0){e} $elif(i==1){f} $else{g}} a";
    assert_eq!((pitches(text), velocities(text)), ("E4 F4 G4 A4".into(), "85 90 95 95".into()));
}

#[test]
fn a_part_starts_from_its_stored_context_and_then_takes_its_signs() {
    let text = "$p=$newcontext(o=2) L1 $p:{e o=6} ^$p:{e}/ e";
    assert_eq!(notes(text), "E2@0+1 E3@1+1/2 E4@3/2+4");
}

#[test]
fn calls_make_notes_rests_and_drums() {
    let text = "$note('Bb3', L2, L8) $rest(L8) ^$note(61)/ $SD(step=0) $mml('e'*2)";
    assert_eq!(notes(text), "A#3@0+2 C#4@1+1/2 D2@3/2+1 E4@3/2+1 E4@5/2+1");
}

#[test]
fn mmlconfig_changes_the_meaning_of_signs() {
    let text = "$mmlconfig(octave_number_suffix=False, accent_amount=5) e8. e2`";
    assert_eq!((lengths(text), velocities(text)), ("3/4 2".into(), "80 85".into()));
}

#[test]
fn a_long_accelerando_stays_addable() {
    assert_eq!(clean("$for(i in range(200)){e L*=0.97}").notes.len(), 200);
}

#[test]
fn each_note_has_the_span_of_its_own_text() {
    let text = "^e/. {g+}@2 a(v=9)|Tie() a|EndTie() $mml('b* c') $BD() d|Product('{cc}/')";
    let spans = clean(text).notes.into_iter().map(|note| &text[note.span.range()]);
    assert_eq!(joined(spans), "^e/. g+ g+ a(v=9) b* c $BD() d d");
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let plain = "$title('Tom')\ne' b- ; x\nv-=9 {ga}/";
    let saved = "\u{feff}\r\n\r\n$title(‘Tom’) \r\ne’\u{a0}b− ; x\rv−=9\u{3000}{ga}/  \r\n";
    let (plain, saved) = (clean(plain), clean(saved));
    assert_eq!((listed(&saved.notes), saved.title), (listed(&plain.notes), plain.title));
    assert_eq!(clean(r"$title('It’s \'so\'; (ok')").title.unwrap(), "It’s 'so'; (ok");
}

#[test]
fn characters_take_new_meanings_from_the_next_command_on() {
    let kana = "$mmlconfig(translate=('ドレファーッ', 'cdf ~r'), add_suffixes='ァー')";
    assert_eq!(notes(&format!("{kana} ドー ッ ファ+ $mml('レ')")), "C4@0+2 F#4@3+1 D4@4+1");
    assert_eq!(pitches("c $swap='dc' $mmlconfig(translate=('cd', swap)) c d"), "C4 D4 C4");
    assert_eq!(pitches("$mmlconfig(('><s', '^_+'), add_prefixes='><s') c >c <sg"), "C4 C5 G#3");
    assert_eq!(pitches("$if(0){$mmlconfig(('c', 'g'))} c"), "C4");
    assert_eq!(pitches("$mmlconfig(('x', ' ')) c x d"), "C4 D4");
    assert_diagnostic("mml", "$mmlconfig(('L', 'c')) c", "1:12 error: the meaning of 'L' cannot");
    assert_diagnostic("mml", "$mmlconfig(('xy', 'c')) c", "1:12 error: expected two strings");
    assert_diagnostic("mml", "c $mmlconfig(('x', 'c')) x {x", "1:28 error: this `{` is never");

    let text = format!("{kana} ド");
    let last = *Notation::named("mml").unwrap().tokens(&text).last().unwrap();
    assert_eq!((&text[last.span.range()], last.kind), ("ド", TokenKind::Note));
}
