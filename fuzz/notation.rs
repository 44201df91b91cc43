//! Fuzzes the notation that the variable `NOTATION` names. `scripts/fuzz` runs it.

#![no_main]

use std::sync::LazyLock;

use noteroll::Notation;

static NOTATION: LazyLock<Notation> = LazyLock::new(|| {
    let name = std::env::var("NOTATION").unwrap_or_default();
    Notation::named(&name).expect("NOTATION must name a notation")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    noteroll::exercise::exercise(*NOTATION, &String::from_utf8_lossy(bytes));
});
