//! Meters, measures, keys, tracks and clefs.

use super::{clean, joined};

#[track_caller]
fn assert_bars(text: &str, meters: &str, measures: &str) {
    let score = clean(text);
    let found = joined(&score.meters, |change| format!("{}@{}", change.value.unwrap(), change.at));
    assert_eq!(found, meters, "{text}");
    let found = joined(&score.measures, |bar| format!("{}+{}", bar.start, bar.duration));
    assert_eq!(found, measures, "{text}");
}

#[test]
fn measures_follow_the_time_signatures() {
    assert_bars("c*5", "4/4@0", "0+4 4+4");
    assert_bars("c*4 ts6/8 c*6 ts2/2 c", "4/4@0 6/8@4 2/2@7", "0+4 4+3 7+4");
    assert_bars("ts3/4 m2 c", "3/4@0", "0+3 3+3 6+3");
    assert_bars("", "4/4@0", "");
}

#[test]
fn a_signature_inside_a_measure_waits_for_its_end() {
    assert_bars("c d ts3/4 e*6", "4/4@0 3/4@2", "0+4 4+3 7+3");
    assert_bars("c ts3/4 d ts2/4 e*5", "4/4@0 3/4@1 2/4@2", "0+4 4+2 6+2");
}

#[test]
fn a_signature_before_m_starts_where_the_m_goes() {
    assert_bars("ts3/4 m g*4 ts4/4 m a*5", "3/4@0 4/4@3", "0+3 3+4 7+4");
    assert_bars("m {c} ts3/4 m {d} m {e}", "4/4@0 3/4@4", "0+4 4+3 7+3");
    assert_bars("m c*5 ts2/4 d m e m f", "4/4@0 2/4@4", "0+4 4+2 6+2");
    assert_bars("m0 c m1 d ts3/4 m2 e", "4/4@0 3/4@6", "0+4 4+2 6+3");
}

#[test]
fn parallel_parts_share_their_signatures() {
    let part = "{ts2/4 m c ts3/4 m d}";
    assert_bars(&part.repeat(2), "2/4@0 3/4@2", "0+2 2+3");
}

#[test]
fn every_key_change_keeps_its_place() {
    let keys = |text| joined(&clean(text).keys, |key| format!("{}@{}", key.value.sharps(), key.at));
    assert_eq!(keys("c ks2 d {ks-3 e f} g ks2 a"), "0@0 2@1 -3@2 2@4");
    assert_eq!(keys("ks1 {ks4 c} {ks4 d}"), "4@0");
    assert_eq!(keys("ks-1"), "-1@0");
}

#[test]
fn tracks_are_listed_in_order_of_number() {
    let score = clean("t12 c {t3 d} e");
    assert_eq!(joined(&score.tracks, |track| track.name.clone()), "Track 3 Track 12");
    assert_eq!(joined(&score.notes, |note| note.track.to_string()), "1 0 1");
}

fn clefs(text: &str) -> Vec<String> {
    let tracks = clean(text).tracks.into_iter();
    tracks
        .map(|track| joined(&track.clefs, |clef| format!("{}@{}", clef.value.name(), clef.at)))
        .collect()
}

#[test]
fn clefs_change_within_a_track() {
    assert_eq!(clefs("/g c /C d /c e /f f t1 /f g"), ["treble@0 alto@1 bass@3", "bass@4"]);
    assert_eq!(clefs("c3 d /g c6"), ["bass@0 treble@2"]);
}

#[test]
fn without_a_clef_the_range_decides() {
    assert_eq!(clefs("g+4 c7 t1 g4 e5 t2 g4 f5"), ["treble@0", "bass@0", "grand@0"]);
    assert_eq!(clefs("a4 b4 g+4 t1 a4 b4 d5 t2 b4 c5"), ["bass@0", "bass@0", "treble@0"]);
}

#[test]
fn a_grand_staff_can_be_asked_for() {
    assert_eq!(clefs("# staff: Grand\n# staff2: alto\nc t2 c"), ["grand@0", "alto@0"]);
    assert_eq!(clefs("# staff: grand\nc /g c | t1 /f c"), ["grand@0 treble@1", "bass@0"]);
    assert_eq!(clefs("/g c | /f c"), ["grand@0"]);
}
