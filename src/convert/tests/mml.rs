use super::converted;
use crate::notation::testing::{compile, listed};
use crate::theory::Channel;

/// The first line of music, in 2/4.
#[track_caller]
fn assert_music(abc: &str, wanted: &str) {
    let text = converted("abc", "mml", &format!("M:2/4\nL:1/4\nK:C\n{abc}")).text;
    let line = text.lines().find_map(|line| line.strip_suffix("  ; bar 1"));
    assert_eq!(line, Some(wanted), "{text}");
}

#[test]
fn a_tune_has_its_labels_a_key_and_a_pickup() {
    let abc = "X:1\nT:Lane\nM:6/8\nQ:3/8=80\nK:Em\n%%MIDI program 73\n!p!B,|E2F G=F^D|.e3 LB3|]";
    let conversion = converted("abc", "mml", abc);
    let wanted = "$title('Lane')\n$tempo(120) $timesig(1,8) $keysig('E minor')\n\n\
        L8 o=4 key=1 v=60\n$prog(gm.Flute)\n\
        _b   $timesig(6,8) e* f gf%d+   ^e*.! b*.`  ; bar 0\n";
    assert_eq!(conversion.text, wanted);
    assert_eq!(conversion.warnings, [""; 0]);
    assert_eq!(compile("mml", wanted).measures[0].number, 0);
}

#[test]
fn short_notes_and_tuplets_share_their_signs() {
    assert_music("C/D/ E|(3F/G/A/ B|cB|AG|", "{cd}/ e   {fga}/3 b   ^c b   a g");
}

#[test]
fn a_tied_note_is_one_item_even_where_something_happens_during_it() {
    assert_music("CD-|DE|", "c d*   e");
    assert_music("CD-|[Q:1/4=60]DE|", "c d*& r   $tempo(60) r e");
}

#[test]
fn a_second_layer_shares_only_the_bars_that_have_it() {
    assert_music("[CE]D|G2 & EF-|AB & F z|", "[c e] d   [{g*} {e f*}&]   a b");
}

#[test]
fn each_voice_has_a_track_and_a_channel_and_drums_have_names() {
    let ratios = "**recip\t**ratio\t**drum\n*\t*Icello\t*\n32\t1\t36 42\n*-\t*-\n";
    let text = converted("ratioscore", "mml", ratios).text;
    assert!(text.contains("tk=1 ch=1") && text.contains("$prog(gm.Cello)"), "{text}");
    assert!(text.contains("tk=2 ch=10") && text.contains("[$BD() $HH()]"), "{text}");
}

#[test]
fn more_voices_than_channels_share_those_of_their_instruments() {
    let voice = |number| format!("V:{number}\n%%MIDI program {}\nC|\n", 40 + number % 2);
    let abc = format!("X:1\nK:C\n{}", String::from_iter((1..=20).map(voice)));
    let score = compile("mml", &converted("abc", "mml", &abc).text);
    assert!(score.notes.iter().all(|note| note.channel != Some(Channel::PERCUSSION)));
    assert!((0..20).all(|track| usize::from(score.program_of(track).number()) == 41 - track % 2));
}

#[test]
fn ramps_the_pedal_and_chord_symbols_travel() {
    let guido = r#"[ \harmony<"F#maj7/A#"> \pedalOn
        \rit<before="[1/4] = 120", after="[1/4] = 60">(c/4 d) \pedalOff \harmony<"Bb6"> e ]"#;
    let text = converted("guido", "mml", guido).text;
    let wanted = "$tempo([120, (L2, 60)]) $xml('chord','F#M7/A#') $ped() c d \
        $xml('chord','Bb6') $pedoff() e";
    assert!(text.contains(wanted), "{text}");
    let symbols = compile("mml", &text).chord_symbols;
    assert_eq!(Vec::from_iter(symbols.iter().map(|it| &it.text)), ["F#M7/A#", "Bb6"]);
}

#[test]
fn a_length_without_a_note_value_is_given_in_ticks() {
    let text = converted("ratioscore", "mml", "**dtime\t**ratio\n0.137\t1\n*-\t*-\n").text;
    assert!(text.contains("c(L=65.76)"), "{text}");
}

#[test]
fn words_stay_words() {
    let typed = r"a') c ;\u0022$x{\u005c\u0009’\u000ad";
    let abc =
        format!("X:1\nT:{typed}\nK:C\nV:1 name=\"{typed}\"\nC\nw:{}", typed.replace(' ', "~"));
    let score = compile("mml", &converted("abc", "mml", &abc).text);
    let words = [score.title.as_ref().unwrap(), &score.tracks[0].name, &score.lyrics[0].text];
    assert_eq!(words, ["a') c ;\"$x{\\\t’\nd"; 3]);
    assert_eq!(listed(&score.notes), "C4@0+1/2");
}
