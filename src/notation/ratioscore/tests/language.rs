use super::*;
use crate::notation::{Notation, TokenKind};
use crate::score::Beats;

fn pitches(sketch: &str) -> String {
    testing::pitches(&clean(sketch).notes)
}

fn velocities(sketch: &str) -> Vec<u8> {
    clean(sketch).notes.iter().map(|note| note.velocity.get()).collect()
}

fn starts_in_milliseconds(sketch: &str) -> Vec<i64> {
    let score = clean(sketch);
    let map = score.tempo_map();
    score.notes.iter().map(|note| (map.seconds_at(note.start).0 * 1000.0).round() as i64).collect()
}

#[test]
fn five_timelines_give_one_rhythm_and_none_gives_whole_beats() {
    for sketch in [
        "**time|**ratio; 0|1; .5|2; 2|4",
        "**ms|**ratio; 0|1; 500|2; 2000|4",
        "**dtime|**ratio; 0.5|1; 1.5|2; 1|4",
        "**dms|**ratio; 500|1; 1500|2; 1000|4",
        "**recip|**ratio; 8|1; 4.|2; 4|4",
        "**ratio|**recip|**dtime; 1|8|9; 2|4.|9; 4|4|9",
    ] {
        assert_eq!(notes(sketch), "C4@0+1/2 C5@1/2+3/2 C6@2+1", "{sketch}");
    }
    assert_eq!(notes("**ratio; 1; .; 0; 2"), "C4@0+2 C5@3+1");
}

#[test]
fn fractions_are_exact() {
    assert_eq!(notes("**dtime|**ratio; 1/12|1; 1+5/8|2"), "C4@0+1/12 C5@1/12+13/8");
    assert_eq!(notes("**time|**ratio; 1/3|1; 2+1/12|2"), "C4@1/3+7/4 C5@25/12+1");
    assert_eq!(notes("**dms|**ratio; 1000/3|1; 62.5|2"), "C4@0+1/3 C5@1/3+1/16");
    assert_eq!(notes("**ms|**ratio; 0|1; 333+1/3|0"), "C4@0+1/3");
    assert_eq!(notes("**recip|**ratio; 3%2|1; 20..|1; 00|1"), "C4@0+8/3 C4@8/3+7/20 C4@181/60+16");
}

#[test]
fn a_tempo_starts_at_the_next_data_line() {
    assert_eq!(starts_in_milliseconds("**ratio; 1; *MM120; 1; 1"), [0, 1000, 1500]);
    assert_eq!(starts_in_milliseconds("**time|**ratio; *MM120|*; 1|1; 2|1"), [500, 1000]);
    let contest = "**ratio|**dtime|**dtime; *MM30|*MM240|*; *|*|*MM10; 1|1|1; 1|1|1";
    assert_eq!(starts_in_milliseconds(contest), [0, 250]);
}

#[test]
fn a_grace_note_takes_real_time_from_the_note_before() {
    let wanted = "C4@0+9/10 C5@9/10+1/10 C6@1+1";
    assert_eq!(notes("**dtime|**ratio; 1|1; 0|2; 1|4"), wanted);
    assert_eq!(notes("**time|**ratio; 0|1; 1|2; 1|4"), wanted);
    assert_eq!(notes("**recip|**ratio; 4|1; 8q|2; 4|4"), wanted);
    let starts =
        |setting| starts_in_milliseconds(&format!("**dtime|**ratio; {setting}|*; 1|1; 0|2; 1|4"));
    assert_eq!(starts("*MM20"), [0, 2900, 3000]);
    assert_eq!(starts("*MM400"), [0, 75, 150]);
    assert_eq!(starts("*grace:300"), [0, 700, 1000]);
}

#[test]
fn pitches_are_ratios_cents_hertz_or_midi_numbers() {
    assert_eq!(
        pitches("**ratio; 3/2; 7:4; 1.25; -25c; 0c; 220z; 61.25m"),
        "G4+2c A#4-31c E4-14c C4-25c C4 A3 C#4+25c"
    );
    assert_eq!(
        pitches("**ratio; 3 * 3 / 2 * 2; 3/2*2; (3/2)*2; 2^-3*3^2; 2^(-5/12); (3/2)*-2c"),
        "D5+4c G3+2c G5+2c D4+4c G3 G4"
    );
}

#[test]
fn a_reference_holds_for_later_attacks() {
    let set = "**ratio; *ref:F#3; 1; *refBf2+25c; 1; *ref=C-1; 2; *ref:220; 1; *ref:61m; 1";
    assert_eq!(pitches(set), "F#3 A#2+25c C0 A3 C#4");
    assert_eq!(pitches("**ratio|**ref; *ref:G2|*; 1|.; 1|D3; 2|."), "C4 D3 D4");
    let held = clean("**ratio; 1; *ref:D4; _1");
    assert_eq!(held.notes[0].expression.as_ref().unwrap().slide, []);
}

#[test]
fn slides_glide_and_ties_jump() {
    let points = |sketch| {
        let notes = clean(sketch).notes.into_iter().map(|note| {
            let slide = note.slide().iter().map(|point| {
                format!("{}{}@{}", if point.gradual { "~" } else { ">" }, point.pitch, point.after)
            });
            format!("{}{}", note.pitch, slide.collect::<String>())
        });
        notes.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(points("**ratio; 1H; .; _2; _1h; _200c"), "C4~C5@2~C4@3>D4@4");
    assert_eq!(points("**ratio; 1H; 2; 1h; 2"), "C4~C5@1 C5~C4@1 C4 C5");
    assert_eq!(points("**ratio; 1; _1; _1H; _2h"), "C4>C4@2~C5@3");
    assert_eq!(points("**ratio; 1H; 0; _2; 1; 2"), "C4 C4 C5");
}

#[test]
fn velocity_comes_from_settings_and_marks_or_from_a_spine() {
    assert_eq!(velocities("**ratio; 1; V1; *vel:100; *vstep=20; 1v; 1VV"), [64, 74, 80, 127]);
    assert_eq!(velocities("**ratio|**vel; 1V|.; 1|90; .|30; 1V|.; 1|p"), [64, 90, 30, 64]);
    assert_eq!(velocities("**ratio|**ratio|**drum|**vel; 1|1|36|99"), [64, 99, 99]);
    assert_eq!(velocities("**drum; 36V 42V"), [84, 84]);
}

#[test]
fn symbols_are_replaced_from_the_longest_and_hide_their_letters() {
    let sketch = "**ratio; x^2; high; _highV; vx; *-; \
        !!!RDF**ratio: x=3/2; !!!RDF**ratio: high = x*2";
    assert_eq!(notes(sketch), "D5+4c@0+1 G5+2c@1+2 G4+2c@3+1");
    assert_eq!(pitches("!!!RDF**drum: both = 36 38; **drum; both 42"), "C2 D2 F#2");
}

#[test]
fn a_note_has_its_token_as_span_and_its_pitch_as_label() {
    let sketch = "**ratio|**drum; V7 / 4|36 42v; highv|.; *-|*-; !!!RDF**ratio: high = 2";
    let (text, score) = (text(sketch), clean(sketch));
    let spans: Vec<_> = score.notes.iter().map(|note| &text[note.span.range()]).collect();
    assert_eq!(spans, ["V7 / 4", "36", "42v", "highv"]);
    let labels = score.notes.into_iter().filter_map(|note| note.expression?.label.clone());
    assert_eq!(labels.collect::<Vec<_>>(), ["7/4", "high"]);
}

#[test]
fn extract_chooses_spines() {
    let with =
        |filter| notes(&format!("!!!filter: {filter}; **dtime|**dtime|**ratio|**ratio; 2|3|1|2"));
    assert_eq!(with("extract -s 2-$"), "C4@0+3 C5@0+3");
    assert_eq!(with("extract -f '4-3,3'"), "C5@0+1 C4@0+1 C4@0+1");
    assert_eq!(with("extract -x 1,3"), "C5@0+3");
}

#[test]
fn myank_chooses_bars_and_settings_carry_over_its_jumps() {
    let music = text("**ratio; *ref:D4; 4; =1; 1; =; 1; =2; *ref:E4; 2");
    let with = |filter| {
        testing::pitches(&testing::compile(NAME, &format!("{music}!!!filter: {filter}")).notes)
    };
    assert_eq!(with("myank -m 1,2*2"), "D4 D4 E5 E5");
    assert_eq!(with("myank -m $-0"), "E5 E4 E4 E6");
    assert_eq!(with("myank -m 2,1 | myank -m 1"), "D4 D4");
}

#[test]
fn segments_start_together_and_keep_their_own_records() {
    let score = clean(
        "**ratio; *MM120; x; *-; !!!RDF**ratio: x = 2; \
         !!!!SEGMENT: Low; !!!RDF**ratio: x = 1/2; **dtime|**ratio; *|*Icello; 3|x; *-|*-",
    );
    assert_eq!(testing::listed(&score.notes), "C5@0+1 C3@0+3");
    assert_eq!(score.tempo_map().seconds_at(score.length).0, 1.5);
    let names: Vec<_> = score.tracks.iter().map(|track| &track.name).collect();
    assert_eq!(names, ["Voice 1", "Low: Cello"]);
}

#[test]
fn bar_lines_give_measures_of_any_length() {
    let score = clean("**dtime|**ratio; =1|=1; 3|1; =2|=2; 1/2|1; =|=; 9|1");
    let bars = score.measures.iter().map(|bar| format!("{}:{}", bar.number, bar.duration));
    assert_eq!(bars.collect::<Vec<_>>(), ["1:3", "2:1/2", "3:9"]);
    assert_eq!(score.length, Beats::new(25, 2).unwrap());
}

fn bars(sketch: &str) -> String {
    let bars =
        clean(sketch).measures.into_iter().map(|bar| format!("{}@{}", bar.number, bar.start));
    bars.collect::<Vec<_>>().join(" ")
}

#[test]
fn bars_have_the_numbers_that_are_written() {
    assert_eq!(bars("**ratio; 1; =1; 1; 1; =2; 1"), "0@0 1@1 2@3");
    assert_eq!(bars("**ratio; 1; =12; 1; =; 1; =; 1; =20; 1"), "11@0 12@1 13@2 14@3 20@4");
    assert_eq!(bars("**ratio; =0; =1; 1; =:!; 1; =2; 1; =="), "1@0 1@1 2@2");
    assert_eq!(bars("!!!filter: myank -m 2,1*2; **ratio; =1; 1; =2; 1"), "2@0 1@1 1@2");
    assert_eq!(bars("**ratio; =4294967295; 1; =; 1"), "1@0 2@1");
}

#[test]
fn a_meter_is_kept_and_counts_the_bars_that_no_line_marks() {
    let score = clean("**dtime|**ratio; *M3/4|*; 3|1; =2|=2; *|*M2+3/8; 9|1");
    let meters = score.measures.iter().map(|bar| bar.meter.unwrap().to_string());
    assert_eq!(meters.collect::<Vec<_>>(), ["3/4", "5/8"]);
    assert_eq!(score.meters.len(), 2);
    assert_eq!(bars("**dtime|**ratio; *M3/4|*M?; 7|1"), "1@0 2@3 3@6");
    assert_eq!(bars("**dtime|**ratio; *M3/4|*; 1|1; =|=; 3|1"), "0@0 1@1");
}

#[test]
fn records_describe_the_piece() {
    let score =
        clean("!!!OTL: Air; !!OTL: no; **ratio; *I\"Top; 1; *-; !!!COM: Anon; !!!ODT: 1700");
    assert_eq!((score.title.as_deref(), &*score.tracks[0].name), (Some("Air"), "Top"));
    let pairs = [("composer", "Anon"), ("date", "1700")];
    assert_eq!(score.metadata, pairs.map(|(name, value)| (name.to_owned(), value.to_owned())));
}

#[test]
fn cells_are_coloured_by_their_spine() {
    use TokenKind::*;
    let text = "!!!OTL: A\n!! b\n**dtime\t**ratio\n*MM9\t*\n=\t=\n1\t_3/2V\n2\t0\textra\n";
    let tokens = Notation::named(NAME).unwrap().tokens(text);
    let found: Vec<_> =
        tokens.iter().map(|token| (&text[token.span.range()], token.kind)).collect();
    let heading = [("!!!OTL: ", Keyword), ("A", Text), ("!! b", Comment), ("**dtime", Keyword)];
    let settings = [("**ratio", Keyword), ("*MM9", Keyword), ("*", Comment), ("=", Structure)];
    let note = [("=", Structure), ("1", Value), ("_", Grouping), ("3/2", Note)];
    let rest = [("V", Decoration), ("2", Value), ("0", Rest), ("extra", Text)];
    assert_eq!(found, [heading, settings, note, rest].concat());
}

#[test]
fn it_is_known_by_its_header() {
    let is_known = |text| Notation::detect(None, text) == Notation::named(NAME);
    assert!(
        ["!! a\n**drum\n", "\"**time\"\t\"**ratio\"", "**ms  **ratio\n?"].map(is_known)
            == [true; 3]
    );
    assert!(["**kern\n4c\n*-", "**ratio** is bold", "a **ratio here"].map(is_known) == [false; 3]);
}
