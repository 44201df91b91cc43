//! Humdrum's instrument codes.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::theory::Program;

/// A General MIDI program, and the codes that it plays.
const CODES: &[(u8, &str)] = &[
    (0, "piano"),
    (2, "forte"),
    (4, "rhode"),
    (5, "synth"),
    (6, "cemba"),
    (7, "clavi psalt qin zithr"),
    (8, "clest"),
    (9, "glock"),
    (11, "vibra"),
    (12, "marim"),
    (13, "xylo"),
    (14, "campn caril chime"),
    (15, "dulc"),
    (16, "hammd"),
    (19, "organ"),
    (20, "reedo"),
    (21, "accor ctina"),
    (22, "armon"),
    (23, "porta"),
    (24, "archl guitr liuto mando pipa quitr rebec tiorb ud ukule zurna"),
    (27, "eguit"),
    (33, "bguit"),
    (40, "cetra violn violp viols"),
    (41, "viola viold"),
    (42, "cello violt"),
    (43, "cbass violb"),
    (46, "arpa"),
    (
        52,
        "barit bass bscan bspro calto castr ctenor feme heltn male mezzo nfant recit soprn tenor vox",
    ),
    (56, "corno cornt kruma krumb krums krumt rackt tromp"),
    (57, "tromb tromt"),
    (58, "sarus tuba"),
    (60, "cor flugh lyrtn"),
    (64, "saxN saxS sxhS"),
    (65, "saxA sxhA"),
    (66, "saxT sxhT"),
    (67, "saxB saxC saxR sxhB sxhC sxhR"),
    (68, "calam hichi oboe"),
    (69, "cangl oboeD"),
    (70, "chlma chlms chlmt fag_c fagot"),
    (71, "baset clara clarb clarp clars"),
    (72, "picco"),
    (73, "biwa colsp drmsp flt flt_a flt_b lyrsp"),
    (74, "alto false fltda fltdb fltdn fltds fltdt"),
    (75, "panpi"),
    (76, "fife"),
    (77, "nokan shaku"),
    (79, "ocari"),
    (82, "calpe hurdy"),
    (104, "sarod sitar vina"),
    (105, "banjo"),
    (106, "shami"),
    (107, "komun koto"),
    (109, "bagpI bagpS cornm"),
    (110, "kokyu"),
    (111, "sheng sho"),
    (112, "tambn trngl"),
    (113, "marac"),
    (114, "gong steel"),
    (115, "casts"),
    (116, "bdrum tom"),
    (117, "tabla tambu tanbr timpa"),
    (118, "kit sdrum"),
    (119, "crshc fingc piatt ridec spshc"),
];

static PROGRAMS: LazyLock<HashMap<&str, u8>> = LazyLock::new(|| {
    let each =
        |&(number, codes): &(u8, &'static str)| codes.split(' ').map(move |code| (code, number));
    CODES.iter().flat_map(each).collect()
});

pub(super) fn program(code: &str) -> Option<Program> {
    PROGRAMS.get(code).copied().and_then(Program::new)
}

/// What follows `*I`: the code of a well-known instrument, or else the number.
pub fn code(wanted: Program) -> String {
    const WELL_KNOWN: &str = "piano cemba clest glock vibra marim xylo organ accor guitr violn \
        viola cello cbass arpa vox tromp tromb tuba cor oboe cangl fagot clars picco flt banjo koto";
    let known = WELL_KNOWN.split(' ').find(|code| program(code) == Some(wanted));
    known.map_or_else(|| format!("#{}", wanted.number()), str::to_owned)
}
